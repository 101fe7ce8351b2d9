//! The near-optimal parser: a shortest path through the segment, as in Pavlov's LZMA.
//!
//! What a copy costs depends on the recent distances and on the run of literals before it. Each position keeps those of
//! its cheapest arrival only, which is why the path is not always the very best.
//!
//! That state makes it search forwards, where the parsers of DEFLATE and Xpress can price a token with no history.

use alloc::vec::Vec;
use core::ops::Range;

use codec::matching::common_prefix;
use codec::{cpu::accelerated, memory};
use lz_family::finders::{Links, Match, Reach, Trees};

use super::prices::Prices;
use super::recent::Recent;
use super::{Cursor, greedy};
use crate::format::{MIN_MATCH, Sequence};
use crate::pack::Packer;
use crate::{Effort, Result};

/// The trees take eight bytes for each position of their window.
const MAX_WINDOW: usize = (16 << 20) - 1;
/// Each step in a tree is a cache miss, and a long key keeps the trees shallow. Shorter matches pay only nearby, where
/// links find them.
const TREE_KEY: usize = 6;
const LINK_KEYS: [usize; 2] = [3, 4];
/// The most matches kept at a position. Beyond that, the longest replaces the last.
const MAX_MATCHES: usize = 6;
/// A match this long is taken whole, and nothing inside it is tried. That keeps the time linear.
const NICE_LENGTH: usize = 192;
/// The positions that are linked at once, well within the links' ring.
const SPAN: usize = 4 << 10;

/// The cheapest known way to a position. Its last step is a copy, or a literal if `length` is 0.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    /// It includes the price of the run so far.
    price: u32,
    length: u32,
    distance: u32,
}

/// What a path has come to, at a position that the search has passed.
#[derive(Clone, Copy, Debug, Default)]
struct State {
    run: u32,
    recent: Recent,
}

#[derive(Clone, Debug)]
pub(crate) struct Optimal {
    passes: usize,
    trees: Trees,
    nearest: [Links; LINK_KEYS.len()],
    /// Each position's lengths and distances, from the shortest, end at its entry of `ends`.
    matches: Vec<(u32, u32)>,
    ends: Vec<u32>,
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    /// The last segment's.
    prices: Option<Prices>,
    packer: Packer,
}

impl Optimal {
    pub(super) fn new(text: &[u8], effort: Effort) -> Result<Self> {
        /// The nodes of a tree that are visited for a position.
        const HIGH_DEPTH: u16 = 8;
        const BEST_DEPTH: u16 = 32;

        let is_best = effort == Effort::Best;
        let depth = if is_best { BEST_DEPTH } else { HIGH_DEPTH };
        // A second pass has the prices of the first.
        let passes = if is_best { 2 } else { 1 };
        let mut trees = Trees::with_key_len(
            Reach { window: MAX_WINDOW, depth, min_length: LINK_KEYS[1] },
            TREE_KEY,
        );
        trees.prepare(text)?;
        let mut nearest = LINK_KEYS.map(|_| Links::default());
        nearest
            .iter_mut()
            .zip(LINK_KEYS)
            .try_for_each(|(links, key_len)| links.restart(key_len, 0, text.len()))?;

        Ok(Self {
            passes,
            trees,
            nearest,
            matches: Vec::new(),
            ends: Vec::new(),
            arrivals: Vec::new(),
            states: Vec::new(),
            prices: None,
            packer: Packer::default(),
        })
    }

    pub(super) fn parse(
        &mut self,
        text: &[u8],
        segment: Range<usize>,
        sequences: &mut Vec<Sequence>,
    ) -> Result<()> {
        let plain = &text[segment.clone()];
        accelerated(
            #[inline(always)]
            || self.find_matches(text, segment.clone()),
        )?;
        let mut passes = self.passes;
        let mut prices = match self.prices.take() {
            Some(prices) => prices,
            None => {
                // A greedy parse gives the first prices, and one more pass makes up for it.
                let mut table = Vec::new();
                greedy::clear_double(&mut table, plain.len())?;
                greedy::parse_double(&mut table, Cursor { text: plain, anchor: 0, sequences });
                passes += 1;
                Prices::of(&self.packer.pack(plain, sequences)?)
            }
        };
        memory::lengthen(&mut self.states, State::default(), plain.len() + 1)?;
        for _ in 0..passes {
            memory::refill(
                &mut self.arrivals,
                Arrival { price: u32::MAX, length: 0, distance: 0 },
                plain.len() + 1,
            )?;
            accelerated(
                #[inline(always)]
                || self.search(&text[..segment.end], segment.start, &prices),
            );
            self.follow_path(sequences);
            prices = Prices::of(&self.packer.pack(plain, sequences)?);
        }
        self.prices = Some(prices);
        Ok(())
    }

