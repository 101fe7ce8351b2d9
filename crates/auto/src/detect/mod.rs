//! Finding a plan. All of this may change without a new format.
//!
//! Each layer goes through these steps, and the contents of its wrappers are then the next layer.
//!
//! 1. [`wrappers`] lets each wrapper kind search the layer, and takes out the contents of what they find. [`records`]
//!    checks that those come back.
//! 2. [`candidates`] makes copies of the long repeats in the rest, and sets the large members of a tar archive apart.
//! 3. [`classes`] cuts each piece into text, machine code and other binary data, by the bytes that they use.
//! 4. [`structure`] looks in the text for tables and numbers, and in the binary data for a period.
//! 5. [`trial`] codes a sample of each such *candidate* in each way that a kind proposes, and by the general coder. [`binary`]
//!    then weighs the results for binary data together.
//!
//! The first four read each byte a few times, and the trials together take a bounded share of the layer.

mod archive;
mod binary;
mod candidates;
mod classes;
mod records;
mod regions;
mod signature;
mod structure;
mod trial;
pub(crate) mod wrappers;

use alloc::{borrow::Cow, vec::Vec};

use byte_filters::repeats::Repeats;
use codec::memory::{collect, push};

use crate::content::Hint;
use crate::framing::{self, Form, Link};
use crate::kinds::wrapper::Setting;
use crate::plan::{Choice, Layer, Region};
use crate::{Auto, Effort, Error, Result, Threads};
pub(crate) use archive::next_member;
use candidates::Repeat;
pub(crate) use signature::find as find_signature;
use wrappers::{Opened, Piece, Room, Scope};

/// Fewer bytes have no leaf that could pay for its own models.
const MIN_PLANNED_LEN: usize = 8 << 10;

/// The layers of `block`, with no byte inside more than `max_depth` wrappers. It fails with [`Error::OutputLimit`] if the
/// wrappers give more regions than a stream may have.
pub(crate) fn plan<'a>(block: &'a [u8], max_depth: usize, auto: &Auto) -> Result<Vec<Layer<'a>>> {
    /// A block goes on with the wrappers of the last only if it has a byte for every so many of their leads.
    const MAX_LEAD_RATIO: usize = 8;

    let &Auto { effort, threads, .. } = auto;
    let scope = Scope { packing: auto.unpacks(block.len()).then_some(effort), others: true };
    let extent = auto.max_extent(block.len());
    let mut room = Room {
        contents: framing::max_contents_len(extent),
        growth: framing::max_general_len(extent) - block.len(),
    };
    let leads_len: usize = auto.sequels.iter().map(|sequel| sequel.lead.bytes.len()).sum();
    let mut resumes_at = (leads_len / MAX_LEAD_RATIO <= block.len()).then_some(0);
    let mut layers = Vec::new();
    let mut bytes = Cow::Borrowed(block);
    let mut pieces = Vec::from([Piece { range: 0..block.len(), hint: Hint::Unknown }]);
    loop {
        let searched = if layers.len() < max_depth { &pieces[..] } else { &[] };
        let sequel = resumes_at.zip(auto.sequels.get(layers.len()));
        let mut search = wrappers::open(&bytes, searched, sequel, scope, &mut room)?;
        records::complete_all(&mut search.opened, Setting { effort, threads, extent })?;
        resumes_at = search.resumed();
        let wrapper_regions = collect(
            search.opened.iter_mut().map(|opened| (opened.range.start, region_of(opened))),
        )?;
        let (contents, inner_pieces) = wrappers::join_contents(&mut search.opened)?;
        drop(search);
        let is_last = wrapper_regions.is_empty();
        let mut regions = regions_of(&bytes, &pieces, wrapper_regions, effort, threads)?;
        let kinds = || regions.iter().map(|region| region.choice.kind);
        if !is_last && !framing::allows(Form::Nested, bytes.len(), kinds()) {
            return Err(Error::OutputLimit { limit: framing::max_regions(bytes.len()) as u64 });
        }
        // Every general coder but context mixing passes over long repeats itself.
        let is_pointless =
            kinds().all(|kind| kind.is_general() || (kind.is_copy() && effort != Effort::Best));
        if is_last && (is_pointless || !framing::allows(Form::Flat, bytes.len(), kinds())) {
            regions = [Region::new(bytes.len(), Choice::general())].into();
        }
        layers.push(Layer { bytes, regions });
        if is_last {
            return Ok(layers);
        }
        bytes = contents.into();
        pieces = inner_pieces;
    }
}

