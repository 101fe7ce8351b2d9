//! What the table records about a wrapper.
//!
//! A wrapper is opened in two steps. Taking out its contents is quick, and is all that the cutter of blocks needs. Working out
//! how to put them back may be slow, and is shared among threads.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use crate::content::Hint;
use crate::{Codec, Effort, Output, Result, Threads};

/// Takes a range that may start with a wrapper, and what is known of that. Returns where the wrapper ends, if it was opened.
pub(crate) type Found<'a> = &'a mut dyn FnMut(Range<usize>, Hint) -> Result<Option<usize>>;

pub(crate) struct Wrapper {
    /// Reports the ranges of some bytes that seem to be of this kind, in order.
    pub(crate) find: fn(&[u8], Hint, Found<'_>) -> Result<()>,
    /// The most that its contents may be, in percent of its own length.
    pub(crate) max_percent: usize,
    /// Appends the contents of the wrapper that some bytes start with, if they do. It may stop where the output is full. If it
    /// read far before it found that they do not, it fails with the offset, so that the search can keep its time linear.
    pub(crate) unwrap: fn(&[u8], Hint, &mut Output<'_>) -> Result<Option<Unwrapped>>,
    pub(crate) rebuild: Rebuild,
    /// If it is *packing*, the least effort that opens it. Such a wrapper is compressed data, or often holds some. It decides
    /// where blocks end, and its contents count towards their size.
    pub(crate) packed_from: Option<Effort>,
}

impl Wrapper {
    pub(crate) const fn is_packing(&self) -> bool {
        self.packed_from.is_some()
    }
}

/// What a series may use.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    /// Only a recorder goes by it.
    pub(crate) effort: Effort,
    pub(crate) threads: Threads,
    /// That of the block.
    pub(crate) extent: usize,
}

impl Setting {
    /// That of each of so many series, which run side by side.
    pub(crate) fn shared_by(self, count: usize) -> Self {
        Self { threads: Threads::new(self.threads.get().div_ceil(count.max(1))), ..self }
    }
}

/// What a wrapper gives beside its contents.
#[derive(Default)]
pub(crate) struct Unwrapped {
    /// How many of the bytes it takes up.
    pub(crate) len: usize,
    /// How many more its recorder must see, because it has some of their bits.
    pub(crate) overhang: usize,
    /// Whatever else it takes to restore the wrapper. It is stored as it is.
    pub(crate) record: Vec<u8>,
    pub(crate) hint: Hint,
    pub(crate) ending: Ending,
    /// The least extent that its block must have, for the memory of restoring it.
    pub(crate) extent: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Ending {
    #[default]
    Whole,
    /// Its contents had no more room.
    Crowded,
    /// The bytes ended before it did.
    Cut(Lead),
    /// The same, for a kind that cannot go on in the next block. So its block had better end before it.
    Unfinished,
}

/// Bytes that make a wrapper of their own when they are put before the rest of one that was cut.
#[derive(Clone, Debug)]
pub(crate) struct Lead {
    pub(crate) bytes: Vec<u8>,
    /// How much of that wrapper's contents repeats the end of the earlier ones.
    pub(crate) repeated: usize,
}

pub(crate) enum Rebuild {
    /// Fills the output from the contents and the record.
    Alone(fn(&[u8], &[u8], &mut Output<'_>) -> Result<()>),
    /// The record takes long to make, and gains from what was learnt on the wrappers before it in a *series*.
    InSeries {
        recorder: fn(Setting) -> Result<Box<dyn Recorder>>,
        restorer: fn(Setting) -> Result<Box<dyn Restorer>>,
    },
}

/// Makes the records of one series.
pub(crate) trait Recorder {
    /// Completes the `record` that unwrapping began, and returns what `--analyze` says after the kind's name.
    fn record(&mut self, bytes: &[u8], record: &mut Vec<u8>) -> Result<Option<String>>;
}

/// Restores the wrappers of one series, in order.
pub(crate) trait Restorer {
    fn wrap(&mut self, contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()>;
}

impl Restorer for fn(&[u8], &[u8], &mut Output<'_>) -> Result<()> {
    fn wrap(&mut self, contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
        self(contents, record, output)
    }
}

impl Rebuild {
    pub(crate) fn restorer(&self, setting: Setting) -> Result<Box<dyn Restorer>> {
        match *self {
            Self::Alone(wrap) => Ok(Box::new(wrap)),
            Self::InSeries { restorer, .. } => restorer(setting),
        }
    }
}

/// Unwraps all of `bytes` by a `filter` that needs no record.
pub(super) fn unwrap_by(
    mut filter: impl Codec,
    bytes: &[u8],
    hint: Hint,
    contents: &mut Output<'_>,
) -> Result<Option<Unwrapped>> {
    filter.encode(bytes, contents)?;
    Ok(Some(Unwrapped { len: bytes.len(), hint, ..Unwrapped::default() }))
}
