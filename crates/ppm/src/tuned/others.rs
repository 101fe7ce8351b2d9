//! The later decisions: does a context escape, and if not, which of its symbols is it?
//!
//! Symbols that a longer context has ruled out are excluded. Where a context has seen little, its counts
//! are blended with its suffix's, at coding time, which is cheaper than keeping them inherited.

use super::see::{Query, magnitude, odds, quantise};
use super::tuning::{SMALL_SUFFIX, escape, symbol};
use super::{Hit, Model, Tables};
use crate::Result;
use crate::arena::{Cell, Context, Head, ROOT};
use crate::channel::{Channel, Decision, ONE};
use crate::tree::Found;

/// Blended weights have this many binary places.
const PLACES: u32 = 10;

/// Sums over the symbols that are not ruled out.
struct Sums {
    own: u32,
    /// In a blend, the suffix's counts of this context's symbols, and of all of its own.
    blend: Option<(u32, u32)>,
    has_symbol: bool,
}

impl Tables {
    #[inline(always)]
    fn sums(&mut self, symbols: &[Cell], suffix: Option<&[Cell]>, wanted: Option<u8>) -> Sums {
        let mut own = 0;
        let mut shared = 0;
        let mut below = 0;
        let mut has_symbol = false;
        let Some(suffix) = suffix else {
            // Stopping at the symbol spares the rest of the loop a test.
            let mut cells = symbols.iter();
            has_symbol = wanted.is_some_and(|wanted| {
                cells.any(|cell| {
                    own += self.excluded.mask(cell.symbol, cell.count);
                    cell.symbol == wanted
                })
            });
            let (quads, rest) = cells.as_slice().as_chunks::<4>();
            let count = |cell: &Cell| self.excluded.mask(cell.symbol, cell.count);
            own += quads.iter().map(|quad| quad.iter().map(count).sum::<u32>()).sum::<u32>();
            own += rest.iter().map(count).sum::<u32>();
            return Sums { own, blend: None, has_symbol };
        };
        for cell in suffix {
            self.in_suffix[usize::from(cell.symbol)] = cell.count;
            below += self.excluded.mask(cell.symbol, cell.count);
        }
        for cell in symbols {
            own += self.excluded.mask(cell.symbol, cell.count);
            shared += self.excluded.mask(cell.symbol, self.in_suffix[usize::from(cell.symbol)]);
            has_symbol |= wanted == Some(cell.symbol);
        }
        Sums { own, blend: Some((shared, below)), has_symbol }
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
        let Sums { own, blend, has_symbol } =
            tables.sums(symbols, blends.then(|| arena.symbols(suffix)), channel.symbol());

        let open = (head.len - tables.excluded.len) as u32;
        let unseen =
            if context == ROOT { self.alphabet.letters().len() } else { suffix.len } - head.len;
        let own_odds =
            odds(head.len as u32 * escape::PER_SYMBOL + escape::FOR, own + escape::AGAINST);
        let below_odds = match blend {
            Some((shared, below)) => {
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
            actual: !has_symbol,
            prior,
            features,
        };
        let (escapes, escape_probability) = tables.escape.code(query, channel)?;
        if escapes {
            tables.excluded.cover(symbols);
            return Ok(None);
        }

        let Tables { excluded, in_suffix, .. } = &*tables;
        let latest = arena[arena.latest(context, head)].symbol;
        let bonus = (own * 2 / (open + symbol::RECENCY_DAMPING)).min(symbol::MAX_RECENCY_BONUS);
        let bonus = excluded.mask(latest, bonus as u16);
        let plain = |cell: &Cell| {
            excluded.mask(cell.symbol, cell.count) + if cell.symbol == latest { bonus } else { 0 }
        };
        let order = Some(head.order);
        let index = match blend {
            _ if open == 1 => symbols.iter().position(|cell| plain(cell) > 0),
            None => channel.pick(
                order,
                own + bonus,
                symbols.iter().map(|cell| (cell.symbol, plain(cell))),
            )?,
            Some((shared, _)) => {
                let wanted = symbol::INHERITED + symbol::INHERITED_PER_SYMBOL * open;
                let share = (wanted << PLACES) / (shared + symbol::INHERITED_DAMPING);
                let inherited = |cell: &Cell| {
                    share * excluded.mask(cell.symbol, in_suffix[usize::from(cell.symbol)])
                };
                let weights = symbols
                    .iter()
                    .map(|cell| (cell.symbol, (plain(cell) << PLACES) + inherited(cell)));
                channel.pick(order, ((own + bonus) << PLACES) + share * shared, weights)?
            }
        };
        let cell = head.first + index.expect("the weights add up to the total");
        self.tree.prefetch_successor(cell);
        let probability =
            u32::from(arena[cell].count) * (ONE - u32::from(escape_probability)) / own;
        Ok(Some(Hit { found: Found { context, cell }, probability }))
    }
}
