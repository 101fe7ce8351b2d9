//! Coding a residual of a known scale.
//!
//! Its sign is folded in, so that it is a size from 0 up. As in a Rice code, the low bits, which are nearly
//! uniform, go as they are. What is left is one of sixteen tokens, range-coded under the frequencies learnt for its
//! scale. So the shape of the distribution is learnt, and a sample takes one step of the coder.

use bitio::{BitReader, BitWriter, Lsb, SliceSource};
use codec::cost::BIT;
use entropy_arith::{RangeDecoder, RangeEncoder, Span};

use crate::scale::MEAN_BITS;
use crate::{Output, Result};

const TOKENS: usize = 16;
/// The last token. The excess follows as its length, and then its bits.
const ESCAPE: u64 = TOKENS as u64 - 1;
const LENGTH_BITS: u32 = 6;
const TOTAL: u32 = 1 << 15;

/// Up to this level no bit goes raw. From there on, the mean token is 2 to 4.
const SPLIT_LEVEL: u32 = (MEAN_BITS + 1) * BIT;
/// Levels share frequencies within a quarter of a bit, and beyond the split with those a whole bit apart.
const CLASSES_PER_BIT: u32 = 4;
const CLASSES: usize = ((SPLIT_LEVEL / BIT + 2) * CLASSES_PER_BIT) as usize;

/// The frequencies of the tokens at one scale. Counting is one addition, and the spans follow now and then.
#[derive(Clone, Copy)]
pub(crate) struct Frequencies {
    ends: [u16; TOKENS],
    counts: [u32; TOKENS],
    until_refresh: u32,
}

impl Frequencies {
    /// Counts halve beyond this, to follow a drift.
    const MAX_COUNT: u32 = 1 << 16;
    const INCREMENT: u32 = 4;
    const MAX_INTERVAL: u32 = 256;

    fn new() -> Self {
        let counts = core::array::from_fn(|token| 1 + (16 >> (token / 2)));
        let mut frequencies = Self { ends: [0; _], counts, until_refresh: 0 };
        frequencies.refresh();
        frequencies
    }

    #[cold]
    fn refresh(&mut self) {
        let total: u32 = self.counts.iter().sum();
        let scale = (u64::from(TOTAL - TOKENS as u32) << u32::BITS).div_ceil(total.into());
        let mut sum = 0;
        for (token, (end, count)) in (1..).zip(self.ends.iter_mut().zip(&mut self.counts)) {
            sum += u64::from(*count);
            *end = ((sum * scale) >> u32::BITS) as u16 + token;
            *count -= *count / 2 * u32::from(total > Self::MAX_COUNT);
        }
        // The spans are never more than a quarter of the counts behind.
        self.until_refresh = (total / Self::INCREMENT / 4).min(Self::MAX_INTERVAL);
    }

    #[inline(always)]
    fn span(&self, token: usize) -> Span {
        let start = core::hint::select_unpredictable(
            token == 0,
            0,
            self.ends[token.wrapping_sub(1) % TOKENS],
        );
        Span { start: start.into(), size: (self.ends[token % TOKENS] - start).into() }
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        let token = self.ends.iter().map(|&end| u16::from(end <= count as u16)).sum::<u16>().into();
        (token, self.span(token))
    }

    #[inline(always)]
    fn update(&mut self, token: usize) {
        self.counts[token % TOKENS] += Self::INCREMENT;
        self.until_refresh -= 1;
        if self.until_refresh == 0 {
            self.refresh();
        }
    }
}

/// One direction's two streams. A decoder ignores the values that it is given.
pub(crate) trait Streams {
    fn token(&mut self, frequencies: &Frequencies, token: usize) -> Result<usize>;

    /// Codes the low `count` bits of `bits`.
    fn raw(&mut self, bits: u64, count: u32) -> Result<u64>;
}

pub(crate) struct Writing<'a, 'b, 'c> {
    pub(crate) coder: RangeEncoder,
    pub(crate) tokens: &'a mut Output<'b>,
    pub(crate) raw: BitWriter<Lsb, &'a mut Output<'c>>,
}

impl Streams for Writing<'_, '_, '_> {
    #[inline(always)]
    fn token(&mut self, frequencies: &Frequencies, token: usize) -> Result<usize> {
        self.coder.encode_span(frequencies.span(token), TOTAL, self.tokens).map(|()| token)
    }

    #[inline(always)]
    fn raw(&mut self, bits: u64, count: u32) -> Result<u64> {
        let bits = bits & !u64::MAX.unbounded_shl(count);
        self.raw.write(bits, count).map(|()| bits)
    }
}

pub(crate) struct Reading<'a> {
    pub(crate) coder: RangeDecoder<'a>,
    pub(crate) raw: BitReader<Lsb, SliceSource<'a>>,
}

impl Streams for Reading<'_> {
    #[inline(always)]
    fn token(&mut self, frequencies: &Frequencies, _: usize) -> Result<usize> {
        self.coder.decode_with(
            TOTAL,
            #[inline(always)]
            |count| frequencies.find(count),
        )
    }

    #[inline(always)]
    fn raw(&mut self, _: u64, count: u32) -> Result<u64> {
        self.raw.read(count)
    }
}

pub(crate) struct Residuals([Frequencies; CLASSES]);

impl Residuals {
    pub(crate) fn new() -> Self {
        Self([Frequencies::new(); _])
    }

    /// Codes one of sixteen symbols under the frequencies of a `context` below [`CLASSES`].
    #[inline(always)]
    pub(crate) fn code_token(
        &mut self,
        streams: &mut impl Streams,
        context: usize,
        token: usize,
    ) -> Result<usize> {
        let frequencies = &mut self.0[context.min(CLASSES - 1)];
        streams.token(frequencies, token).inspect(|&token| frequencies.update(token))
    }

    /// Codes `size`, whose expected value has `level`, and returns it.
    #[inline(always)]
    pub(crate) fn code(
        &mut self,
        streams: &mut impl Streams,
        level: i32,
        size: u64,
    ) -> Result<u64> {
        let raw_bits = (level as u32).saturating_sub(SPLIT_LEVEL) / BIT;
        // The first raw bit is the sign. Without one, the tokens alternate in sign, and so have other frequencies.
        let class = (level as u32 - raw_bits.saturating_sub(1) * BIT) / (BIT / CLASSES_PER_BIT);
        let whole = size >> raw_bits;
        let mut coded =
            self.code_token(streams, class as usize, whole.min(ESCAPE) as usize)? as u64;
        if coded == ESCAPE {
            let excess = whole.saturating_sub(ESCAPE) + 1;
            let len = streams.raw(excess.ilog2().into(), LENGTH_BITS)? as u32;
            coded = (1 << len | streams.raw(excess, len)?).wrapping_add(ESCAPE - 1);
        }
        Ok(coded << raw_bits | streams.raw(size, raw_bits)?)
    }
}
