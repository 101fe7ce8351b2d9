//! Deciding by trying: a sample of a candidate is coded in each way that a kind proposes for it.
//!
//! A sample flatters the special coders. The general one gains more from length, and from the regions that share its
//! pool. So a special coder must win by a margin, and must make up for the candidate's long repeats, which no sample shows.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use codec::memory::{collect, extend, filled, push};

use super::candidates::{self, Repeat, Stretch};
use crate::budget::Budget;
use crate::coders::general::General;
use crate::content::{Candidate, Class, is_flat};
use crate::encode::Encoder;
use crate::kinds::{COPY, KINDS};
use crate::plan::Choice;
use crate::{Effort, Result, Threads};

/// A sample is this share of its candidate, within these bounds, in so many slices.
const SHARE: usize = 48;
const MIN_SAMPLE: usize = 24 << 10;
const MAX_SAMPLE: usize = 72 << 10;
const SLICES: usize = 3;
/// In percent of what would just win. A close call is tried again, on a sample that is so many times as large.
const CLOSE_CALL: Range<usize> = 94..106;
const RETRIAL: usize = 4;
/// The first samples of all candidates together are at most this share of the layer, and the least sample a few times.
const BUDGET_SHARE: usize = 16;
const MIN_TRIALS: usize = 4;
/// Beyond that, the first with each model is still tried, until the samples are about this share of what the layer can
/// afford to search.
const MODELS_SHARE: usize = 16;
/// The longest alignment of machine code. Slices keep it unless a model has a period of its own.
const WORD: usize = 4;

/// What the kinds propose for a stretch, the likeliest first.
fn proposals(
    layer: &[u8],
    stretch: &Stretch,
    effort: Effort,
    budget: Budget,
) -> Result<Vec<Choice>> {
    let Stretch { range, class, .. } = stretch;
    let candidate = Candidate {
        bytes: &layer[range.clone()],
        start: range.start,
        class,
        effort,
        budget: budget.of(range.len()),
    };
    let mut ranked = Vec::new();
    for &kind in KINDS {
        if let Some(leaf) = kind.leaf()
            && let Some(proposal) = (leaf.propose)(&candidate)?
        {
            ranked.push((
                proposal.rank,
                Choice { kind, argument: proposal.argument, model: proposal.model },
            ));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    Ok(ranked.into_iter().map(|(_, choice)| choice).collect())
}

/// The part of a stretch that `choice` can take. The rest goes to the general coder.
fn part_for(layer: &[u8], stretch: &Stretch, choice: &Choice) -> Range<usize> {
    let Range { start, end } = stretch.range;
    if let (&Class::Code { origin, .. }, Some(alignment)) =
        (&stretch.class, choice.kind.alignment())
    {
        // Instructions keep their alignment in their pool.
        let first = end.min(start + origin.wrapping_sub(start) % alignment.len());
        return first..end - (end - first) % alignment.len();
    }
    let part = choice.model.as_ref().and_then(|model| model.part(&layer[start..end]));
    part.map_or(start..end, |part| start + part.start..start + part.end)
}

/// The best of a stretch's proposals.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    pub(super) index: usize,
    /// Its size, in percent of what would just win.
    pub(super) percent: usize,
}

struct Trial<'a> {
    bytes: &'a [u8],
    /// The percentage of it that is no long repeat.
    fresh_percent: usize,
    encoder: Encoder,
    threads: Threads,
}

