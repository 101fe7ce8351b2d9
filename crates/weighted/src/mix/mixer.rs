//! The learnt predictor: the counters that model each decision, and the contexts that select the
//! mixer's weights. All its tables take 0.8 MB, and a decision touches at most eight weights.

use alloc::boxed::Box;

use codec::memory::boxed;

use super::binarization::Predictor;
use super::context::ContextState;
use super::counter::{BitHistory, Counter};
use super::logistic::{self, Weight};
use super::tuning::{BEST, branch, repeat};
use crate::Result;

/// The models for whether the last byte repeats, and then the weights, named for their contexts.
struct Repeats {
    histories: [BitHistory; 256],
    counters: [Counter<4>; 256],
    overall: Counter<5>,

    by_byte: [[Weight; 2]; 256],
    by_frequency: [[Weight; 16]; 64],
    by_rank: [[Weight; 64]; 8],
    by_history: [Weight; 256],
    bias: Weight,
    by_counter: [[Weight; 32]; 16],
    by_overall: [[Weight; 32]; 16],
}

/// The same for the tree's branches.
struct Branches {
    histories: [BitHistory; 256],
    counters: [Counter<4>; 256],

    by_next: [Weight; 256],
    by_recency: [[Weight; 16]; 256],
    by_counter: [Weight; 256],
    by_next_but_one: [Weight; 256],
    by_node: [[Weight; 8]; 256],
    by_history: [Weight; 256],
    by_run: [[Weight; 256]; 16],
}

/// What follows one byte's runs.
#[derive(Clone)]
struct Next {
    by_node: [Weight; 256],
    counters: [Counter<3>; 256],
}

/// What follows the run after those.
#[derive(Clone)]
struct NextButOne {
    repeats: [Weight; 256],
    counters: [Counter<4>; 256],
}

pub(super) struct Mixer<const INPUTS: usize> {
    repeats: Box<Repeats>,
    branches: Box<Branches>,
    next: Box<[Next; 256]>,
    next_but_one: Box<[NextButOne; 256]>,
}

impl<const INPUTS: usize> Predictor for Mixer<INPUTS> {
    fn new() -> Result<Self> {
        const NONE: Weight = Weight::NONE;
        Ok(Self {
            repeats: Box::new(Repeats {
                histories: [BitHistory::MIXED; _],
                counters: [Counter::EVEN; _],
                overall: Counter::EVEN,
                by_byte: [[Weight::EVEN; _]; _],
                by_frequency: [[NONE; _]; _],
                by_rank: [[NONE; _]; _],
                by_history: Weight::stretching(repeat::HISTORY.trust),
                bias: NONE,
                by_counter: [Weight::stretching(repeat::COUNTER.trust); _],
                by_overall: [Weight::stretching(repeat::OVERALL.trust); _],
            }),
            branches: Box::new(Branches {
                histories: [BitHistory::MIXED; _],
                counters: [Counter::EVEN; _],
                by_next: Weight::stretching(branch::NEXT.trust),
                by_recency: [Weight::stretching(branch::RECENCY.trust); _],
                by_counter: Weight::stretching(branch::COUNTER.trust),
                by_next_but_one: Weight::stretching(branch::NEXT_BUT_ONE.trust),
                by_node: [[NONE; _]; _],
                by_history: Weight::stretching(branch::HISTORY.trust),
                by_run: [[NONE; _]; _],
            }),
            next: boxed(Next { by_node: [Weight::EVEN; _], counters: [Counter::EVEN; _] })?,
            next_but_one: boxed(NextButOne { repeats: [NONE; _], counters: [Counter::EVEN; _] })?,
        })
    }

    #[inline(always)]
    fn repeats(
        &mut self,
        state: &ContextState,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let tables = &mut *self.repeats;
        let last = state.last();
        let run = state.run_class();
        let history = &mut tables.histories[last];
        let counter = &mut tables.counters[last];
        let repeats = logistic::code::<INPUTS, BEST>(
            [
                (&mut tables.by_byte[last][state.history % 2], repeat::BYTE.rate(INPUTS)),
                (
                    &mut tables.by_frequency[state.frequency % 64][run],
                    repeat::FREQUENCY.rate(INPUTS),
                ),
                (
                    &mut tables.by_rank[state.rank % 8][state.history % 64],
                    repeat::RANK.rate(INPUTS),
                ),
                (&mut tables.by_history[history.level(8)], repeat::HISTORY.rate(INPUTS)),
                (&mut tables.bias, repeat::BIAS.rate(INPUTS)),
                (&mut tables.by_counter[run][counter.level(5)], repeat::COUNTER.rate(INPUTS)),
                (
                    &mut tables.by_overall[run][tables.overall.level(5)],
                    repeat::OVERALL.rate(INPUTS),
                ),
                (
                    &mut self.next_but_one[state.before()].repeats[last],
                    repeat::BYTE_PAIR.rate(INPUTS),
                ),
            ],
            code_bit,
        )?;
        history.update(repeats);
        if INPUTS == BEST {
            counter.update(repeats);
            tables.overall.update(repeats);
        }
        Ok(repeats)
    }

    #[inline(always)]
    fn branch(
        &mut self,
        state: &ContextState,
        node: usize,
        recency: usize,
        code_bit: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let tables = &mut *self.branches;
        let next = &mut self.next[state.last()];
        let history = &mut tables.histories[node];
        let counter = &mut tables.counters[node];
        let next_but_one = &mut self.next_but_one[state.before()].counters[node];
        let bit = logistic::code::<INPUTS, BEST>(
            [
                (&mut next.by_node[node], branch::BYTE_AND_NODE.rate(INPUTS)),
                (&mut tables.by_next[next.counters[node].level(8)], branch::NEXT.rate(INPUTS)),
                (&mut tables.by_recency[recency][history.level(4)], branch::RECENCY.rate(INPUTS)),
                (&mut tables.by_counter[counter.level(8)], branch::COUNTER.rate(INPUTS)),
                (
                    &mut tables.by_next_but_one[next_but_one.level(8)],
                    branch::NEXT_BUT_ONE.rate(INPUTS),
                ),
                (&mut tables.by_node[node][history.level(3)], branch::NODE.rate(INPUTS)),
                (&mut tables.by_history[history.level(8)], branch::HISTORY.rate(INPUTS)),
                (&mut tables.by_run[state.run_class()][recency], branch::RUN.rate(INPUTS)),
            ],
            code_bit,
        )?;
        history.update(bit);
        counter.update(bit);
        next.counters[node].update(bit);
        next_but_one.update(bit);
        Ok(bit)
    }
}
