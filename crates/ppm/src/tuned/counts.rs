//! Counting, with information inheritance. A symbol that is new to a context starts with a count that reflects
//! how well the shorter contexts knew it.

use super::Hit;
use super::tuning::{SMALL_SUFFIX, UNIT, count};
use crate::Result;
use crate::arena::{Arena, Head, ROOT};
use crate::channel::ONE;
use crate::tree::{Found, Tree};

#[inline(always)]
#[expect(clippy::redundant_closure, reason = "a function passed by name is not inlined")]
pub(super) fn update(tree: &mut Tree, symbol: u8, hit: Option<Hit>) -> Result<()> {
    let (found, probability) = match hit {
        Some(hit) => (Some(reinforce(&mut tree.arena, symbol, hit)), hit.probability),
        None => (None, 0),
    };
    let first_count = |head: Head| {
        let gain = count::NEW_GAIN + head.total.min(count::NEW_TOTAL_CAP) / 8;
        (count::NEW_BASE + probability * gain / ONE) as u16
    };
    tree.advance(
        symbol,
        found,
        first_count,
        #[inline(always)]
        |arena, suffix, symbol| only_count(arena, suffix, symbol),
    )
    .or_else(|full| {
        tree.clear();
        full.into_result()
    })
}

#[inline(always)]
fn reinforce(
    arena: &mut Arena,
    symbol: u8,
    Hit { found: Found { context, cell }, probability }: Hit,
) -> Found {
    let head = arena.head(context);
    let count = arena[cell].count;
    if count < count::ESTABLISHED && context != ROOT {
        let suffix = arena.head(head.suffix);
        if suffix.len <= SMALL_SUFFIX
            && let Some(cell) = arena.find(suffix, symbol)
        {
            let surprise = count::IN_SUFFIX_SURPRISE * (ONE - probability) / ONE;
            arena.count(head.suffix, cell, (count::IN_SUFFIX + surprise) as u16);
            arena.promote(head.suffix, suffix, cell);
        }
    } else if count > count::MAX {
        arena.halve(context);
    }
    arena.count(context, cell, UNIT);
    arena.mark_latest(context, head, cell);
    Found { context, cell: arena.promote(context, head, cell) }
}

/// The count of the only symbol of a new context.
#[inline(always)]
fn only_count(arena: &Arena, suffix: Head, symbol: u8) -> u16 {
    (match suffix.len {
        1 => count::CERTAIN_BASE + suffix.total.min(count::CERTAIN_CAP),
        ..=SMALL_SUFFIX => {
            let gained = count::LIKELY_GAIN * arena.count_of(suffix, symbol);
            count::LIKELY_BASE + gained / (suffix.total + count::LIKELY_DAMPING)
        }
        _ => count::UNKNOWN,
    }) as u16
}
