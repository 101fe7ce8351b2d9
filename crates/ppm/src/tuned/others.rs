//! The later decisions: does a context escape, and if not, which of its symbols is it?
//!
//! Symbols that a longer context has ruled out are excluded. Where a context has seen little, its counts
//! are blended with its suffix's, at coding time, which is cheaper than keeping them inherited.

use super::see::{Query, magnitude, odds, quantise};
use super::tuning::{SMALL_SUFFIX, escape, symbol};
use super::{Hit, Model, Tables};
use crate::Result;
use crate::arena::{Cell, Context, Head, ROOT};
use crate::channel::{Channel, Choice, Decision, ONE};
use crate::tree::Found;

/// Blended weights have this many binary places.
const PLACES: u32 = 10;

/// In a blend, the suffix's counts that are not ruled out: of this context's symbols, and of all of its own.
#[derive(Clone, Copy)]
struct Blend {
    shared: u32,
    below: u32,
}

impl Tables {
    /// Sets what each of `symbols` inherits, which is its count in the suffix.
    #[inline(always)]
    fn inherit(&mut self, symbols: &[Cell], suffix: &[Cell]) -> Blend {
        let mut blend = Blend { shared: 0, below: 0 };
        for cell in suffix {
            let count = self.excluded.mask(cell.symbol, cell.count);
            self.in_suffix[usize::from(cell.symbol)] = count as u16;
            blend.below += count;
        }
        for (inherited, cell) in self.inherited.iter_mut().zip(symbols) {
            *inherited = self.in_suffix[usize::from(cell.symbol)].into();
            blend.shared += *inherited;
        }
        blend
    }
}

impl Model {
    /// Codes the symbol or an escape, in a context with symbols that are not ruled out.
    #[inline(always)]
    pub(super) fn try_others(
        &mut self,
        context: Context,
        head: Head,
        rejected: u8,
        channel: &mut impl Channel,
    ) -> Result<Option<Hit>> {
        let arena = &self.tree.arena;
        let tables = &mut *self.tables;
        arena.prefetch_symbols(head);
        let symbols = arena.symbols(head);
        let suffix = arena.head(head.suffix);
        arena.prefetch_symbols(suffix);
        arena.prefetch(suffix.suffix.0 as usize);
        let blends = head.total < symbol::THIN * head.len as u32
            && suffix.len <= SMALL_SUFFIX
            && context != ROOT;
        let own = arena.scanner.weigh(arena.vectors(head), &tables.excluded, &mut tables.weights);
        let actual = arena.index_of(head, channel.symbol());
        if let Some(index) = actual {
            self.tree.prefetch_successor(head.first + index);
        }
        let blend =
            if blends { Some(tables.inherit(symbols, arena.symbols(suffix))) } else { None };

        let open = (head.len - tables.excluded.len) as u32;
        let unseen =
            if context == ROOT { self.options.alphabet.letters().len() } else { suffix.len }
                - head.len;
        let own_odds =
            odds(head.len as u32 * escape::PER_SYMBOL + escape::FOR, own + escape::AGAINST);
        let below_odds = match blend {
            Some(Blend { shared, below }) => {
                odds(below - shared + escape::FOR_IN_SUFFIX, shared + escape::AGAINST_IN_SUFFIX)
            }
            None => odds(unseen as u32 * 2 + 1, open * 2) + escape::UNSEEN_BIAS,
        };
        let features = [
            quantise(own_odds - escape::TYPICAL_ODDS, 7) << 4 | magnitude(open as usize),
            quantise(below_odds, 8) << 4 | u8::from(blends) << 3 | magnitude(head.len) >> 1,
            (head.order.min(7) as u8) << 5
                | u8::from(context == self.tree.current) << 4
                | self.hits & 15,
            magnitude(unseen + 1) << 4 | magnitude(tables.excluded.len + 1),
            self.previous[0],
            rejected,
        ];
        let prior = escape::PRIOR.of(own_odds, below_odds);
        let query = Query {
            order: head.order,
            decision: Decision::Escapes,
            actual: actual.is_none(),
            prior,
            features,
        };
        let (escapes, escape_probability) = tables.escape.code(query, channel)?;
        if escapes {
            tables.excluded.cover(symbols);
            return Ok(None);
        }

        let Tables { weights, inherited, .. } = tables;
        let latest = &mut weights[(arena.latest(context, head) - head.first) % 256];
        let bonus = (own * 2 / (open + symbol::RECENCY_DAMPING)).min(symbol::MAX_RECENCY_BONUS);
        let bonus = if *latest > 0 { bonus } else { 0 };
        *latest += bonus;
        let mut total = own + bonus;
        if let Some(Blend { shared, .. }) = blend {
            let wanted = symbol::INHERITED + symbol::INHERITED_PER_SYMBOL * open;
            let share = (wanted << PLACES) / (shared + symbol::INHERITED_DAMPING);
            // Beyond the context's symbols the values are stale, and are never reached.
            for (weight, inherited) in weights.iter_mut().zip(inherited) {
                *weight = (*weight << PLACES).wrapping_add(share.wrapping_mul(*inherited));
            }
            total = (total << PLACES) + share * shared;
        }
        let index = match open {
            1 => arena.scanner.locate(weights, 0).0,
            _ => {
                let options = Choice { scanner: arena.scanner, weights, sum: total, escape: 0 };
                channel.pick(Some(head.order), options, actual)?.expect("there is no escape")
            }
        };
        let cell = head.first + index;
        if channel.symbol().is_none() {
            self.tree.prefetch_successor(cell);
        }
        let probability =
            u32::from(arena[cell].count) * (ONE - u32::from(escape_probability)) / own;
        Ok(Some(Hit { found: Found { context, cell }, probability }))
    }
}
