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

use byte_filters::repeats::Repeats;
use codec::memory::{collect, push};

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

impl Candidate {
    /// The part that `coding` can take. The rest goes to the general coder.
    fn part_for(&self, coding: &Coding, block: &[u8]) -> Range<usize> {
        const WORD: usize = byte_filters::arm64::WORD;

        let Range { start, end } = self.range;
        match (&self.hunch, coding) {
            // Instructions keep their alignment in their pool.
            (Hunch::Arm64 { origin }, Coding::Arm64 { .. }) => {
                let first = end.min(start + origin.wrapping_sub(start) % WORD);
                first..end - (end - first) % WORD
            }
            // A header or a tag would spoil the padding of the samples between them. The layout's own lead stays.
            (_, Coding::Samples(layout)) => match layout.padded_range(&block[start..end]) {
                Some(frames) => {
                    start + frames.start - frames.start % layout.sample().width()
                        ..start + frames.end
                }
                None => start..end,
            },
            _ => start..end,
        }
    }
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

/// Turns the long repeats within general regions into copies.
fn with_copies(regions: Vec<Region>, repeats: &Repeats) -> Result<Vec<Region>> {
    /// Context mixing takes about as many bytes for a repeat of this length as two regions do.
    const MIN_LEN: usize = 8 << 10;

    let mut repeats = spans(repeats).peekable();
    let mut result = Vec::new();
    let mut start = 0;
    for region in regions {
        let end = start + region.len;
        while let Some((repeat, distance)) =
            repeats.peek().cloned().filter(|(repeat, _)| repeat.start < end)
        {
            let copy = repeat.start.max(start)..repeat.end.min(end);
            if region.coding == Coding::General && copy.len() >= MIN_LEN {
                if copy.start > start {
                    push(&mut result, Region { len: copy.start - start, coding: Coding::General })?;
                }
                push(&mut result, Region { len: copy.len(), coding: Coding::Copy { distance } })?;
                start = copy.end;
            }
            if repeats.next_if(|_| repeat.end <= end).is_none() {
                break;
            }
        }
        if end > start {
            push(&mut result, Region { len: end - start, ..region })?;
        }
        start = end;
    }
    Ok(result)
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
        let range = candidate.range.clone();
        let taken = candidate.part_for(&coding, block);
        for (part, coding) in [
            (range.start..taken.start, Coding::General),
            (taken.clone(), coding),
            (taken.end..range.end, Coding::General),
        ] {
            add_regions(&mut regions, &block[part], coding)?;
        }
    }
    if effort == Effort::Best {
        regions = with_copies(regions, &repeats)?;
    }
    // Every general coder but context mixing passes over long repeats itself.
    let is_general = |region: &Region| match region.coding {
        Coding::Copy { .. } => effort != Effort::Best,
        _ => region.coding == Coding::General,
    };
    let is_worthless = regions.iter().all(is_general) || regions.len() > block.len() / MIN_MEAN_LEN;
    Ok(if is_worthless { no_plan(block.len()) } else { regions })
}

#[test]
fn context_mixing_is_spared_the_long_repeats() -> Result<()> {
    let block = codec::contract::samples::text(20_000).repeat(20);
    let first = Region { len: 20_000, coding: Coding::General };
    let copy = Region { len: 380_000, coding: Coding::Copy { distance: 20_000 } };
    assert_eq!(plan(&block, Effort::Best, Threads::ONE)?, [first, copy]);
    assert_eq!(plan(&block, Effort::Normal, Threads::ONE)?, no_plan(block.len()));
    Ok(())
}
