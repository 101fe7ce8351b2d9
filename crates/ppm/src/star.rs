//! PPM*, from Cleary and Teahan, "Unbounded Length Contexts for PPM" (1997).
//!
//! Every earlier substring is a context. Coding starts from the shortest one that has seen only one
//! symbol, or from the longest if there is none such.
//!
//! Contexts that occur at the same places predict alike, so they share a state of the text's suffix
//! automaton (Blumer and others, 1985), which is linear in size and time. Two things differ from the
//! paper, because repeats would make them quadratic: a symbol is counted in the context that coded
//! it and in a few of the longest, not in all; and after sixteen states that have seen one symbol,
//! the search for a shorter one stops.

use crate::arena::{Arena, Context, Full, ROOT};
use crate::channel::Channel;
use crate::escape::Estimator;
use crate::model::Core;
use crate::tree::Found;
use crate::{Alphabet, Coder, Escape, Memory, Predict, Result};

/// A state has a third cell, whose link is the length of its longest context.
const STATE_LEN: usize = 3;
const MAX_WALK: usize = 16;

codec::one_liners!(PpmStar);

/// PPM* (Cleary and Teahan, 1997), whose contexts have no bound on their length.
///
/// ```
/// use ppm::{Codec, star::PpmStar};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = PpmStar::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), ppm::Error>(())
/// ```
pub type PpmStar = Coder<Model>;

/// The options of [`Model`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The escape method.
    pub escape: Escape,
    /// The bound on memory. Each byte of text takes about 50.
    pub memory: Memory,
    /// The symbols of order −1.
    pub alphabet: Alphabet,
}

/// The model.
#[derive(Clone, Debug)]
pub struct Model {
    arena: Arena,
    estimator: Estimator,
    /// The state of the whole text, which has seen no symbol yet.
    whole: Context,
    /// Where the last symbol led from the context that coded it.
    followed: Context,
}

fn longest(arena: &Arena, state: Context) -> u32 {
    arena[state.0 as usize + 2].link
}

impl Model {
    /// A model that has seen nothing.
    pub fn new(Options { escape, memory, alphabet }: Options) -> Self {
        let estimator = Estimator::new(escape, true, 1, alphabet);
        Self {
            arena: Arena::new(memory.bytes(), STATE_LEN),
            estimator,
            whole: ROOT,
            followed: ROOT,
        }
    }

    #[inline(always)]
    fn starting_state(&self) -> Context {
        let is_deterministic = |state| self.arena.head(state).len == 1;
        let suffix = |state| self.arena.head(state).suffix;
        let mut state =
            if is_deterministic(self.followed) { self.followed } else { suffix(self.whole) };
        for _ in 0..MAX_WALK {
            if state == ROOT || !is_deterministic(suffix(state)) {
                break;
            }
            state = suffix(state);
        }
        state
    }

    fn new_state(&mut self, suffix: Context, len: u32) -> Result<Context, Full> {
        let state = self.arena.new_context(suffix, 0, STATE_LEN)?;
        self.arena[state.0 as usize + 2].link = len;
        Ok(state)
    }

    #[inline(always)]
    fn extend(&mut self, symbol: u8, found: Option<Found>) -> Result<(), Full> {
        let mut state = self.whole;
        self.whole = self.new_state(ROOT, longest(&self.arena, state) + 1)?;
        let cell = loop {
            let head = self.arena.head(state);
            if let Some(cell) = self.arena.find(head, symbol) {
                break cell;
            }
            self.arena.add(state, symbol, 1, self.whole.0)?;
            if state == ROOT {
                self.followed = ROOT;
                return Ok(());
            }
            state = head.suffix;
        };
        let Found { context: coder, cell: coded } = found.unwrap_or(Found { context: state, cell });
        let mut longer = state;
        for _ in 0..MAX_WALK {
            if longer == coder {
                break;
            }
            // These states have seen only this symbol.
            let head = self.arena.head(longer);
            self.arena.count(longer, head.first, 1);
            longer = head.suffix;
        }
        self.arena.count(coder, coded, 1);

        let mut next = Context(self.arena[cell].link);
        let len = longest(&self.arena, state) + 1;
        if longest(&self.arena, next) > len {
            next = self.split(next, len, state, symbol)?;
        }
        self.arena.set_suffix(self.whole, next);
        self.followed = Context(self.arena[coded].link);
        self.arena.promote(coder, self.arena.head(coder), coded);
        Ok(())
    }

    /// Gives the contexts of `old` up to `len` bytes a state of their own, now that they have occurred
    /// once more than the rest. `from` is the longest state that leads to them.
    #[inline(always)]
    fn split(
        &mut self,
        old: Context,
        len: u32,
        mut from: Context,
        symbol: u8,
    ) -> Result<Context, Full> {
        let head = self.arena.head(old);
        let new = self.new_state(head.suffix, len)?;
        for cell in head.cells() {
            let cell = self.arena[cell];
            self.arena.add(new, cell.symbol, cell.count, cell.link)?;
        }
        self.arena.set_suffix(old, new);
        while let Some(cell) = self.arena.find(self.arena.head(from), symbol)
            && self.arena[cell].link == old.0
        {
            self.arena[cell].link = new.0;
            from = self.arena.head(from).suffix;
        }
        Ok(new)
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Core for Model {
    #[inline(always)]
    fn code<C: Channel>(&mut self, channel: &mut C) -> Result<u8> {
        let arena = &self.arena;
        let start = self.starting_state();
        let order_of = |state| match arena.head(state) {
            head if head.len == 1 && state != ROOT => longest(arena, head.suffix) as usize + 1,
            _ => longest(arena, state) as usize,
        };
        let (symbol, found) = self.estimator.code(arena, start, order_of, channel)?;
        if C::LEARNS
            && let Err(full) = self.extend(symbol, found)
        {
            self.arena.clear(STATE_LEN);
            self.whole = ROOT;
            self.followed = ROOT;
            full.into_result()?;
        }
        Ok(symbol)
    }

    fn rewind(&mut self, start: &Self) -> Result<()> {
        self.whole = start.whole;
        self.followed = start.followed;
        self.arena.rewind(&start.arena)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.estimator.alphabet
    }
}

impl Predict for Model {}
