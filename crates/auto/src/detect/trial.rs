//! Deciding by trying: a sample of a candidate is coded in each way that is suggested for it.
//!
//! A sample flatters the special coders. The general one gains more from length, and from the regions that share its
//! pool. So a special coder must win by a margin, and must make up for the candidate's long repeats, which no sample shows.

use alloc::vec::Vec;
use core::mem::discriminant;
use core::ops::Range;

use codec::memory::{collect, extend, filled};
use samples::Layout;
use tables::table::Shape;

use super::structure::{Hunch, has_many_digits};
use super::{Candidate, no_plan};
use crate::budget::Budget;
use crate::encode::Coded;
use crate::plan::{Coding, Region};
use crate::{Effort, Result, Threads};

/// A sample is this share of its candidate, within these bounds, in so many slices.
const SHARE: usize = 48;
const MIN_SAMPLE: usize = 24 << 10;
const MAX_SAMPLE: usize = 96 << 10;
const SLICES: usize = 3;
/// A close call is tried again on a sample that is this many times as large.
const RETRIAL: usize = 4;
/// The first samples of all candidates together are at most this share of the block, and the least sample a few times.
const BUDGET_SHARE: usize = 12;
const MIN_TRIALS: usize = 4;
/// Beyond that budget, the first of each kind is still tried, until the samples are about this share of
/// what the block can afford to search.
const KINDS_SHARE: usize = 16;

/// Whether `bytes` are a run, or a short pattern over and over, at least away from their ends.
pub(super) fn is_flat(bytes: &[u8]) -> bool {
    const MAX_PERIOD: usize = 8;

    let inner = &bytes[bytes.len() / 4..bytes.len() - bytes.len() / 4];
    (1..=MAX_PERIOD).any(|period| inner.starts_with(inner.get(period..).unwrap_or_default()))
}

/// The codings that are worth trying on a candidate.
fn suggestions(
    bytes: &[u8],
    candidate: &Candidate,
    effort: Effort,
    budget: Budget,
) -> Result<Vec<Coding>> {
    /// A longer period in an array is a row.
    const MAX_ARRAY_RECORD: usize = 64;
    const MIN_WIDE_ARRAY: usize = 128 << 10;
    /// Finding the fields takes about as long as so many bytes of text, for each byte of a record.
    const FIELD_SEARCH_COST: u64 = 600;
    /// Eight channels of 32 bits.
    const MAX_SOUND_FRAME: usize = 32;

    let records = |len: usize| {
        let is_affordable = budget.of(bytes.len()) >= FIELD_SEARCH_COST * len as u64;
        let shape = if is_affordable { Shape::of_records(bytes, len)? } else { None };
        Ok::<_, crate::Error>(shape.map(Coding::Table))
    };
    let layout = || if effort.predicts_samples() { Layout::detect(bytes) } else { Ok(None) };
    let parsed = |coding| effort.parses().then_some(coding);
    let codings = match &candidate.hunch {
        Hunch::Nothing | Hunch::Copy { .. } => [None, None, None],
        Hunch::X86 => [Some(Coding::X86), None, None],
        Hunch::Arm64 { origin } => {
            let first_word =
                candidate.range.start.saturating_sub(*origin).div_ceil(byte_filters::arm64::WORD)
                    as u32;
            [Some(Coding::Arm64 { first_word }), None, None]
        }
        Hunch::Text(shape) => {
            let has_numbers = shape.is_none()
                || has_many_digits(&bytes[bytes.len() / 3..][..(bytes.len() / 3).min(MIN_SAMPLE)]);
            [shape.clone().map(Coding::Table), has_numbers.then_some(Coding::Numbers), None]
        }
        Hunch::Array(_) => {
            let middle = &bytes[bytes.len() / 2..];
            [
                layout()?.map(Coding::Samples),
                Shape::record_len(middle)
                    .filter(|&len| len <= MAX_ARRAY_RECORD)
                    .map_or(Ok(None), records)?,
                parsed(Coding::Binary),
            ]
        }
        &Hunch::Records(len) => {
            // A frame of many channels, or a short row. That is rare, and costs more to find than a small region can gain.
            // But the zero bytes of padded samples also make a frame look like a record.
            let is_wide = bytes.len() >= MIN_WIDE_ARRAY;
            let layout = if is_wide || len <= MAX_SOUND_FRAME { layout()? } else { None };
            let layout = layout.filter(|layout| is_wide || layout.padded_range(bytes).is_some());
            [records(len)?, layout.map(Coding::Samples), parsed(Coding::Binary)]
        }
        Hunch::Binary => [parsed(Coding::Binary), None, None],
    };
    Ok(codings.into_iter().flatten().collect())
}