impl Trial<'_> {
    /// Slices that keep every choice's period, if they can, and are long enough for each model to learn from.
    fn sample(&self, choices: &[Choice], len: usize) -> Result<Vec<u8>> {
        let models = || choices.iter().map(|choice| choice.model.as_deref());
        let common = |period: usize, other: usize| {
            let mut multiples = (1..=other.min(MIN_SAMPLE / period)).map(|times| times * period);
            multiples.find(|multiple| multiple % other == 0).unwrap_or(period.max(other))
        };
        let period = models()
            .map(|model| model.and_then(|model| model.period()).unwrap_or(WORD))
            .fold(1, common);
        let min_periods = models().flatten().map(|model| model.min_periods()).fold(1, usize::max);
        let slice_len = (len / SLICES).div_ceil(period).max(min_periods) * period;
        let Some(spare) = self.bytes.len().checked_sub(SLICES * slice_len) else {
            return collect(self.bytes.iter().copied());
        };
        // Records of several lines would slip out of step from one slice to the next, so they get one long slice.
        if models().flatten().any(|model| model.line_period() > 1) {
            return collect(self.bytes[spare / 2..][..SLICES * slice_len].iter().copied());
        }
        let mut sample = Vec::new();
        for slice in 0..SLICES {
            let start =
                slice * slice_len + spare / (2 * SLICES) * (2 * slice + 1) / period * period;
            extend(&mut sample, &self.bytes[start..][..slice_len])?;
        }
        Ok(sample)
    }

    fn run(&self, choices: &[Choice], len: usize) -> Result<Outcome> {
        let sample = self.sample(choices, len)?;
        let encoder = Encoder {
            budget: self.encoder.budget.for_sample(sample.len(), self.bytes.len()),
            ..self.encoder
        };
        // The first proposal most often wins, so it is coded beside the general coder.
        let mut sizes = [0; 2];
        let firsts = [Choice::general(), choices[0].clone()];
        self.threads.try_for_each(firsts.into_iter().zip(&mut sizes), |(choice, size)| {
            encoder.size(&sample, choice).map(|found| *size = found as u64)
        })?;
        let [general, first] = sizes;
        // What makes a model trim its bytes, such as padding, flatters every coder. Then no win is a clear one.
        let tries_all = choices
            .iter()
            .flat_map(|choice| &choice.model)
            .any(|model| model.part(&sample).is_some());
        let mut best = Outcome { index: 0, percent: usize::MAX };
        for (index, choice) in choices.iter().enumerate() {
            let Some(leaf) = choice.kind.leaf() else { continue };
            // A pool's coder finds the long repeats too.
            let fresh_percent =
                if choice.kind.pooled().is_some() { 100 } else { self.fresh_percent };
            let needed = general * (leaf.max_percent * fresh_percent) as u64;
            let size =
                if index == 0 { first } else { encoder.size(&sample, choice.clone())? as u64 };
            let percent = (size * 100u64.pow(3) / needed.max(1)) as usize;
            best =
                core::cmp::min_by_key(best, Outcome { index, percent }, |outcome| outcome.percent);
            if percent < leaf.clear_win && !tries_all {
                break;
            }
        }
        Ok(best)
    }

    fn decide(&self, choices: &[Choice]) -> Result<Outcome> {
        if is_for_speed(&choices[0]) {
            return self.run(choices, MIN_SAMPLE);
        }
        let len = first_sample_len(self.bytes.len());
        let Outcome { index, mut percent } = self.run(choices, len)?;
        if CLOSE_CALL.contains(&percent)
            && self.bytes.len() >= RETRIAL * RETRIAL * len / 2
            && !choices[index].kind.is_unfiltered_pool()
        {
            percent = self.run(&choices[index..=index], RETRIAL * len)?.percent;
        }
        Ok(Outcome { index, percent })
    }
}

fn is_for_speed(choice: &Choice) -> bool {
    choice.model.as_ref().is_some_and(|model| model.is_for_speed())
}

fn first_sample_len(len: usize) -> usize {
    (len / SHARE).clamp(MIN_SAMPLE, MAX_SAMPLE).min(len)
}

/// The percentage of `range` that is not in a repeat from further back than a sample sees.
fn fresh_percent(layer: &[u8], range: &Range<usize>, repeats: &[Repeat]) -> usize {
    let is_far = |repeat: &Repeat| {
        repeat.distance > MIN_SAMPLE / SLICES && !is_flat(&layer[repeat.range.clone()])
    };
    let repeated: usize = candidates::within(repeats, range.clone())
        .filter(is_far)
        .map(|repeat| repeat.range.len())
        .sum();
    100 - (100 * repeated as u64 / range.len().max(1) as u64) as usize
}

type Likeness = fn(&Choice, &Choice) -> bool;

fn are_of_one_kind(first: &Choice, second: &Choice) -> bool {
    first.kind == second.kind
}

fn have_like_models(first: &Choice, second: &Choice) -> bool {
    let models = first.model.as_deref().zip(second.model.as_deref());
    first.kind == second.kind && models.is_none_or(|(first, second)| first.resembles(second))
}

