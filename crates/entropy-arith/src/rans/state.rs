//! One state, and the step that pushes or pops a symbol.

use core::hint::select_unpredictable;

pub(super) const WORD_BITS: u32 = u16::BITS;
/// The bottom of the interval in which a state stays.
const LOWER_BOUND: u32 = 1 << WORD_BITS;
/// With a larger total, a state times a reciprocal would not be exact in 64 bits.
const MAX_BITS: u32 = 14;

/// What a state is multiplied by to divide it exactly by one frequency, out of 2^`BITS`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reciprocal<const BITS: u32>(u64);

impl<const BITS: u32> Reciprocal<BITS> {
    /// The bits after the point: the most for which the product still fits.
    const POINT: u32 = {
        assert!(BITS >= 1);
        assert!(BITS <= MAX_BITS);
        u32::BITS + BITS
    };

    /// The reciprocal of `frequency`. Zero counts as one.
    pub const fn new(frequency: u16) -> Self {
        Self((1 << Self::POINT) / if frequency == 0 { 1 } else { frequency as u64 } + 1)
    }

    #[inline(always)]
    fn divide(self, state: u32) -> u32 {
        (u64::from(state).wrapping_mul(self.0) >> Self::POINT) as u32
    }
}

/// A symbol as the encoder needs it. Its slots must lie within the total, or the stream is garbage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol<const BITS: u32> {
    reciprocal: Reciprocal<BITS>,
    /// The largest state that can take the symbol without renormalising first.
    max_state: u32,
    start: u16,
    /// The frequencies of all other symbols.
    complement: u16,
}

impl<const BITS: u32> Symbol<BITS> {
    /// The symbol with `frequency` slots from `start` on.
    pub const fn new(start: u16, frequency: u16) -> Self {
        Self::with_reciprocal(start, frequency, Reciprocal::new(frequency))
    }

    /// The same with no division, for a model that changes often and keeps a table of reciprocals.
    #[inline(always)]
    pub const fn with_reciprocal(start: u16, frequency: u16, reciprocal: Reciprocal<BITS>) -> Self {
        Self {
            reciprocal,
            max_state: ((frequency as u32) << (u32::BITS - BITS)).wrapping_sub(1),
            start,
            complement: (1u16 << BITS).wrapping_sub(frequency),
        }
    }
}

/// What encoding a symbol may send. Store the word always and keep it only if emitted, which needs no
/// branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renormalisation {
    /// The old state's low bits.
    pub word: u16,
    /// Whether they belong in the stream.
    pub is_emitted: bool,
}

/// A coder's state, for frequencies out of 2^`BITS`, where `BITS` is 1 to 14.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State<const BITS: u32>(pub u32);

impl<const BITS: u32> State<BITS> {
    /// Where an encoder starts, and so where a decoder of a sound stream ends.
    pub const INITIAL: Self = Self(LOWER_BOUND);

    /// Pushes `symbol`.
    #[inline(always)]
    pub fn encode(&mut self, symbol: &Symbol<BITS>) -> Renormalisation {
        let word = self.0 as u16;
        let is_emitted = self.0 > symbol.max_state;
        let state = select_unpredictable(is_emitted, self.0 >> WORD_BITS, self.0);
        // x + ⌊x / f⌋ · (M − f) is ⌊x / f⌋ · M + x mod f.
        let growth = symbol.reciprocal.divide(state).wrapping_mul(symbol.complement.into());
        self.0 = state.wrapping_add(symbol.start.into()).wrapping_add(growth);
        Renormalisation { word, is_emitted }
    }

    /// The slot, which belongs to the symbol on top.
    #[inline(always)]
    pub fn slot(self) -> usize {
        (self.0 % (1 << BITS)) as usize
    }

    /// Pops the symbol with `frequency` slots from `start` on, and returns whether renormalisation
    /// took `next_word` of the stream.
    #[inline(always)]
    pub fn decode(&mut self, start: u32, frequency: u32, next_word: u16) -> bool {
        let within = (self.slot() as u32).wrapping_sub(start);
        let state = frequency.wrapping_mul(self.0 >> BITS).wrapping_add(within);
        let takes_word = state < LOWER_BOUND;
        self.0 = select_unpredictable(takes_word, state << WORD_BITS | u32::from(next_word), state);
        takes_word
    }
}

#[test]
fn reciprocals_divide_the_largest_states_exactly() {
    fn check<const BITS: u32>() {
        for frequency in 1..=1u16 << BITS {
            let step = u32::from(frequency);
            let max_state = Symbol::<BITS>::new(0, frequency).max_state;
            for state in [max_state, max_state - step + 1, max_state - step] {
                assert_eq!(Reciprocal::<BITS>::new(frequency).divide(state), state / step);
            }
        }
    }
    check::<3>();
    check::<13>();
    check::<MAX_BITS>();
}