/// The most that a coding's sample may take, in percent of the general coder's.
fn max_percent(coding: &Coding) -> usize {
    match coding {
        // Code gains more from length than block sorting does.
        Coding::X86 | Coding::Arm64 { .. } => 99,
        Coding::Samples(_) => 97,
        Coding::Table(_) | Coding::Numbers => 95,
        _ => 93,
    }
}

struct Trial<'a> {
    bytes: &'a [u8],
    /// The percentage of it that is no long repeat.
    fresh_percent: usize,
    effort: Effort,
    budget: Budget,
}

impl Trial<'_> {
    /// Slices that keep every coding's alignment, if they can, and hold a few rows of an image.
    fn sample(&self, codings: &[Coding], len: usize) -> Result<Vec<u8>> {
        const MIN_ROWS: usize = 8;

        let period_of = |coding: &Coding| match coding {
            Coding::Samples(layout) => layout.frame_len() * layout.row_len().unwrap_or(1),
            Coding::Table(shape) => shape.period(),
            _ => byte_filters::arm64::WORD,
        };
        let common = |period: usize, other: usize| {
            (1..=other.min(MIN_SAMPLE / period))
                .map(|times| times * period)
                .find(|multiple| multiple % other == 0)
                .unwrap_or(period.max(other))
        };
        let period = codings.iter().map(period_of).fold(1, common);
        let has_rows = codings
            .iter()
            .any(|coding| matches!(coding, Coding::Samples(layout) if layout.row_len().is_some()));
        let slice_len =
            (len / SLICES).div_ceil(period).max(if has_rows { MIN_ROWS } else { 1 }) * period;
        let bytes = self.bytes;
        let Some(spare) = bytes.len().checked_sub(SLICES * slice_len) else {
            return collect(bytes.iter().copied());
        };
        let mut sample = Vec::new();
        for slice in 0..SLICES {
            let start =
                slice * slice_len + spare / (2 * SLICES) * (2 * slice + 1) / period * period;
            extend(&mut sample, &bytes[start..][..slice_len])?;
        }
        Ok(sample)
    }

    /// The best of `codings`, and its size in percent of what it would have to be to win.
    fn run(&self, codings: &[Coding], len: usize) -> Result<(Coding, usize)> {
        let sample = self.sample(codings, len)?;
        let budget = self.budget.for_sample(sample.len(), self.bytes.len());
        let size = |regions| {
            Coded::new(&sample, regions, self.effort.general(), budget, Threads::ONE)?
                .stream_len(None)
                .map(|len| len as u64)
        };
        let general = size(no_plan(sample.len()))?;
        let mut best = (Coding::General, usize::MAX);
        let has_padding = codings.iter().any(|coding| matches!(coding, Coding::Samples(layout) if layout.padded_range(&sample).is_some()));
        for coding in codings {
            let fresh_percent = if coding.alignment().is_some() { 100 } else { self.fresh_percent };
            let needed = general * (max_percent(coding) * fresh_percent) as u64;
            let percent = (size([Region { len: sample.len(), coding: coding.clone() }].into())?
                * 1_000_000
                / needed.max(1)) as usize;
            best = core::cmp::min_by_key(best, (coding.clone(), percent), |(_, percent)| *percent);
            // The likeliest come first. A clear win is seldom bettered, nor is any win for samples.
            // But padding flatters a table.
            let enough = match coding {
                Coding::Samples(_) => CLOSE_CALL.start,
                _ if has_padding => 0,
                _ => CLEAR_WIN,
            };
            if percent < enough {
                break;
            }
        }
        Ok(best)
    }

    fn decide(&self, codings: &[Coding]) -> Result<Coding> {
        let len = first_sample_len(self.bytes.len());
        let (mut coding, mut percent) = self.run(codings, len)?;
        if CLOSE_CALL.contains(&percent) && self.bytes.len() >= RETRIAL * RETRIAL * len / 2 {
            (coding, percent) = self.run(&[coding], RETRIAL * len)?;
        }
        Ok(if percent < 100 { coding } else { Coding::General })
    }
}

/// In percent of what would just win.
const CLEAR_WIN: usize = 70;
const CLOSE_CALL: Range<usize> = 94..106;

fn first_sample_len(len: usize) -> usize {
    (len / SHARE).clamp(MIN_SAMPLE, MAX_SAMPLE).min(len)
}

