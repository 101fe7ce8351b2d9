//! The first question: does the longest context's latest symbol come again?

use super::odds::{Query, grade, log, magnitude, odds};
use super::{Hit, Model, UNIT};
use crate::Result;
use crate::arena::Head;
use crate::channel::{Channel, Question};
use crate::tree::Found;

/// With counts of this much for each symbol and one more, a context needs no help from its suffix.
const SEASONED: u32 = 11;

impl Model {
    /// Gives the hit, or else the symbol that was refused.
    #[inline(always)]
    pub(super) fn try_latest(
        &mut self,
        head: Head,
        channel: &mut impl Channel,
    ) -> Result<Result<Hit, u8>> {
        let (arena, context, tables) = (&self.tree.arena, self.tree.current, &mut *self.tables);
        arena.prefetch(head.suffix.0 as usize);
        let cell = arena.latest(context, head);
        self.tree.prefetch_successor(cell);
        let (symbol, count, len) =
            (arena[cell].symbol, u32::from(arena[cell].count), head.len as u32);
        let (order, question, truth) =
            (head.order, Question::Is(symbol), channel.symbol() == Some(symbol));
        let (hits, [previous, earlier]) = (self.hits, self.previous);
        let history = if len > 1 { arena.history(context) } else { u8::MAX };
        let evidence = grade(log(head.total) - 12 * 256, 8);

        let (is_hit, chance) = if head.total >= SEASONED * (len + 1) {
            let guess = odds(count + 4, head.total - count + 4 * len);
            let features = [grade(guess - 512, 8) << 4 | evidence, hits, history, previous];
            tables.seasoned.ask(Query { order, question, truth, guess, features }, channel)?
        } else {
            let (suffix, depth) = (arena.head(head.suffix), order.min(15) as u8);
            let shared = arena.count_of(suffix, symbol);
            let below = odds(shared + 4, suffix.total - shared + 24);
            if len == 1 {
                let own = odds(count + 4, UNIT.into());
                let guess = ((own * 80 + below * 26) >> 6) - 60;
                let features = [
                    grade(own * 2 - 1536, 8) << 4 | grade(below, 8),
                    depth << 4 | magnitude(suffix.len),
                    hits,
                    symbol,
                    previous,
                    previous >> 5 << 4
                        | (hits & 3) << 2
                        | u8::from(earlier >= 64) << 1
                        | u8::from(suffix.len == 1),
                ];
                tables.lone.ask(Query { order, question, truth, guess, features }, channel)?
            } else {
                let own = odds(count + 4, head.total - count + 6 * len);
                let guess = ((own * 48 + below * 21) >> 6) + 60;
                let features = [
                    grade(own, 7) << 4 | evidence,
                    grade(below, 7) << 4 | evidence,
                    depth << 4 | hits & 15,
                    symbol,
                    previous,
                    history << 4 | magnitude(head.len),
                ];
                tables.young.ask(Query { order, question, truth, guess, features }, channel)?
            }
        };
        Ok(if is_hit {
            Ok(Hit { found: Found { context, cell }, chance: chance.into() })
        } else {
            Err(symbol)
        })
    }
}
