//! The fields of a stream. `docs/formats/lz-huffman.md` is the specification.

pub use lz_family::finders::Sequence;

/// The most bytes in one stream, and in a dictionary.
pub const MAX_LEN: usize = 1 << 30;

/// The plain bytes whose fields share their arrays: enough to pay for their codes, and few enough for the L2 cache.
pub(crate) const SEGMENT_LEN: usize = 256 << 10;

/// A segment's first byte.
pub(crate) const STORED: u8 = 0;
pub(crate) const SEQUENCES: u8 = 1;
pub(crate) const PLANES: u8 = 2;
pub(crate) const TRAINED: u8 = 3;

pub(crate) const MIN_MATCH: usize = 2;
/// A token has a run of literals in its low bits, and above them a length. The largest value of each is an escape: an
/// *excess* is added to it.
pub(crate) const RUN_BITS: u32 = 3;
pub(crate) const RUN_ESCAPE: usize = (1 << RUN_BITS) - 1;
pub(crate) const LENGTH_ESCAPE: usize = u8::MAX as usize >> RUN_BITS;
/// An excess of this much or more has the rest of it among the raw bits, in a field that can span a segment.
pub(crate) const EXCESS_ESCAPE: usize = u8::MAX as usize;
pub(crate) const LONG_EXCESS_BITS: u32 = SEGMENT_LEN.ilog2();

/// The first distance symbols repeat the distance of one of the last so many sequences. Unlike a move-to-front list, that
/// needs no state: a decoder just looks back in its array.
pub(crate) const RECENT: usize = 16;
/// The distance of the sequences before a segment's first.
pub(crate) const FIRST_DISTANCE: u32 = 1;
/// Any other has a distance's bit length and its low bits, which show where data is aligned. The rest are raw.
const LOW_BITS: u32 = 3;
const LOW_VALUES: u32 = 1 << LOW_BITS;

#[inline(always)]
pub(crate) fn token(literals: u32, length: u32) -> u8 {
    (length.wrapping_sub(MIN_MATCH as u32).min(LENGTH_ESCAPE as u32) << RUN_BITS
        | literals.min(RUN_ESCAPE as u32)) as u8
}

/// A distance that is not a recent one.
#[derive(Clone, Copy)]
pub(crate) struct NewDistance {
    pub(crate) symbol: u8,
    pub(crate) raw: u32,
    pub(crate) raw_bits: u32,
}

impl NewDistance {
    #[inline(always)]
    pub(crate) fn of(distance: u32) -> Self {
        let biased = distance + LOW_VALUES - 1;
        let high = biased >> LOW_BITS;
        let raw_bits = (high | 1).ilog2();
        Self {
            symbol: (RECENT as u32 + raw_bits * LOW_VALUES + biased % LOW_VALUES) as u8,
            raw: high ^ 1 << raw_bits,
            raw_bits,
        }
    }

    /// The raw bits that go with any distance symbol.
    #[inline(always)]
    pub(crate) const fn raw_bits(symbol: u8) -> u8 {
        symbol.saturating_sub(RECENT as u8) >> LOW_BITS
    }

    /// The distance for a symbol, whose raw bits are the lowest of `raw`. It means nothing for a recent one.
    #[inline(always)]
    pub(crate) const fn join(symbol: u8, raw: u32) -> u32 {
        let top = 1 << Self::raw_bits(symbol);
        (((top | raw & (top - 1)) << LOW_BITS) | (symbol as u32 % LOW_VALUES))
            .wrapping_sub(LOW_VALUES - 1)
    }
}

/// The sequences that pass through each loop together, with a bit of a word for each.
pub(crate) const BATCH: usize = u64::BITS as usize;

/// A bit for each item that passes `test`. It compiles to a few vector instructions.
#[inline(always)]
pub(crate) fn bits_where<T: Copy>(items: &[T; BATCH], test: impl Fn(T) -> bool) -> u64 {
    let mut flags = [0; BATCH];
    flags.iter_mut().zip(items).for_each(|(flag, &item)| *flag = u8::from(test(item)));
    codec::pack_flags(&flags)
}

/// The places of the ones, from the lowest.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

/// The literals that are copied at once, whether a run has them or not.
pub(crate) const BURST: usize = 16;
