//! The codec.

use alloc::vec::Vec;

use codec::varint;

use crate::budget::Budget;
use crate::coders::general::General;
use crate::decode::Decoder;
use crate::detect::wrappers::Sequel;
use crate::encode::{Coded, Encoder};
use crate::framing::{self, CODER_BITS, Form, MAX_DEPTH};
use crate::plan::{Choice, Layer};
use crate::second_thoughts::{is_better_closed, with_better_pool};
use crate::{Codec, Effort, Error, Output, Result, Threads, detect, first_flags, kinds};

/// The most bytes in one stream.
pub const MAX_LEN: usize = 1 << 30;

/// Unless it is told otherwise, an encoder opens as much as would fit a block of the default level.
const DEFAULT_EXTENT: usize = 15 << 20;

/// Up to this length, a plan that leaves much to the general coder is checked against having none.
const MAX_DOUBTFUL_LEN: usize = 512 << 10;

/// Finds what its input holds, and codes each part in the way that suits it. The design is our own.
///
/// ```
/// use auto::{Auto, Codec, Effort};
///
/// let squares: String = (0..20_000u64).map(|n| format!("{n},{}\n", n * n)).collect();
/// let mut codec = Auto::new(Effort::Fast);
/// let coded = codec.compress(squares.as_bytes())?;
/// assert!(coded.len() < 200);
/// assert_eq!(codec.decompress(&coded, squares.len())?, squares.as_bytes());
/// # Ok::<(), auto::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Auto {
    pub(crate) effort: Effort,
    pub(crate) threads: Threads,
    is_strict: bool,
    extent_limit: Option<usize>,
    /// The wrappers that the last block ended in, from the outermost.
    pub(crate) sequels: Vec<Sequel>,
}

impl Auto {
    /// The most bytes of working memory for each byte of a block, in encoding and in decoding, beside the coders' tables.
    #[doc(hidden)]
    pub const MEMORY_PER_BYTE: (u64, u64) = (kinds::MEMORY.encoding, kinds::MEMORY.decoding);

    /// A codec with the given effort.
    pub const fn new(effort: Effort) -> Self {
        Self {
            effort,
            threads: Threads::ONE,
            is_strict: false,
            extent_limit: None,
            sequels: Vec::new(),
        }
    }

    /// Refuses to decode a stream that needs more memory than this codec's own effort takes.
    #[must_use]
    pub const fn within_its_effort(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// Neither writes nor reads a stream that takes more memory than `extent` bytes with no wrappers would, unless it is longer.
    #[doc(hidden)]
    #[must_use]
    pub const fn within_extent(mut self, extent: usize) -> Self {
        self.extent_limit = Some(extent);
        self
    }

    /// The length of data with no wrappers that takes as much memory as `stream`, if its contents are what decides that.
    #[doc(hidden)]
    pub fn extent_of(stream: &[u8]) -> Option<usize> {
        stream.first().filter(|&first| first & !CODER_BITS == Form::Nested as u8)?;
        framing::read_sizes(stream, &mut 1, Form::Nested, MAX_LEN).ok().map(|(_, extent)| extent)
    }

    /// Whether it opens any compressed data in a block of `len` bytes. That takes as long again to restore, which the faster efforts
    /// cannot afford.
    pub(crate) fn unpacks(&self, len: usize) -> bool {
        /// In smaller blocks, the tables of `redeflate` would outweigh the block, and a lead would cost more than the contents gain.
        const MIN_BLOCK_SIZE: usize = 512 << 10;

        matches!(self.effort, Effort::Fast | Effort::Normal | Effort::Best)
            && self.extent_limit.unwrap_or(DEFAULT_EXTENT).max(len) >= MIN_BLOCK_SIZE
    }

    /// The greatest extent that it gives a block of `len` bytes.
    pub(crate) fn max_extent(&self, len: usize) -> usize {
        self.extent_limit.unwrap_or(DEFAULT_EXTENT).min(framing::max_extent(len)).max(len)
    }

    pub(crate) fn encoder(&self, block_len: usize) -> Encoder {
        Encoder {
            general: General::of(self.effort),
            budget: Budget::new(self.effort, block_len),
            threads: self.threads,
            max_extent: self.max_extent(block_len),
            is_trial: false,
        }
    }

    /// Plans and codes `input`. The best effort never loses to the normal one.
    pub(crate) fn code<'a>(&self, input: &'a [u8]) -> Result<Coded<'a>> {
        if input.len() > MAX_LEN {
            return Err(Error::TooLarge {
                what: "the input's length in bytes",
                limit: MAX_LEN as u64,
            });
        } else if self.effort != Effort::Best {
            return self.planned_or_plain(input);
        }
        // Context mixing pays a little for every byte, even in a long repeat. Trying the other way adds an eighth to its time.
        let normal = Self { effort: Effort::Normal, ..self.clone() };
        let normal_len = normal.planned_or_plain(input)?.len()?;
        let best = self.planned_or_plain(input)?;
        if best.len()? <= normal_len {
            return Ok(best);
        }
        // That is rare, so it is coded again, which spares the memory to keep it.
        drop(best);
        normal.planned_or_plain(input)
    }

    fn planned_or_plain<'a>(&self, input: &'a [u8]) -> Result<Coded<'a>> {
        let encoder = self.encoder(input.len());
        let planned = |max_depth| encoder.code(detect::plan(input, max_depth, self)?);
        let mut coded = match planned(MAX_DEPTH) {
            // The wrappers' contents are beyond what a stream may have.
            Err(Error::OutputLimit { .. }) => planned(0),
            coded => coded,
        }?;
        if self.effort == Effort::Normal {
            coded = with_better_pool(encoder, coded)?;
        }
        let len = coded.len()?;
        // In a short block, the regions that are left to the general coder may miss the others more than those gain.
        let is_doubtful = input.len() <= MAX_DOUBTFUL_LEN && coded.general.len() > len / 3;
        // And only that coder has a bound.
        if coded.form() != Form::Plain
            && (is_doubtful
                || len > self.compress_bound(input.len())
                || is_better_closed(&coded, len)?)
        {
            let plain = encoder.code([Layer::whole(input, Choice::general())].into())?;
            if plain.len()? < len {
                return Ok(plain);
            }
        }
        Ok(coded)
    }
}

impl Codec for Auto {
    fn compress_bound(&self, len: usize) -> usize {
        General::of(self.effort).compress_bound(len).saturating_add(1)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.code(input)?.write(output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let unknown = Error::corrupt(0, "the coder is unknown, and may need a newer decoder");
        let mut at = 0;
        let first = varint::take(input, &mut at, 1)?[0];
        let general = *General::ALL.get(usize::from(first & CODER_BITS)).ok_or(unknown)?;
        let flags = first & !CODER_BITS;
        let form = if flags == Form::Nested as u8 {
            Form::Nested
        } else {
            first_flags::form(flags).ok_or(unknown)?
        };
        if general == General::Cm && self.is_strict && self.effort != Effort::Best {
            return Err(Error::invalid_option("effort", "best, since the stream needs its memory"));
        }
        let decoder = Decoder {
            max_extent: self.extent_limit.unwrap_or(MAX_LEN),
            ..Decoder::new(general, self.threads)
        };
        if flags == form as u8 {
            decoder.block(form, input, &mut at, output)?;
        } else {
            first_flags::decode(decoder, flags, form, input, &mut at, output)?;
        }
        Ok(at)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
