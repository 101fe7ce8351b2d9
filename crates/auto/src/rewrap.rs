//! Putting the contents of a layer's wrappers back into them.

use alloc::vec::Vec;

use codec::memory::{filled, push};

use crate::decode::Stream;
use crate::framing::Entry;
use crate::kinds::wrapper::{Restorer, Setting, Wrapper};
use crate::{Error, Output, Result};

/// A wrapper, with its contents, its record, and its part of its layer.
struct Task<'a> {
    entry: &'a Entry,
    wrapper: &'static Wrapper,
    contents: &'a [u8],
    record: Stream<'a>,
    bytes: &'a mut [u8],
}

impl Task<'_> {
    fn run(&mut self, restorer: &mut dyn Restorer) -> Result<()> {
        let wrap =
            |output: &mut Output<'_>| restorer.wrap(self.contents, self.record.bytes, output);
        match self.entry.link().lead_len {
            0 => Output::fill_exactly(self.bytes, wrap),
            lead_len => {
                let mut whole = filled(0, lead_len + self.bytes.len())?;
                Output::fill_exactly(&mut whole, wrap)
                    .map(|()| self.bytes.copy_from_slice(&whole[lead_len..]))
            }
        }
    }
}

/// Fills the wrappers of a layer, from their `records` and from the `contents` that are the next layer.
pub(crate) fn layer(
    entries: &[Entry],
    records: &[Stream<'_>],
    mut contents: &[u8],
    mut buffer: &mut [u8],
    setting: Setting,
) -> Result<()> {
    let mut tasks = Vec::new();
    for (entry, &record) in entries.iter().zip(records) {
        let bytes = buffer.split_off_mut(..entry.len).unwrap_or_default();
        if let Some(wrapper) = entry.kind.wrapper() {
            let contents = contents.split_off(..entry.inner_len).unwrap_or_default();
            push(&mut tasks, Task { entry, wrapper, contents, record, bytes })?;
        }
    }
    // Each record lies after the last, so this keeps the order within a kind.
    tasks.sort_unstable_by_key(|task| (task.entry.kind.number, task.record.offset));
    let is_series = |last: &Task<'_>, next: &Task<'_>| {
        last.entry.kind == next.entry.kind && next.entry.link().continues_series
    };
    let series = codec::memory::collect(tasks.chunk_by_mut(is_series))?;
    let inner = setting.shared_by(series.len());
    setting.threads.try_for_each(series.into_iter(), |series| {
        let mut restorer = series[0].wrapper.rebuild.restorer(inner)?;
        series.iter_mut().try_for_each(|task| {
            // An offset within the contents would mean nothing in the stream.
            task.run(&mut *restorer).map_err(|error| match error {
                Error::OutOfMemory { .. } => error,
                _ => Error::corrupt(task.record.offset, "the contents do not fit their wrapper"),
            })
        })
    })
}
