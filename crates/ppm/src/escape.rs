//! The textbook's way down the contexts: code the symbol by its count, or escape to the suffix.

use crate::arena::{Arena, Context, ROOT};
use crate::channel::{Channel, Choice};
use crate::excluded::Excluded;
use crate::scan::Weights;
use crate::tree::Found;
use crate::{Alphabet, Result};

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

#[derive(Clone, Debug)]
pub(crate) struct Estimator {
    escape: Escape,
    excludes: bool,
    /// What one occurrence adds to a count. It is more than one where counts fade.
    pub(crate) unit: u16,
    pub(crate) alphabet: Alphabet,
    excluded: Excluded,
    weights: Weights,
}

impl Estimator {
    pub(crate) fn new(escape: Escape, excludes: bool, unit: u16, alphabet: Alphabet) -> Self {
        Self { escape, excludes, unit, alphabet, excluded: Excluded::NONE, weights: [0; _] }
    }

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
        // Without exclusion, the last context that escaped. It has the symbols of all that did.
        let mut escaped = None;
        let (symbol, found) = loop {
            let head = arena.head(context);
            if head.len > self.excluded.len {
                let symbols = arena.symbols(head);
                let mut sum =
                    arena.scanner.weigh(arena.vectors(head), &self.excluded, &mut self.weights);
                // A symbol's novelty, by which it adds to the escape, fades with its count.
                let unit = u32::from(self.unit);
                if self.escape == Escape::D {
                    let weights = &mut self.weights[..head.len];
                    weights.iter_mut().for_each(|weight| *weight = 2 * *weight - unit.min(*weight));
                    sum = weights.iter().sum();
                }
                let escape = match self.escape {
                    Escape::A => unit,
                    _ if unit == 1 => head.len as u32,
                    _ => symbols.iter().map(|cell| unit.min(cell.count.into())).sum(),
                };
                let options =
                    Choice { scanner: arena.scanner, weights: &self.weights, sum, escape };
                let actual = arena.index_of(head, channel.symbol());
                if let Some(index) = channel.pick(Some(order_of(context)), options, actual)? {
                    break (
                        symbols[index].symbol,
                        Some(Found { context, cell: head.first + index }),
                    );
                } else if self.excludes {
                    self.excluded.cover(symbols);
                } else {
                    escaped = Some(head);
                }
            } else if head.len > 0 {
                channel.pass(|| order_of(context));
            }
            if context == ROOT {
                break (
                    self.excluded.pick_novel(&self.alphabet, &mut self.weights, channel)?,
                    None,
                );
            }
            context = head.suffix;
        };
        // No encoder escapes from a symbol and then codes it, and learning that would give a context the symbol twice.
        if channel.symbol().is_none()
            && escaped.is_some_and(|head| arena.find(head, symbol).is_some())
        {
            return Err(crate::Error::corrupt(
                channel.position(),
                "a symbol follows its own escape",
            ));
        }
        Ok((symbol, found))
    }
}
