//! The textbook's way down the contexts: code the symbol by its count, or escape to the suffix.

use crate::arena::{Arena, Cell, Context, ROOT};
use crate::channel::Channel;
use crate::tree::Found;
use crate::{Alphabet, Error, Result};

/// How much weight a context gives to the symbols that it has not seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Escape {
    /// One (Cleary and Witten, 1984).
    A,
    /// The number of distinct symbols (Moffat, 1990).
    #[default]
    C,
    /// The same, while a symbol seen c times weighs 2c − 1 (Howard, 1993).
    D,
}

/// The symbols that a longer context has already ruled out.
#[derive(Clone, Debug)]
pub(crate) struct Excluded {
    /// All ones for a symbol that is still possible, so that it masks a count.
    masks: [u16; 256],
    /// A context has all the symbols of the longer ones, so it offers nothing unless it has more.
    pub(crate) len: usize,
}

impl Excluded {
    pub(crate) const NONE: Self = Self { masks: [u16::MAX; 256], len: 0 };

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if self.len > 0 {
            *self = Self::NONE;
        }
    }

    /// Rules out all the symbols of a context.
    #[inline(always)]
    pub(crate) fn cover(&mut self, symbols: &[Cell]) {
        symbols.iter().for_each(|cell| self.masks[usize::from(cell.symbol)] = 0);
        self.len = symbols.len();
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, symbol: u8) {
        self.masks[usize::from(symbol)] = 0;
        self.len += 1;
    }

    /// `count`, or zero if `symbol` is ruled out.
    #[inline(always)]
    pub(crate) fn mask(&self, symbol: u8, count: u16) -> u32 {
        (self.masks[usize::from(symbol)] & count).into()
    }

    /// Codes a symbol at order −1.
    #[inline(always)]
    pub(crate) fn pick_novel(&self, alphabet: &Alphabet, channel: &mut impl Channel) -> Result<u8> {
        let letters = alphabet.letters();
        let weights = letters.iter().map(|&letter| (letter, self.mask(letter, 1)));
        let index = channel.pick(None, (letters.len() - self.len) as u32, weights)?;
        index
            .map(|index| letters[index])
            .ok_or(Error::invalid_input(0, "the byte is not in the alphabet"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Estimator {
    pub(crate) escape: Escape,
    pub(crate) excludes: bool,
    /// What one occurrence adds to a count. It is more than one where counts fade.
    pub(crate) unit: u16,
    pub(crate) alphabet: Alphabet,
    pub(crate) excluded: Excluded,
}

impl Estimator {
    /// Codes a symbol from `context` down, and says where it was found.
    #[inline(always)]
    pub(crate) fn code(
        &mut self,
        arena: &Arena,
        mut context: Context,
        order_of: impl Fn(Context) -> usize,
        channel: &mut impl Channel,
    ) -> Result<(u8, Option<Found>)> {
        self.excluded.clear();
        loop {
            let head = arena.head(context);
            if head.len > self.excluded.len {
                let symbols = arena.symbols(head);
                let is_d = u32::from(self.escape == Escape::D);
                let count = |cell: &Cell| self.excluded.mask(cell.symbol, cell.count);
                // A symbol's novelty, by which it adds to the escape, fades with its count.
                let novelty = |count: u32| count.min(self.unit.into());
                let weight = |cell: &Cell| (count(cell) << is_d) - is_d * novelty(count(cell));
                let (weights, distinct) = if self.unit > 1 {
                    (
                        symbols.iter().map(weight).sum(),
                        symbols.iter().map(|cell| novelty(cell.count.into())).sum(),
                    )
                } else {
                    let counts = if self.excluded.len == 0 {
                        head.total
                    } else {
                        symbols.iter().map(count).sum()
                    };
                    (
                        (counts << is_d) - is_d * (head.len - self.excluded.len) as u32,
                        head.len as u32,
                    )
                };
                let total =
                    weights + if self.escape == Escape::A { self.unit.into() } else { distinct };
                let weights = symbols.iter().map(|cell| (cell.symbol, weight(cell)));
                if let Some(index) = channel.pick(Some(order_of(context)), total, weights)? {
                    return Ok((
                        symbols[index].symbol,
                        Some(Found { context, cell: head.first + index }),
                    ));
                } else if self.excludes {
                    self.excluded.cover(symbols);
                }
            } else if head.len > 0 {
                channel.pass(|| order_of(context));
            }
            if context == ROOT {
                return Ok((self.excluded.pick_novel(&self.alphabet, channel)?, None));
            }
            context = head.suffix;
        }
    }
}
