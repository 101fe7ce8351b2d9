//! The codec, and its efforts.

use alloc::vec::Vec;

use tables::sqlite::{self, Sqlite};

use crate::budget::Budget;
use crate::coders::general::General;
use crate::decode::Decoder;
use crate::encode::Coded;
use crate::{Codec, Error, Output, Result, Threads, detect, plan};

/// The most bytes in one stream.
pub const MAX_LEN: usize = 1 << 30;

/// Up to this length, a plan that leaves much to the general coder is checked against having none.
const MAX_DOUBTFUL_LEN: usize = 512 << 10;

/// How hard the encoder works. The stream records what it chose, so a decoder needs no setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Only tables and numbers have coders of their own. All the rest goes to `lz-huffman`, which decodes fastest.
    Fastest,
    /// Samples have their own coder too. Machine code goes to `lz-huffman`, and the rest to `bwt+mtf+rle+huffman`.
    VeryFast,
    /// The same, with `bwt+mtf+rle+arith`.
    Faster,
    /// The same, with `bwt+weighted-mix:effort=fast`.
    Fast,
    /// Machine code has a coder of its own, and the rest goes to `bwt+weighted-mix`.
    #[default]
    Normal,
    /// Both go to `cm`, which is ten times as slow and takes up to 256 MiB. Where the normal effort does better, its stream
    /// is written instead.
    Best,
}

impl Effort {
    pub(crate) fn general(self) -> General {
        match self {
            Self::Fastest => General::Lz,
            Self::VeryFast => General::HuffmanRanks,
            Self::Faster => General::Ranks,
            Self::Fast => General::FastMix,
            Self::Normal => General::Mix,
            Self::Best => General::Cm,
        }
    }

    /// Whether arrays of numbers go to `samples`. `lz-huffman` has filters for them that are several times as fast.
    pub(crate) fn predicts_samples(self) -> bool {
        self != Self::Fastest
    }

    /// Whether binary data that is not code may gain from the coder that code has.
    pub(crate) fn parses(self) -> bool {
        self == Self::Normal
    }
}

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
}

/// The SQLite filter's result, if enough of `input` is a database.
fn rows_of(input: &[u8]) -> Result<Option<Vec<u8>>> {
    /// The filter copies the block, so it must have this share of it to work on, and a few pages.
    const MIN_SHARE: usize = 64;
    const MIN_LEN: usize = 32 << 10;

    if sqlite::leaf_bytes(input) < MIN_LEN.max(input.len() / MIN_SHARE) {
        return Ok(None);
    }
    let rows = Output::collect_if_fits(plan::max_filtered_len(input.len()), |output| {
        Sqlite::default().encode(input, output)
    })?;
    Ok(rows.map(|mut rows| {
        rows.shrink_to_fit();
        rows
    }))
}

impl Auto {
    /// A codec with the given effort.
    pub const fn new(effort: Effort) -> Self {
        Self { effort, threads: Threads::ONE, is_strict: false }
    }

    /// Refuses to decode a stream that needs more memory than this codec's own effort takes.
    #[must_use]
    pub const fn within_its_effort(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// Plans and codes `input`. For a database, it also gives the rows that the plan describes.
    fn code(&self, input: &[u8]) -> Result<(Coded, Option<Vec<u8>>)> {
        if input.len() > MAX_LEN {
            return Err(Error::TooLarge {
                what: "the input's length in bytes",
                limit: MAX_LEN as u64,
            });
        }
        let code = |block: &[u8]| {
            let regions = detect::plan(block, self.effort, self.threads)?;
            Coded::within(
                plan::max_general_len(input.len()),
                block,
                regions,
                self.effort.general(),
                Budget::new(self.effort, input.len()),
                self.threads,
            )
        };
        if let Some(rows) = rows_of(input)? {
            match code(&rows) {
                Err(Error::OutputLimit { .. }) => {}
                coded => return Ok((coded?, Some(rows))),
            }
        }
        Ok((code(input)?, None))
    }

    /// Like [`code_or_plain`](Self::code_or_plain), but the best effort never loses to the normal one.
    pub(crate) fn code_checked(&self, input: &[u8]) -> Result<(Coded, Option<Vec<u8>>)> {
        if self.effort != Effort::Best {
            return self.code_or_plain(input);
        }
        // Context mixing pays a little for every byte, even in a long repeat. Trying the other way adds an eighth to its time.
        let normal = Self { effort: Effort::Normal, ..self.clone() };
        let len = |(coded, rows): &(Coded, Option<Vec<u8>>)| {
            coded.stream_len(rows.as_ref().map(|_| input.len()))
        };
        let normal_len = len(&normal.code_or_plain(input)?)?;
        let best = self.code_or_plain(input)?;
        if len(&best)? <= normal_len {
            return Ok(best);
        }
        // That is rare, so it is coded again, which spares the memory to keep it.
        drop(best);
        normal.code_or_plain(input)
    }

    /// Like [`code`](Self::code), but with no plan where that is better.
    fn code_or_plain(&self, input: &[u8]) -> Result<(Coded, Option<Vec<u8>>)> {
        let (coded, rows) = self.code(input)?;
        let len = coded.stream_len(rows.as_ref().map(|_| input.len()))?;
        // In a short block, the regions that are left to the general coder may miss the others more than those gain.
        let is_doubtful = input.len() <= MAX_DOUBTFUL_LEN && coded.general.len() > len / 3;
        // And only that coder has a bound.
        if (coded.has_plan() || rows.is_some()) && (is_doubtful || len > input.len()) {
            let plain = Coded::new(
                input,
                detect::no_plan(input.len()),
                self.effort.general(),
                Budget::new(self.effort, input.len()),
                self.threads,
            )?;
            if plain.stream_len(None)? < len {
                return Ok((plain, None));
            }
        }
        Ok((coded, rows))
    }
}

impl Codec for Auto {
    fn compress_bound(&self, len: usize) -> usize {
        self.effort.general().codec(Threads::ONE).compress_bound(len).saturating_add(1)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let (coded, rows) = self.code_checked(input)?;
        coded.write(rows.map(|_| input.len()), output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        Decoder::run(input, !self.is_strict || self.effort == Effort::Best, self.threads, output)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
