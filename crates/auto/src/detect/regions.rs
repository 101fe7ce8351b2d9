//! Turning a layer's choices into its list of regions.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::push;

use super::candidates::{self, Repeat};
use crate::Result;
use crate::kinds::COPY;
use crate::plan::{Choice, Region};

/// Appends the regions for `len` bytes under `choice`: several if they are too long for it, and none if the last can take them.
pub(super) fn add(regions: &mut Vec<Region>, len: usize, choice: &Choice) -> Result<()> {
    if len == 0 {
        return Ok(());
    } else if let Some(last) = regions.last_mut().filter(|last| can_take(last, choice)) {
        last.len += len;
        return Ok(());
    }
    let period = choice.model.as_ref().and_then(|model| model.period()).unwrap_or(1);
    let max_len = choice.kind.modelled().map_or(usize::MAX, |modelled| modelled.max_len);
    let part_len = codec::parts::even_len(len, max_len - (period - 1)).next_multiple_of(period);
    (0..len)
        .step_by(part_len)
        .try_for_each(|start| push(regions, Region::new(part_len.min(len - start), choice.clone())))
}

fn can_take(region: &Region, next: &Choice) -> bool {
    let kind = region.choice.kind;
    let is_unfiltered =
        kind.is_general() || (kind.pooled().is_some() && kind.instructions().is_none());
    let models = region.choice.model.as_deref().zip(next.model.as_deref());
    kind == next.kind
        && models.map_or(is_unfiltered, |(model, next)| model.continues_as(next, region.len))
}

/// Appends a general `range`, with its long repeats as copies. That is for context mixing, which would pay time and a little
/// space for every byte of them. The other general coders pass over long repeats themselves.
pub(super) fn add_with_copies(
    regions: &mut Vec<Region>,
    range: Range<usize>,
    repeats: &[Repeat],
) -> Result<()> {
    /// Context mixing takes about as many bytes for a repeat of this length as two regions do.
    const MIN_LEN: usize = 8 << 10;

    let mut start = range.start;
    for repeat in
        candidates::within(repeats, range.clone()).filter(|repeat| repeat.range.len() >= MIN_LEN)
    {
        add(regions, repeat.range.start - start, &Choice::general())?;
        add(regions, repeat.range.len(), &Choice::new(&COPY, repeat.distance as u64))?;
        start = repeat.range.end;
    }
    add(regions, range.end - start, &Choice::general())
}