/// The percentage of `range` that is not in a repeat from further back than a sample sees.
fn fresh_percent(block: &[u8], range: &Range<usize>, repeats: &[(Range<usize>, usize)]) -> usize {
    let first = repeats.partition_point(|(repeat, _)| repeat.end <= range.start);
    let inside = repeats[first..].iter().take_while(|(repeat, _)| repeat.start < range.end);
    let far = inside.filter(|(repeat, distance)| {
        *distance > MIN_SAMPLE / SLICES && !is_flat(&block[repeat.clone()])
    });
    let repeated: usize =
        far.map(|(repeat, _)| repeat.end.min(range.end) - repeat.start.max(range.start)).sum();
    100 - (100 * repeated as u64 / range.len().max(1) as u64) as usize
}

/// Whether two codings differ at most in their alignment.
fn are_alike(a: &Coding, b: &Coding) -> bool {
    match (a, b) {
        (Coding::Arm64 { .. }, Coding::Arm64 { .. }) => true,
        (Coding::Samples(a), Coding::Samples(b)) => {
            (a.sample(), a.channels()) == (b.sample(), b.channels())
        }
        _ => a == b,
    }
}

fn have_one_coder(a: &Coding, b: &Coding) -> bool {
    discriminant(a) == discriminant(b)
}

/// The coding of each candidate. The largest are tried, as far as the budget goes. Any other follows the verdict on one
/// that is like it.
pub(super) fn judge(
    block: &[u8],
    candidates: &[Candidate],
    repeats: &[(Range<usize>, usize)],
    effort: Effort,
    threads: Threads,
) -> Result<Vec<Coding>> {
    let search_budget = Budget::new(effort, block.len());
    let mut suggested = filled(Vec::new(), candidates.len())?;
    threads.try_for_each(candidates.iter().zip(&mut suggested), |(candidate, codings)| {
        suggestions(&block[candidate.range.clone()], candidate, effort, search_budget)
            .map(|found| *codings = found)
    })?;
    let mut order = collect((0..candidates.len()).filter(|&index| !suggested[index].is_empty()))?;
    order.sort_unstable_by_key(|&index| (core::cmp::Reverse(candidates[index].range.len()), index));
    let mut budget = block.len() / BUDGET_SHARE + MIN_TRIALS * MIN_SAMPLE;
    let mut tried: Vec<usize> = Vec::new();
    let mut untried = Vec::new();
    for index in order {
        // The first of its kind is tried in any case, as long as there are few kinds.
        let is_first = || {
            let has_room = tried.len()
                < MIN_TRIALS + search_budget.of(block.len()) as usize / KINDS_SHARE / MIN_SAMPLE;
            let matches = if has_room { are_alike } else { have_one_coder };
            !tried.iter().any(|&other| matches(&suggested[other][0], &suggested[index][0]))
        };
        let left = budget.checked_sub(first_sample_len(candidates[index].range.len()));
        budget = left.unwrap_or(0);
        let is_tried = left.is_some() || is_first();
        codec::memory::push(if is_tried { &mut tried } else { &mut untried }, index)?;
    }

    let mut verdicts = filled(Coding::General, tried.len())?;
    threads.try_for_each(tried.iter().zip(&mut verdicts), |(&index, verdict)| {
        let candidate = &candidates[index];
        let range = &candidate.range;
        let parts = suggested[index].iter().map(|coding| candidate.part_for(coding, block));
        let trial = Trial {
            bytes: &block[parts.min_by_key(Range::len).unwrap_or_default()],
            budget: search_budget,
            fresh_percent: fresh_percent(block, range, repeats),
            effort,
        };
        trial.decide(&suggested[index]).map(|coding| *verdict = coding)
    })?;

    let mut codings = collect(candidates.iter().map(|candidate| match candidate.hunch {
        Hunch::Copy { distance } => Coding::Copy { distance },
        _ => Coding::General,
    }))?;
    for index in untried {
        // The smallest that was tried is the most like it. Failing one that is alike, any table stands for another.
        let following = |matches: fn(&Coding, &Coding) -> bool| {
            let mut precedents = tried.iter().zip(&verdicts).rev();
            let (_, verdict) = precedents
                .find(|&(&other, _)| matches(&suggested[other][0], &suggested[index][0]))?;
            Some(suggested[index].iter().find(|coding| matches(coding, verdict)))
        };
        let coding = following(are_alike).or_else(|| following(have_one_coder)).flatten();
        codings[index] = coding.cloned().unwrap_or(Coding::General);
    }
    tried.iter().zip(verdicts).for_each(|(&index, verdict)| codings[index] = verdict);
    Ok(codings)
}
