//! How the tuned model counts. A symbol that is new to a context starts with a count that reflects
//! how well the shorter contexts knew it.

use super::{Hit, SMALL_SUFFIX, UNIT};
use crate::Result;
use crate::arena::{Arena, Head, ROOT};
use crate::channel::ONE;
use crate::tree::{Found, Tree};

/// Until its count reaches this, a symbol also counts for a little in the suffix.
const ESTABLISHED: u16 = 4 * UNIT;
/// A context's counts are halved once one passes this, so that they follow a slow drift.
const MAX_COUNT: u16 = 320 * UNIT;

#[inline(always)]
pub(super) fn update(tree: &mut Tree, symbol: u8, hit: Option<Hit>) -> Result<()> {
    let (found, chance) = match hit {
        Some(hit) => (Some(reinforce(&mut tree.arena, symbol, hit)), hit.chance),
        None => (None, 0),
    };
    let first_count = |head: Head| (12 + chance * (38 + head.total.min(44) / 8) / ONE) as u16;
    tree.advance(symbol, found, first_count, only_count).or_else(|full| {
        tree.clear();
        full.into_result()
    })
}

#[inline(always)]
fn reinforce(
    arena: &mut Arena,
    symbol: u8,
    Hit { found: Found { context, cell }, chance }: Hit,
) -> Found {
    let (head, count) = (arena.head(context), arena[cell].count);
    if count < ESTABLISHED && context != ROOT {
        let suffix = arena.head(head.suffix);
        if suffix.len <= SMALL_SUFFIX
            && let Some(cell) = arena.find(suffix, symbol)
        {
            arena.count(head.suffix, cell, (7 + 3 * (ONE - chance) / ONE) as u16);
            arena.promote(head.suffix, suffix, cell);
        }
    } else if count > MAX_COUNT {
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
        1 => 2 + suffix.total.min(212),
        ..=SMALL_SUFFIX => 7 + 36 * arena.count_of(suffix, symbol) / (suffix.total + 38),
        _ => 11,
    }) as u16
}