fn region_of(opened: &mut Opened<'_>) -> Region {
    let link = Link { lead_len: opened.lead_len(), continues_series: opened.continues_series };
    Region {
        inner_len: opened.contents.len(),
        stream: core::mem::take(&mut opened.unwrapped.record),
        extent: opened.unwrapped.extent,
        details: opened.details.take(),
        ..Region::new(opened.range.len(), Choice::new(opened.kind, link.to_argument()))
    }
}

/// The regions of a layer, given those of its `wrappers` and where they start.
fn regions_of(
    layer: &[u8],
    pieces: &[Piece],
    wrappers: Vec<(usize, Region)>,
    effort: Effort,
    threads: Threads,
) -> Result<Vec<Region>> {
    let gaps = gaps(pieces, &wrappers)?;
    let is_planned = gaps.iter().map(|gap| gap.range.len()).sum::<usize>() >= MIN_PLANNED_LEN;
    let repeats = if is_planned { long_repeats(layer)? } else { Vec::new() };
    let stretches = if is_planned { candidates::find(layer, &gaps, &repeats)? } else { Vec::new() };
    let verdicts = trial::judge(layer, &stretches, &repeats, effort, threads)?;

    // Whatever lies between the wrappers and the leaves is general.
    let leaves =
        verdicts.into_iter().map(|(range, choice)| (range.start, Region::new(range.len(), choice)));
    let mut special = collect(leaves.chain(wrappers))?;
    special.sort_unstable_by_key(|&(start, _)| start);
    let spared = if effort == Effort::Best { &repeats[..] } else { &[] };
    let mut list = Vec::new();
    let mut end = 0;
    for (start, region) in special {
        regions::add_with_copies(&mut list, end..start, spared)?;
        end = start + region.len;
        match region.choice.kind.wrapper() {
            Some(_) => push(&mut list, region)?,
            None => regions::add(&mut list, region.len, &region.choice)?,
        }
    }
    regions::add_with_copies(&mut list, end..layer.len(), spared)?;
    regions::cut_long(list)
}

/// What `wrappers` leave of `pieces`.
fn gaps(pieces: &[Piece], wrappers: &[(usize, Region)]) -> Result<Vec<Piece>> {
    let mut gaps = Vec::new();
    let mut wrappers = wrappers.iter().peekable();
    for &Piece { ref range, hint } in pieces {
        let mut from = range.start;
        while let Some((start, region)) = wrappers.next_if(|(start, _)| *start < range.end) {
            push(&mut gaps, Piece { range: from..*start, hint })?;
            from = start + region.len;
        }
        push(&mut gaps, Piece { range: from..range.end, hint })?;
    }
    gaps.retain(|gap| !gap.range.is_empty());
    Ok(gaps)
}

fn long_repeats(layer: &[u8]) -> Result<Vec<Repeat>> {
    collect(Repeats::find(layer)?.list().iter().scan(0, |end, repeat| {
        *end += repeat.gap + repeat.len;
        Some(Repeat { range: *end - repeat.len..*end, distance: repeat.distance })
    }))
}

#[test]
fn context_mixing_is_spared_the_long_repeats() -> Result<()> {
    let block = codec::contract::samples::text(20_000).repeat(20);
    let outline = |effort| -> Result<Vec<_>> {
        let layers = plan(&block, 0, &Auto::new(effort))?;
        Ok(layers[0].regions.iter().map(|region| (region.choice.kind.name, region.len)).collect())
    };
    assert_eq!(outline(Effort::Best)?, [("general", 20_000), ("copy", 380_000)]);
    assert_eq!(outline(Effort::Normal)?, [("general", 400_000)]);
    Ok(())
}
