//! Finding a plan. All of this may change without a new format.
//!
//! 1. Long repeats become copies, and the large members of a tar archive are set apart.
//! 2. [`texture`] cuts each piece into text, machine code and other binary data, by the bytes that they use.
//! 3. [`structure`] looks in the text for tables and numbers, and in the binary data for a period.
//! 4. [`trial`] codes a sample of each such *candidate* in each way that is suggested for it, and by the general coder.
//!
//! The first three read each byte a few times, and the trials together take a bounded share of the block.

mod archive;
mod structure;
mod texture;
mod trial;

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{collect, push};
use filters::repeats::Repeats;

use crate::plan::{Coding, MAX_TEXT_REGION, MIN_MEAN_LEN, Region};
use crate::{Effort, Result, Threads};
use structure::Hunch;
use texture::Texture;

/// A shorter block has no region that could pay for its own models.
const MIN_BLOCK_LEN: usize = 8 << 10;
/// A shorter repeat is left to the coders.
const MIN_COPY_LEN: usize = 32 << 10;

/// Some bytes of the block, and what they seem to be.
#[derive(Clone)]
struct Candidate {
    range: Range<usize>,
    hunch: Hunch,
}

/// The plan that leaves everything to the general coder.
pub(crate) fn no_plan(len: usize) -> Vec<Region> {
    [Region { len, coding: Coding::General }].into()
}

/// Each repeat's range, and its distance.
fn spans(repeats: &Repeats) -> impl Iterator<Item = (Range<usize>, usize)> {
    repeats.list().iter().scan(0, |end, repeat| {
        *end += repeat.gap + repeat.len;
        Some((*end - repeat.len..*end, repeat.distance))
    })
}

/// Appends a candidate. Two of a kind with little but a tar header between them become one, and share their statistics.
fn add(candidates: &mut Vec<Candidate>, new: Candidate) -> Result<()> {
    const MAX_GAP: usize = 2 << 10;

    let skipped = usize::from(
        candidates
            .last()
            .is_some_and(|gap| gap.hunch == Hunch::Nothing && gap.range.len() <= MAX_GAP),
    );
    for back in [0, skipped] {
        if let Some(index) = candidates.len().checked_sub(back + 1)
            && candidates[index].hunch == new.hunch
            && new.hunch.can_join()
        {
            candidates.truncate(index + 1);
            candidates[index].range.end = new.range.end;
            return Ok(());
        }
    }
    push(candidates, new)
}

fn candidates(block: &[u8], repeats: &Repeats) -> Result<Vec<Candidate>> {
    // A run of one byte is a repeat too, but it belongs to the image or the table around it.
    let is_copy = |(range, distance): &(Range<usize>, usize)| {
        range.len() >= MIN_COPY_LEN
            && *distance >= MIN_COPY_LEN
            && !trial::is_flat(&block[range.clone()])
    };
    let copies = spans(repeats).filter(is_copy).map(|(range, distance)| (range, Some(distance)));
    let mut candidates = Vec::new();
    let mut start = 0;
    for (copy, distance) in copies.chain([(block.len()..block.len(), None)]) {
        for piece in archive::pieces(block, start..copy.start) {
            for (range, texture) in texture::cut(block, piece.clone())? {
                let mut found = |range, hunch| add(&mut candidates, Candidate { range, hunch });
                match texture {
                    Texture::Text => structure::of_text(block, range, &mut found)?,
                    Texture::Binary => structure::of_binary(block, range, &mut found)?,
                    Texture::X86 => found(range, Hunch::X86)?,
                    Texture::Arm64 { phase } => {
                        found(range, Hunch::Arm64 { origin: piece.start + phase })?;
                    }
                }
            }
        }
        start = copy.end;
        distance.map_or(Ok(()), |distance| {
            push(&mut candidates, Candidate { range: copy, hunch: Hunch::Copy { distance } })
        })?;
    }
    Ok(candidates)
}

/// Appends the regions for `bytes` under `coding`.
fn add_regions(regions: &mut Vec<Region>, bytes: &[u8], coding: Coding) -> Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    if let Some(last) = regions
        .last_mut()
        .filter(|last| last.coding == coding && matches!(coding, Coding::General | Coding::Binary))
    {
        last.len += bytes.len();
        return Ok(());
    }
    // An array that was cut in two by a change of texture.
    if let (Some(last), Coding::Samples(layout)) = (regions.last_mut(), &coding)
        && matches!(last.coding, Coding::Samples(earlier) if earlier.goes_on_as(*layout, last.len))
    {
        last.len += bytes.len();
        return Ok(());
    }
    let period = if let Coding::Table(shape) = &coding { shape.period() } else { 1 };
    let max_len = if coding.leaves_text() { MAX_TEXT_REGION - (period - 1) } else { usize::MAX };
    let len = codec::parts::even_len(bytes.len(), max_len).next_multiple_of(period);
    bytes
        .chunks(len)
        .try_for_each(|part| push(regions, Region { len: part.len(), coding: coding.clone() }))
}

pub(crate) fn plan(block: &[u8], effort: Effort, threads: Threads) -> Result<Vec<Region>> {
    if block.len() < MIN_BLOCK_LEN {
        return Ok(no_plan(block.len()));
    }
    let repeats = Repeats::find(block)?;
    let candidates = candidates(block, &repeats)?;
    let codings = trial::judge(block, &candidates, &collect(spans(&repeats))?, effort, threads)?;
    let mut regions = Vec::new();
    for (candidate, coding) in candidates.iter().zip(codings) {
        let bytes = &block[candidate.range.clone()];
        // Instructions keep their alignment in their pool.
        let (lead, len) = match candidate.hunch {
            Hunch::Arm64 { origin } if coding != Coding::General => {
                let lead = origin.wrapping_sub(candidate.range.start) % filters::arm64::WORD;
                let lead = lead.min(bytes.len());
                (lead, (bytes.len() - lead) / filters::arm64::WORD * filters::arm64::WORD)
            }
            _ => (0, bytes.len()),
        };
        add_regions(&mut regions, &bytes[..lead], Coding::General)?;
        add_regions(&mut regions, &bytes[lead..][..len], coding)?;
        add_regions(&mut regions, &bytes[lead + len..], Coding::General)?;
    }
    // The general coder removes long repeats itself.
    let is_general =
        |region: &Region| matches!(region.coding, Coding::General | Coding::Copy { .. });
    let is_worthless = regions.iter().all(is_general) || regions.len() > block.len() / MIN_MEAN_LEN;
    Ok(if is_worthless { no_plan(block.len()) } else { regions })
}
