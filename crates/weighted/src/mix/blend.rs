//! The learnt predictor: the contexts that vote on each question, and the pace at which each learns.

use alloc::boxed::Box;

use codec::memory::boxed;

use super::estimate::{Estimate, History};
use super::logistic::{self, Vote};
use super::past::Past;
use super::questions::Predictor;
use crate::Result;

/// The votes that `normal` takes on each question: the first so many of each list.
pub(super) const NORMAL: usize = 5;
pub(super) const BEST: usize = 8;

/// The models for "does the last byte repeat?", and then its votes, named for their contexts.
struct Repeats {
    histories: [History; 256],
    estimates: [Estimate<4>; 256],
    overall: Estimate<5>,

    by_byte: [[Vote; 2]; 256],
    by_frequency: [[Vote; 16]; 64],
    by_rank: [[Vote; 64]; 8],
    by_history: [Vote; 256],
    lately: Vote,
    by_estimate: [[Vote; 32]; 16],
    by_overall: [[Vote; 32]; 16],
}

/// The same for the tree's questions.
struct Branches {
    histories: [History; 256],
    estimates: [Estimate<4>; 256],

    by_next: [Vote; 256],
    by_recency: [[Vote; 16]; 256],
    by_estimate: [Vote; 256],
    by_next_but_one: [Vote; 256],
    by_node: [[Vote; 8]; 256],
    by_history: [Vote; 256],
    by_run: [[Vote; 256]; 16],
}

/// What follows one byte's runs.
#[derive(Clone)]
struct Next {
    by_node: [Vote; 256],
    estimates: [Estimate<3>; 256],
}

/// What follows the run after those.
#[derive(Clone)]
struct NextButOne {
    repeats: [Vote; 256],
    estimates: [Estimate<4>; 256],
}

pub(super) struct Blend<const VOTES: usize> {
    repeats: Box<Repeats>,
    branches: Box<Branches>,
    next: Box<[Next; 256]>,
    next_but_one: Box<[NextButOne; 256]>,
}

impl<const VOTES: usize> Blend<VOTES> {
    /// With more votes to share the work, some should learn more slowly.
    const fn pace(normal: i32, best: i32) -> i32 {
        if VOTES == BEST { best } else { normal }
    }
}

impl<const VOTES: usize> Predictor for Blend<VOTES> {
    fn new() -> Result<Self> {
        const NONE: Vote = Vote::NONE;
        Ok(Self {
            repeats: Box::new(Repeats {
                histories: [History::MIXED; _],
                estimates: [Estimate::EVEN; _],
                overall: Estimate::EVEN,
                by_byte: [[Vote::EVEN; _]; _],
                by_frequency: [[NONE; _]; _],
                by_rank: [[NONE; _]; _],
                by_history: Vote::trusting(16),
                lately: NONE,
                by_estimate: [Vote::trusting(20); _],
                by_overall: [Vote::trusting(16); _],
            }),
            branches: Box::new(Branches {
                histories: [History::MIXED; _],
                estimates: [Estimate::EVEN; _],
                by_next: Vote::trusting(24),
                by_recency: [Vote::trusting(12); _],
                by_estimate: Vote::trusting(28),
                by_next_but_one: Vote::trusting(24),
                by_node: [[NONE; _]; _],
                by_history: Vote::trusting(8),
                by_run: [[NONE; _]; _],
            }),
            next: boxed(Next { by_node: [Vote::EVEN; _], estimates: [Estimate::EVEN; _] })?,
            next_but_one: boxed(NextButOne { repeats: [NONE; _], estimates: [Estimate::EVEN; _] })?,
        })
    }

    #[inline(always)]
    fn repeats(&mut self, past: &Past, ask: impl FnOnce(u16) -> Result<bool>) -> Result<bool> {
        let (votes, last, run) = (&mut *self.repeats, past.last(), past.run_class());
        let (history, estimate) = (&mut votes.histories[last], &mut votes.estimates[last]);
        let repeats = logistic::code::<VOTES, BEST>(
            [
                (&mut votes.by_byte[last][past.history % 2], Self::pace(16, 8)),
                (&mut votes.by_frequency[past.frequency % 64][run], Self::pace(12, 8)),
                (&mut votes.by_rank[past.rank % 8][past.history % 64], Self::pace(6, 4)),
                (&mut votes.by_history[history.level(8)], 4),
                (&mut votes.lately, Self::pace(12, 3)),
                (&mut votes.by_estimate[run][estimate.level(5)], 2),
                (&mut votes.by_overall[run][votes.overall.level(5)], 1),
                (&mut self.next_but_one[past.before()].repeats[last], 3),
            ],
            ask,
        )?;
        history.learn(repeats);
        if VOTES == BEST {
            estimate.learn(repeats);
            votes.overall.learn(repeats);
        }
        Ok(repeats)
    }

    #[inline(always)]
    fn branch(
        &mut self,
        past: &Past,
        node: usize,
        recency: usize,
        ask: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let (votes, next) = (&mut *self.branches, &mut self.next[past.last()]);
        let (history, estimate) = (&mut votes.histories[node], &mut votes.estimates[node]);
        let next_but_one = &mut self.next_but_one[past.before()].estimates[node];
        let bit = logistic::code::<VOTES, BEST>(
            [
                (&mut next.by_node[node], 12),
                (&mut votes.by_next[next.estimates[node].level(8)], 2),
                (&mut votes.by_recency[recency][history.level(4)], Self::pace(12, 4)),
                (&mut votes.by_estimate[estimate.level(8)], 1),
                (&mut votes.by_next_but_one[next_but_one.level(8)], 1),
                (&mut votes.by_node[node][history.level(3)], 8),
                (&mut votes.by_history[history.level(8)], 2),
                (&mut votes.by_run[past.run_class()][recency], 3),
            ],
            ask,
        )?;
        history.learn(bit);
        estimate.learn(bit);
        next.estimates[node].learn(bit);
        next_but_one.learn(bit);
        Ok(bit)
    }
}