    #[inline(always)]
    fn find_matches(&mut self, text: &[u8], segment: Range<usize>) -> Result<()> {
        self.matches.clear();
        memory::refill(&mut self.ends, 0, segment.len() + 1)?;
        let mut resume_at = 0;
        for (at, end) in segment.clone().zip(&mut self.ends[1..]) {
            if at % SPAN == 0 {
                self.nearest.iter_mut().for_each(|links| links.extend(text, at + SPAN));
            }
            if at >= resume_at {
                memory::grow(&mut self.matches, MAX_MATCHES)?;
                let first = self.matches.len();
                let wanted = &text[at..segment.end];
                let mut best = MIN_MATCH;
                let mut add = |Match { distance, length }| {
                    if length > best {
                        best = length;
                        self.matches.truncate(first + MAX_MATCHES - 1);
                        self.matches.push((length as u32, distance as u32));
                    }
                };
                for links in &self.nearest {
                    let distance = links.ring().distance(at);
                    if (1..=at.min(Links::FAR - 1)).contains(&distance) {
                        add(Match {
                            distance,
                            length: common_prefix(&text[at - distance..], wanted),
                        });
                    }
                }
                self.trees.prefetch(text, at);
                self.trees.search(text, at, wanted.len(), add);
                if best >= NICE_LENGTH {
                    resume_at = at + best;
                }
            }
            *end = self.matches.len() as u32;
        }
        Ok(())
    }

    /// Fills in the arrivals, for the segment of `text` from `start`.
    #[inline(always)]
    fn search(&mut self, text: &[u8], start: usize, prices: &Prices) {
        let plain = &text[start..];
        let arrivals = &mut self.arrivals[..=plain.len()];
        let fresh_run = prices.run(0);
        arrivals[0].price = fresh_run;
        let mut at = 0;
        while at < plain.len() {
            let Arrival { price, length, distance } = arrivals[at];
            let mut state = State::default();
            if length > 0 {
                state.recent = self.states[at - length as usize].recent;
                state.recent.note(distance);
            } else if at > 0 {
                state = self.states[at - 1];
                state.run += 1;
            }
            self.states[at] = state;
            let run = state.run as usize;

            let ahead = &mut arrivals[at..];
            let by_literal =
                price + prices.literal(plain[at]) + prices.run(run + 1) - prices.run(run);
            if by_literal <= ahead[1].price {
                ahead[1] = Arrival { price: by_literal, length: 0, distance: 0 };
            }
            let mut offer = |lengths: Range<usize>, distance: u32, distance_price: u32| {
                let first = if lengths.end > NICE_LENGTH { lengths.end - 1 } else { lengths.start };
                for (length, arrival) in (first..).zip(&mut ahead[first..lengths.end]) {
                    let price = price + distance_price + fresh_run + prices.length(run, length);
                    if price < arrival.price {
                        *arrival = Arrival { price, length: length as u32, distance };
                    }
                }
            };
            // A length that a cheaper distance reaches is not offered again.
            let mut reached = MIN_MATCH - 1;
            for (distance, age) in state.recent.distances.into_iter().zip(state.recent.ages) {
                let Some(source) = (start + at).checked_sub(distance as usize) else { continue };
                let length = common_prefix(&text[source..], &plain[at..]);
                if length >= MIN_MATCH {
                    offer(MIN_MATCH..length + 1, distance, prices.recent(distance, age));
                    reached = reached.max(length);
                }
            }
            for &(length, distance) in
                &self.matches[self.ends[at] as usize..self.ends[at + 1] as usize]
            {
                if length as usize > reached {
                    offer(
                        reached.max(MIN_MATCH) + 1..length as usize + 1,
                        distance,
                        prices.new_distance(distance),
                    );
                    reached = length as usize;
                }
            }
            if reached >= NICE_LENGTH {
                at += reached;
            } else {
                at += 1;
            }
        }
    }

    fn follow_path(&self, sequences: &mut Vec<Sequence>) {
        sequences.clear();
        let mut at = self.arrivals.len() - 1;
        while at > 0 {
            let Arrival { length, distance, .. } = self.arrivals[at];
            if length > 0 {
                sequences.push(Sequence { literals: 0, length, distance });
            } else if let Some(next) = sequences.last_mut() {
                next.literals += 1;
            }
            at -= length.max(1) as usize;
        }
        sequences.reverse();
    }
}
