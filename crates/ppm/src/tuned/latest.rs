//! The first decision: does the longest context's latest symbol come again?
//!
//! It has three SEE tables, for a context with much evidence, a deterministic one, and a young one. The
//! last two also consult the suffix. A SEE feature is a byte, most often two nibbles.

use super::see::{Query, log, magnitude, odds, quantise};
use super::tuning::{UNIT, latest::*};
use super::{Hit, Model};
use crate::Result;
use crate::arena::Head;
use crate::channel::{Channel, Decision};
use crate::tree::Found;

impl Model {
    /// Gives the hit, or else the symbol that was rejected.
    #[inline(always)]
    pub(super) fn try_latest(
        &mut self,
        head: Head,
        channel: &mut impl Channel,
    ) -> Result<Result<Hit, u8>> {
        let arena = &self.tree.arena;
        let context = self.tree.current;
        let tables = &mut *self.tables;
        arena.prefetch(head.suffix.0 as usize);
        let cell = arena.latest(context, head);
        self.tree.prefetch_successor(cell);
        let symbol = arena[cell].symbol;
        let count = u32::from(arena[cell].count);
        let len = head.len as u32;
        let order = head.order;
        let decision = Decision::Is(symbol);
        let actual = channel.symbol() == Some(symbol);
        let hits = self.hits;
        let [previous, earlier] = self.previous;
        let history = if len > 1 { arena.history(context) } else { u8::MAX };
        let evidence = quantise(log(head.total) - TYPICAL_EVIDENCE, 8);

        let (is_hit, probability) = if head.total >= SEASONED * (len + 1) {
            let prior = odds(count + FOR, head.total - count + AGAINST_SEASONED * len);
            let features = [
                quantise(prior - TYPICAL_SEASONED_ODDS, 8) << 4 | evidence,
                hits,
                history,
                previous,
            ];
            tables.seasoned.code(Query { order, decision, actual, prior, features }, channel)?
        } else {
            let suffix = arena.head(head.suffix);
            let depth = order.min(15) as u8;
            let shared = arena.count_of(suffix, symbol);
            let in_suffix = odds(shared + FOR, suffix.total - shared + AGAINST_IN_SUFFIX);
            if len == 1 {
                let own = odds(count + FOR, UNIT.into());
                let prior = DETERMINISTIC.of(own, in_suffix);
                let features = [
                    quantise(own * 2 - TYPICAL_DETERMINISTIC_ODDS, 8) << 4 | quantise(in_suffix, 8),
                    depth << 4 | magnitude(suffix.len),
                    hits,
                    symbol,
                    previous,
                    previous >> 5 << 4
                        | (hits & 3) << 2
                        | u8::from(earlier >= b'@') << 1
                        | u8::from(suffix.len == 1),
                ];
                tables
                    .deterministic
                    .code(Query { order, decision, actual, prior, features }, channel)?
            } else {
                let own = odds(count + FOR, head.total - count + AGAINST_YOUNG * len);
                let prior = YOUNG.of(own, in_suffix);
                let features = [
                    quantise(own, 7) << 4 | evidence,
                    quantise(in_suffix, 7) << 4 | evidence,
                    depth << 4 | hits & 15,
                    symbol,
                    previous,
                    history << 4 | magnitude(head.len),
                ];
                tables.young.code(Query { order, decision, actual, prior, features }, channel)?
            }
        };
        Ok(if is_hit {
            Ok(Hit { found: Found { context, cell }, probability: probability.into() })
        } else {
            Err(symbol)
        })
    }
}
