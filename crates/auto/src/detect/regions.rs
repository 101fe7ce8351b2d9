//! Turning a layer's choices into its list of regions.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::push;

use super::candidates::{self, Repeat};
use crate::Result;
use crate::coders::parts;
use crate::kinds::COPY;
use crate::plan::{Choice, Region};

/// Appends a region of `len` bytes under `choice`, unless the last can take them.
pub(super) fn add(regions: &mut Vec<Region>, len: usize, choice: &Choice) -> Result<()> {
    if let Some(last) = regions.last_mut().filter(|last| can_take(last, choice)) {
        last.len += len;
    } else if len > 0 {
        push(regions, Region::new(len, choice.clone()))?;
    }
    Ok(())
}

/// Cuts the `regions` that are too long for their kinds, or for one thread.
pub(super) fn cut_long(regions: Vec<Region>) -> Result<Vec<Region>> {
    let mut list = Vec::new();
    for region in regions {
        let Some(modelled) = region.choice.kind.modelled() else {
            push(&mut list, region)?;
            continue;
        };
        let Region { len, choice, .. } = region;
        let period = choice.model.as_ref().and_then(|model| model.period()).unwrap_or(1);
        let longest = codec::parts::even_len(len, modelled.max_len - (period - 1));
        let shared = modelled.part_len.map_or(len, |max_len| parts::part_len(len, max_len));
        let part_len = longest.min(shared).next_multiple_of(period);
        for start in (0..len).step_by(part_len) {
            push(&mut list, Region::new(part_len.min(len - start), choice.clone()))?;
        }
    }
    Ok(list)
}

fn can_take(region: &Region, next: &Choice) -> bool {
    let kind = region.choice.kind;
    let is_unfiltered = kind.is_general() || kind.is_unfiltered_pool();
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