/// The stretches that are tried, from the largest, as far as the time allows.
fn choose_tried(
    layer_len: usize,
    stretches: &[Stretch],
    proposed: &[Vec<Choice>],
    budget: Budget,
) -> Result<Vec<usize>> {
    let mut order = collect((0..stretches.len()).filter(|&index| !proposed[index].is_empty()))?;
    order.sort_unstable_by_key(|&index| (Reverse(stretches[index].range.len()), index));
    let max_models = MIN_TRIALS as u64 + budget.of(layer_len) / (MODELS_SHARE * MIN_SAMPLE) as u64;
    let mut room = Some(layer_len / BUDGET_SHARE + MIN_TRIALS * MIN_SAMPLE);
    let mut tried: Vec<usize> = Vec::new();
    for index in order {
        // Machine code, noise and weights are recognised surely enough for one trial to speak for all.
        let is_sure = matches!(stretches[index].class, Class::Code { .. })
            || is_for_speed(&proposed[index][0]);
        if !is_sure {
            room = room
                .and_then(|room| room.checked_sub(first_sample_len(stretches[index].range.len())));
        }
        let likeness: Likeness =
            if (tried.len() as u64) < max_models { have_like_models } else { are_of_one_kind };
        if (room.is_some() && !is_sure)
            || !tried.iter().any(|&other| likeness(&proposed[other][0], &proposed[index][0]))
        {
            push(&mut tried, index)?;
        }
    }
    Ok(tried)
}

/// The parts of `stretches` that do not go to the general coder, each with its choice. The largest are tried, and any other
/// follows the verdict on one that is like it.
pub(super) fn judge(
    layer: &[u8],
    stretches: &[Stretch],
    repeats: &[Repeat],
    effort: Effort,
    threads: Threads,
) -> Result<Vec<(Range<usize>, Choice)>> {
    let budget = Budget::new(effort, layer.len());
    let mut proposed = filled(Vec::new(), stretches.len())?;
    threads.try_for_each(stretches.iter().zip(&mut proposed), |(stretch, choices)| {
        proposals(layer, stretch, effort, budget).map(|found| *choices = found)
    })?;
    let tried = choose_tried(layer.len(), stretches, &proposed, budget)?;
    let mut outcomes = filled(Outcome::default(), tried.len())?;
    threads.try_for_each(tried.iter().zip(&mut outcomes), |(&index, outcome)| {
        let stretch = &stretches[index];
        let parts = proposed[index].iter().map(|choice| part_for(layer, stretch, choice));
        let trial = Trial {
            bytes: &layer[parts.min_by_key(Range::len).unwrap_or_default()],
            // An image's long repeats are its flat rows, which its models get for next to nothing too.
            fresh_percent: if let Class::Image(_) = stretch.class {
                100
            } else {
                fresh_percent(layer, &stretch.range, repeats)
            },
            encoder: Encoder {
                general: General::of(effort),
                budget,
                threads: Threads::ONE,
                max_extent: 0,
                is_trial: true,
            },
            threads: Threads::new(threads.get() / tried.len()),
        };
        trial.decide(&proposed[index]).map(|found| *outcome = found)
    })?;
    // What hardly wins on its own is better left with a larger neighbour of its kind that lost, whose statistics it shares.
    let has_lost_beside = |index: usize, winner: &Choice| {
        tried.iter().zip(&outcomes).any(|(&other, outcome)| {
            other.abs_diff(index) == 1
                && outcome.percent >= 100
                && stretches[other].range.len() > stretches[index].range.len()
                && proposed[other].iter().any(|choice| are_of_one_kind(choice, winner))
        })
    };
    let verdicts = collect(tried.iter().zip(&outcomes).map(|(&index, &outcome)| {
        let winner = &proposed[index][outcome.index];
        let is_close = CLOSE_CALL.contains(&outcome.percent);
        (outcome.percent < 100 && !(is_close && has_lost_beside(index, winner))).then_some(winner)
    }))?;

    // The smallest that was tried is the most like it. Failing one with a like model, any of its kind will do.
    let by_precedent =
        |index: usize, likeness: Likeness| {
            let first = proposed[index].first()?;
            let (_, verdict) = tried
                .iter()
                .zip(&verdicts)
                .rev()
                .find(|&(&other, _)| likeness(&proposed[other][0], first))?;
            Some(verdict.and_then(|verdict| {
                proposed[index].iter().find(|choice| likeness(choice, verdict))
            }))
        };
    let mut winners = collect((0..stretches.len()).map(|index| {
        by_precedent(index, have_like_models)
            .or_else(|| by_precedent(index, are_of_one_kind))
            .flatten()
    }))?;
    tried.iter().zip(&verdicts).for_each(|(&index, &verdict)| winners[index] = verdict);
    super::binary::settle(stretches, &proposed, tried.iter().copied().zip(outcomes), &mut winners)?;

    let chosen =
        stretches.iter().zip(winners).filter_map(|(stretch, winner)| match stretch.distance {
            Some(distance) => Some((stretch.range.clone(), Choice::new(&COPY, distance as u64))),
            None => winner.map(|choice| (part_for(layer, stretch, choice), choice.clone())),
        });
    collect(chosen.filter(|(range, _)| !range.is_empty()))
}
