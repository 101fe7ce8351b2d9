//! The codec, which takes any bytes, and shrinks the JPEG files among them.
//!
//! The files' entropy-coded data is taken out. What is left may have thumbnails, so that is done a second time. The rest goes to a
//! general coder.

use alloc::vec::Vec;

use codec::memory::{extend, refill};
use codec::varint;
use mixing::cm::Cm;

use crate::file::{self, Outline};
use crate::record::MISFIT;
use crate::{Codec, Error, Output, Result, Series, Threads};

/// The files, and their thumbnails.
const LAYERS: usize = 2;

/// How hard the model works, in both directions. The stream records it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Two or three contexts for each coefficient.
    #[default]
    Normal,
    /// Twice the contexts, and a learnt estimate of each value. It takes about three times as long.
    Best,
}

/// The first byte of a stream is this if its input follows as it is, and else one more than its effort.
const STORED: u8 = 0;
const EFFORTS: [Effort; 2] = [Effort::Normal, Effort::Best];

/// Replaces the Huffman codes of JPEG files by arithmetic coding, under a model of our own.
///
/// Each file is rebuilt and compared before it is trusted. Whatever cannot be modelled goes to a general coder, so any input
/// comes back. Threads share the rows of an image of 400 KiB or more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rejpeg {
    pub(crate) effort: Effort,
    threads: Threads,
}

/// The most memory for the coefficients of a file among `len` bytes. A progressive file needs 128 bytes for each block, and one with
/// less than half a byte for a block is nearly blank. The most is enough for 80 megapixels with the usual sampling.
pub(crate) fn max_memory(len: usize) -> usize {
    (len.min(1 << 20) + (4 << 10)) * 256
}

/// The general coder: context mixing, unless there is so much that it would take most of the time.
#[derive(Clone, Copy)]
enum General {
    Mixing,
    Huffman,
}

impl General {
    /// For `len` bytes that are left of so many in `all`.
    fn new(len: usize, all: usize) -> Self {
        const SMALL: usize = 16 << 10;
        const SHARE: usize = 16;
        /// That bounds its tables.
        const MAX_LEN: usize = 256 << 10;

        if len <= (all / SHARE).clamp(SMALL, MAX_LEN) { Self::Mixing } else { Self::Huffman }
    }

    fn with<T>(self, work: impl FnOnce(&mut dyn Codec) -> T) -> T {
        match self {
            Self::Mixing => work(&mut Cm::default()),
            Self::Huffman => work(&mut huffman::Huffman::default()),
        }
    }
}

impl Rejpeg {
    /// A codec with the given effort.
    pub const fn new(effort: Effort) -> Self {
        Self { effort, threads: Threads::ONE }
    }

    /// Appends the records of the files in `bytes`, and returns what is left of those.
    fn encode_layer(
        &self,
        bytes: &[u8],
        max_memory: usize,
        output: &mut Output<'_>,
    ) -> Result<Vec<u8>> {
        let new_series = || Series::new(self.effort, self.threads, max_memory);
        let mut sides = None;
        let mut rest = Vec::new();
        let mut rebuilt = Vec::new();
        let mut taken = 0;
        let mut from = 0;
        while let Some(start) = file::find(bytes, from) {
            from = start + 1;
            let Some(outline) =
                Outline::of(&bytes[start..])?.filter(|outline| outline.memory <= max_memory)
            else {
                continue;
            };
            from = start + outline.len;
            let file = &bytes[start..from];
            let continues = sides.is_some();
            let [mut encoder, mut decoder] = match sides.take() {
                Some(sides) => sides,
                None => [new_series()?, new_series()?],
            };
            let attempt = Output::collect(file.len() - outline.skeleton.len(), |record| {
                encoder.encode(file, &outline, record)
            })
            .and_then(|record| {
                refill(&mut rebuilt, 0, file.len())?;
                Output::fill_exactly(&mut rebuilt, |file| {
                    decoder.decode(&outline.skeleton, &record, file)
                })
                .map(|()| record)
            });
            let record = match attempt {
                Ok(record) if rebuilt == file => record,
                Err(error @ Error::OutOfMemory { .. }) => return Err(error),
                _ => continue,
            };
            sides = Some([encoder, decoder]);
            varint::write(output, (outline.skeleton.len() as u64) << 1 | u64::from(continues))?;
            varint::write(output, (start - taken) as u64)?;
            varint::write_sized(output, &record)?;
            extend(&mut rest, &bytes[taken..start])?;
            extend(&mut rest, &outline.skeleton)?;
            taken = from;
        }
        output.push(0)?;
        extend(&mut rest, &bytes[taken..]).map(|()| rest)
    }

