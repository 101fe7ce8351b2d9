//! The cheapest parse of a block: a shortest path, where a position is a vertex and a token is an edge that weighs its
//! bits. Where the prices depend on the parse, each path gives the prices for the next.
//!
//! It is not `lz-family`'s parser, because it keeps the matches for later passes, and its lengths' limits depend on the position.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory;
use lz_family::finders::{Match, Reach, Trees};

use super::{Rules, Sequence};
use crate::{MIN_LENGTH, Result};

/// The candidates tried at a position. More gain under 0.1 %.
const DEPTH: u16 = 32;
/// The most paths for one block. The third gains little, and a fourth nothing.
const PASSES: usize = 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Optimal {
    trees: Option<Trees>,
    /// The distance and length of ever longer matches at each position, and where each position's end in that list.
    matches: Vec<[u32; 2]>,
    ends: Vec<u32>,
    /// From each position: the price of the rest of the block, and the token that starts it.
    departures: Vec<Departure>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Departure {
    price: u32,
    /// One for a literal.
    length: u32,
    distance: u32,
}

impl Optimal {
    pub(super) fn parse<R: Rules>(
        &mut self,
        rules: &mut R,
        text: &[u8],
        block: Range<usize>,
        sequences: &mut Vec<Sequence>,
    ) -> Result<()> {
        if R::IS_CHUNKED {
            self.find::<R>(&text[block.clone()], 0..block.len())?;
        } else {
            self.find::<R>(text, block.clone())?;
        }
        let block = &text[block];
        for pass in 1..=PASSES {
            self.price(rules, block)?;
            self.follow(sequences);
            if pass == PASSES || !rules.learn(block, sequences) {
                break;
            }
        }
        Ok(())
    }

    fn find<R: Rules>(&mut self, text: &[u8], block: Range<usize>) -> Result<()> {
        let reach = Reach { window: R::WINDOW, depth: DEPTH, min_length: MIN_LENGTH };
        let trees = self.trees.get_or_insert_with(|| Trees::with_key_len(reach, MIN_LENGTH));
        if block.start == 0 {
            trees.prepare(text)?;
        }
        self.matches.clear();
        self.ends.clear();
        memory::reserve(&mut self.ends, block.len())?;
        let mut next = block.start;
        for at in block.clone() {
            if at == next {
                memory::grow(&mut self.matches, DEPTH.into())?;
                let mut longest = 0;
                trees.search(
                    text,
                    at,
                    R::max_length(at - block.start).min(block.end - at),
                    |found| {
                        self.matches.push([found.distance as u32, found.length as u32]);
                        longest = found.length;
                    },
                );
                // A very long match is taken as it is, which keeps runs linear.
                next += if longest >= Trees::MEASURED { longest } else { 1 };
            }
            self.ends.push(self.matches.len() as u32);
        }
        Ok(())
    }

    /// Works backwards, so that each position's choice is made once.
    fn price(&mut self, rules: &impl Rules, block: &[u8]) -> Result<()> {
        memory::refill(&mut self.departures, Departure::default(), block.len() + 1)?;
        for (at, &byte) in block.iter().enumerate().rev() {
            let mut best = Departure {
                price: rules.literal_price(byte) + self.departures[at + 1].price,
                length: 1,
                distance: 0,
            };
            let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
            let mut shortest = MIN_LENGTH;
            for &[distance, longest] in &self.matches[start as usize..self.ends[at] as usize] {
                let longest = longest as usize;
                for length in if longest >= Trees::MEASURED { longest } else { shortest }..=longest
                {
                    let price = rules.copy_price(Match { distance: distance as usize, length })
                        + self.departures[at + length].price;
                    if price <= best.price {
                        best = Departure { price, length: length as u32, distance };
                    }
                }
                shortest = longest + 1;
            }
            self.departures[at] = best;
        }
        Ok(())
    }

    fn follow(&self, sequences: &mut Vec<Sequence>) {
        sequences.clear();
        let mut literals = 0;
        let mut at = 0;
        while let Departure { length: length @ 1.., distance, .. } = self.departures[at] {
            if length == 1 {
                literals += 1;
            } else {
                sequences.push(Sequence {
                    literals: core::mem::take(&mut literals),
                    length,
                    distance,
                });
            }
            at += length as usize;
        }
        sequences.push(Sequence { literals, ..Sequence::default() });
    }
}
