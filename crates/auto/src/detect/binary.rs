//! Choosing one coder for the binary data that no model has won.
//!
//! The general pool and that of near repeats each gain from their length, which no sample shows. So to share the data out between
//! them would lose more than it gains.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::filled;

use super::candidates::Stretch;
use super::trial::Outcome;
use crate::Result;
use crate::content::Class;
use crate::plan::Choice;

/// Changes the `winners` of such stretches to what their `outcomes` favour together, but for clear cases.
pub(super) fn settle<'a>(
    stretches: &[Stretch],
    proposed: &'a [Vec<Choice>],
    outcomes: impl Iterator<Item = (usize, Outcome)>,
    winners: &mut [Option<&'a Choice>],
) -> Result<()> {
    /// In percent of what would just win.
    const UNCLEAR: Range<usize> = 80..130;
    /// In a short layer the general coder has little to gain from length, so most of its margin goes.
    const MAX_SHORT_LEN: usize = 1 << 20;
    const SHORT_BAR: u64 = 105;
    /// The data of a program is mostly near repeats that lie further apart than a sample shows, and often code that was not recognised.
    const PROGRAM_BAR: u64 = 115;

    let mut percents = filled(None, stretches.len())?;
    let mut total_len = 0;
    let mut total_size = 0;
    for (index, outcome) in outcomes {
        if proposed[index][outcome.index].kind.is_unfiltered_pool() {
            percents[index] = Some(outcome.percent);
            let len = stretches[index].range.len() as u64;
            total_len += len;
            total_size += len * outcome.percent.clamp(UNCLEAR.start, UNCLEAR.end) as u64;
        }
    }
    let layer_len = stretches.last().map_or(0, |last| last.range.end);
    let code = stretches.iter().filter(|stretch| matches!(stretch.class, Class::Code { .. }));
    let code_len: u64 = code.map(|stretch| stretch.range.len() as u64).sum();
    let bar = match layer_len {
        _ if code_len > total_len => PROGRAM_BAR,
        ..=MAX_SHORT_LEN => SHORT_BAR,
        _ => 100,
    };
    let wins = total_size < bar * total_len;
    for ((winner, choices), percent) in winners.iter_mut().zip(proposed).zip(percents) {
        if winner.is_none_or(|winner| winner.kind.is_unfiltered_pool())
            && percent.is_none_or(|percent| UNCLEAR.contains(&percent))
        {
            *winner = choices.iter().find(|choice| wins && choice.kind.is_unfiltered_pool());
        }
    }
    Ok(())
}
