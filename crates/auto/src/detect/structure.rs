//! Looking closer: at text for tables and numbers, and at binary data for a period.
//!
//! A run is probed at intervals, and neighbouring probes that agree make one candidate. Its borders need not be exact,
//! since every coder takes stray bytes.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{collect, try_collect};
use tables::table::Shape;

use crate::Result;
use crate::content::{Class, has_many_digits, is_flat, middle};
use crate::floats::Values;

/// The bytes between two probes, and those that a probe reads.
const INTERVAL: usize = 32 << 10;
const PROBE_LEN: usize = 8 << 10;

/// Takes a candidate.
type Found<'a> = &'a mut dyn FnMut(Range<usize>, Class) -> Result<()>;

/// Probes `range`, and reports its runs of one class. A run shorter than `min_run` probes is outvoted if a longer one is
/// next to it.
fn survey(
    layer: &[u8],
    range: Range<usize>,
    min_run: usize,
    probe: impl Fn(&[u8]) -> Result<Option<Class>>,
    found: Found<'_>,
) -> Result<()> {
    let step = codec::parts::even_len(range.len(), INTERVAL);
    let probes = layer[range.clone()].chunks(step).map(|part| middle(part, PROBE_LEN));
    let mut seen = try_collect(probes.map(probe))?;
    // A probe with no opinion goes with the last that had one.
    let mut last = seen.iter().flatten().next().cloned().unwrap_or(Class::Plain);
    let classes = collect(seen.drain(..).map(|class| {
        last = class.unwrap_or_else(|| last.clone());
        last.clone()
    }))?;
    let runs: Vec<_> = collect(classes.chunk_by(Class::eq))?;
    let is_long = |run: &&&[Class]| run.len() >= min_run;
    // With no long run, the commonest class of the first few stands for all.
    let first_few = &classes[..classes.len().min(INTERVAL >> 10)];
    let commonest = first_few
        .iter()
        .max_by_key(|&class| first_few.iter().filter(|&other| other == class).count());
    let Some(mut current) = runs.iter().find(is_long).map(|run| &run[0]).or(commonest) else {
        return Ok(());
    };
    let mut start = range.start;
    let mut end = range.start;
    for run in &runs {
        if is_long(&run) && run[0] != *current {
            found(core::mem::replace(&mut start, end)..end, current.clone())?;
            current = &run[0];
        }
        end += run.len() * step;
    }
    found(start..range.end, current.clone())
}

pub(super) fn of_text(layer: &[u8], range: Range<usize>, found: Found<'_>) -> Result<()> {
    let probe = |text: &[u8]| {
        Ok(Some(match Shape::of_text(text)?.into_iter().next() {
            None if !has_many_digits(text) => Class::Plain,
            shape => Class::Text(shape),
        }))
    };
    if range.len() < PROBE_LEN {
        found(range, Class::Plain)
    } else {
        survey(layer, range, 3, probe, found)
    }
}

/// The percentage of bytes that differ a little from the one `distance` before. By chance it is nine.
fn smoothness(bytes: &[u8], distance: usize) -> usize {
    const MAX_STEP: u8 = 12;

    let pairs = bytes.iter().zip(&bytes[distance..]);
    100 * pairs.map(|(a, b)| u32::from(a.abs_diff(*b).wrapping_sub(1) < MAX_STEP)).sum::<u32>()
        as usize
        / bytes.len()
}

/// What a probe of binary data shows, unless it is flat.
fn probe_binary(bytes: &[u8]) -> Option<Class> {
    /// The frame of a stereo recording or a colour image.
    const MAX_FRAME_LEN: usize = 6;
    /// Data that is this smooth is an array, even if its rows look like records; and this smooth, if they do not.
    const VERY_SMOOTH: usize = 45;
    const SMOOTH: usize = 30;

    if is_flat(bytes) {
        return None;
    }
    let smoothest =
        (1..=MAX_FRAME_LEN).map(|distance| smoothness(bytes, distance)).max().unwrap_or(0);
    if smoothest < SMOOTH
        && let Some(values) = Values::find(bytes).filter(|values| values.are_unordered(bytes))
    {
        return Some(Class::Floats(values.width.len()));
    }
    let roughness = |&distance: &usize| {
        bytes.iter().zip(&bytes[distance..]).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>()
    };
    let array =
        || {
            Class::Array((1..=MAX_FRAME_LEN).min_by_key(roughness).map_or(1, |frame| {
                [2, 3].into_iter().find(|prime| frame % prime == 0).unwrap_or(1)
            }))
        };
    Some(match (smoothest < VERY_SMOOTH).then(|| Shape::record_len(bytes)).flatten() {
        Some(len) if len > MAX_FRAME_LEN => Class::Records(len),
        None if smoothest < SMOOTH => Class::Binary,
        _ => array(),
    })
}

pub(super) fn of_binary(layer: &[u8], range: Range<usize>, found: Found<'_>) -> Result<()> {
    let probe = |bytes: &[u8]| Ok(probe_binary(bytes));
    if range.len() < PROBE_LEN {
        found(range, Class::Plain)
    } else {
        survey(layer, range, 2, probe, found)
    }
}
