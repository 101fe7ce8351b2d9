//! The paper's schemes as one method, which can choose k for the data.

use core::num::{NonZeroU32, NonZeroU64};

use codec::{memory, varint};

use crate::{BackEnd, Codec, Direction, Error, Growth, Output, Result, Rule, Scheme, Strategy};

/// Which of the paper's weight functions to use: see [`Growth`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    /// *b-adp*.
    Adaptive,
    /// *b-2*.
    Stepped,
    /// *b-w*.
    #[default]
    Smooth,
}

/// The paper's k: the positions over which a weight doubles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HalfLife {
    /// Whichever of several values codes a sample of the input best.
    #[default]
    Auto,
    /// This value.
    Fixed(NonZeroU32),
}

/// The method's settings, of which every combination is valid. The default is *b-w* at every
/// position, with k chosen for the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The weight function.
    pub family: Family,
    /// Its parameter.
    pub half_life: HalfLife,
    /// The strategy.
    pub strategy: Strategy,
    /// The selection rule. The default is every 16th position.
    pub selection: Rule,
    /// The direction.
    pub direction: Direction,
    /// The back end.
    pub back_end: BackEnd,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            family: Family::default(),
            half_life: HalfLife::default(),
            strategy: Strategy::default(),
            selection: Rule::Constant(NonZeroU64::MIN.saturating_add(15)),
            direction: Direction::default(),
            back_end: BackEnd::default(),
        }
    }
}

/// Weighted adaptive coding of bytes. Its stream is k, and then that of a [`Scheme`].
///
/// ```
/// use weighted::{Codec, Weighted};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Weighted::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), weighted::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Weighted {
    options: Options,
}

impl Weighted {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }

    /// The k that the encoder uses for `input`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn half_life(&self, input: &[u8]) -> Result<NonZeroU32> {
        match (self.options.half_life, self.options.family) {
            (_, Family::Adaptive) => Ok(NonZeroU32::MIN),
            (HalfLife::Fixed(k), _) => Ok(k),
            (HalfLife::Auto, _) => self.choose(input),
        }
    }

    /// The scheme of these options, with a given k.
    pub fn scheme(&self, k: NonZeroU32) -> Scheme<Growth, Rule> {
        let Options { family, strategy, selection, direction, back_end, .. } = self.options;
        let weights = match family {
            Family::Adaptive => Growth::ADAPTIVE,
            Family::Stepped => Growth::stepped(k),
            Family::Smooth => Growth::smooth(k),
        };
        Scheme { weights, strategy, selection, direction, back_end }
    }

    /// Tries half-lives on slices from all over `input`, going from a likely one for as long as that pays.
    fn choose(&self, input: &[u8]) -> Result<NonZeroU32> {
        const CANDIDATES: [u32; 13] =
            [4, 8, 12, 16, 24, 32, 64, 128, 256, 1024, 4096, 1 << 16, 1 << 24];
        /// The candidate that the search starts from.
        const LIKELY: usize = 4;
        const SLICE: usize = 4096;
        let parts = input.chunks(input.len().div_ceil(16).max(4 * SLICE));
        let sample = memory::collect(parts.flat_map(|part| part.iter().take(SLICE)).copied())?;
        let trial = |k| {
            let k = NonZeroU32::new(k).unwrap_or(NonZeroU32::MIN);
            self.scheme(k).compress(&sample).map(|coded| (coded.len(), k))
        };
        let start = trial(CANDIDATES[LIKELY])?;
        let mut best = start;
        for step in [1, -1] {
            let mut index = LIKELY.wrapping_add_signed(step);
            while let Some(&k) = CANDIDATES.get(index)
                && let next = trial(k)?
                && next.0 < best.0
            {
                best = next;
                index = index.wrapping_add_signed(step);
            }
            if best.0 < start.0 {
                break;
            }
        }
        Ok(best.1)
    }
}

impl Codec for Weighted {
    fn compress_bound(&self, len: usize) -> usize {
        self.scheme(NonZeroU32::MIN).compress_bound(len).saturating_add(varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let k = self.half_life(input)?;
        varint::write(output, k.get().into())?;
        self.scheme(k).encode(input, output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let k = varint::read(input, &mut at)?
            .try_into()
            .ok()
            .and_then(NonZeroU32::new)
            .ok_or(Error::corrupt(0, "k is out of range"))?;
        let len = self.scheme(k).decode_first(&input[at..], output);
        Ok(at + len.map_err(|error| error.shifted(at as u64))?)
    }
}