    fn encode_files(&self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.push(1 + self.effort as u8)?;
        varint::write(output, input.len() as u64)?;
        let max_memory = max_memory(input.len());
        let mut rest = self.encode_layer(input, max_memory, output)?;
        for _ in 1..LAYERS {
            rest = self.encode_layer(&rest, max_memory, output)?;
        }
        varint::write(output, rest.len() as u64)?;
        varint::write_sized(
            output,
            &General::new(rest.len(), input.len()).with(|codec| codec.compress(&rest))?,
        )
    }

    /// Appends the layer whose list of files starts `list`, given what was `left` of it.
    fn decode_layer(
        &self,
        list: &[u8],
        mut left: &[u8],
        max_memory: usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut series = None;
        let mut at = 0;
        while let Some(Entry { skeleton_len, continues, gap, record }) = Entry::read(list, &mut at)?
        {
            let series = match series.take().filter(|_| continues) {
                Some(known) => series.insert(known),
                None => series.insert(Series::new(self.effort, self.threads, max_memory)?),
            };
            output.extend(left.split_off(..gap).ok_or(MISFIT)?)?;
            series.decode(left.split_off(..skeleton_len).ok_or(MISFIT)?, record, output)?;
        }
        output.extend(left)
    }
}

/// A file in a layer's list.
struct Entry<'a> {
    skeleton_len: usize,
    /// Whether the model goes on from the file before.
    continues: bool,
    /// The other bytes before it.
    gap: usize,
    record: &'a [u8],
}

impl<'a> Entry<'a> {
    fn read(input: &'a [u8], at: &mut usize) -> Result<Option<Self>> {
        let field @ 1.. = varint::read_at_most(input, at, usize::MAX)? else { return Ok(None) };
        let gap = varint::read_at_most(input, at, usize::MAX)?;
        Ok(Some(Self {
            skeleton_len: field >> 1,
            continues: field & 1 == 1,
            gap,
            record: varint::read_sized(input, at)?,
        }))
    }
}

impl Codec for Rejpeg {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(1 + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        match Output::collect_if_fits(input.len(), |coded| self.encode_files(input, coded))? {
            Some(coded) => output.extend(&coded),
            None => output.push(STORED).and_then(|()| varint::write_sized(output, input)),
        }
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let Some(effort) = varint::take(input, &mut at, 1)?[0].checked_sub(1) else {
            return output.extend(varint::read_sized(input, &mut at)?).map(|()| at);
        };
        let unknown = Error::corrupt(0, "the model is unknown, and may need a newer decoder");
        let codec = Self { effort: *EFFORTS.get(usize::from(effort)).ok_or(unknown)?, ..*self };
        let len = output.check_room(varint::read(input, &mut at)?)?;
        let mut lists = [input; LAYERS];
        for list in &mut lists {
            *list = &input[at..];
            while Entry::read(input, &mut at)?.is_some() {}
        }
        let rest_len = varint::read_at_most(input, &mut at, len)?;
        let coded = varint::read_sized(input, &mut at)?;
        let restore = || {
            let mut layer = General::new(rest_len, len)
                .with(|codec| codec.decompress_exact(coded, rest_len))?;
            for list in lists.into_iter().rev() {
                layer = Output::collect(len, |output| {
                    codec.decode_layer(list, &layer, max_memory(len), output)
                })?;
            }
            if layer.len() == len { Ok(layer) } else { Err(MISFIT) }
        };
        // The stream is whole, so a part of it that seems too short or too long is corrupt.
        let plain = restore()
            .map_err(|error| if let Error::OutOfMemory { .. } = error { error } else { MISFIT })?;
        output.extend(&plain).map(|()| at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
