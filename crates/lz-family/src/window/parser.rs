//! Choosing the tokens of a block, at a format's prices.
//!
//! The greedy parser takes the longest match. The lazy one first looks at the next position, as zlib
//! does. The optimal one finds the shortest path through the block, where a position is a vertex and a
//! token is an edge that weighs its bits (Schuegraf and Heaps, 1974).
//!
//! These formats' prices are fixed and their lengths short, so unlike the other crates' parsers, one pass gives the best parse.

use alloc::vec::Vec;

use codec::memory::refill;

use super::nearest::{MEASURED, Nearest};
use super::rival::Rival;
use super::{Format, Match, MatchFinder, Piece, Writer};
use crate::Result;
use crate::finders::LONG_ENOUGH;

/// A block to parse: `text[start..]`, after its history.
pub(super) struct Block<'a, 'b, F: Format> {
    pub(super) writer: &'a mut Writer<'b, F::Order>,
    pub(super) format: &'a mut F,
    pub(super) finder: &'a mut MatchFinder,
    pub(super) text: &'a [u8],
    pub(super) start: usize,
}

/// The cheapest known way to reach a position: its price, and its last step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    price: u32,
    length: u32,
    /// Zero for literals.
    distance: u16,
}

const UNREACHED: Arrival = Arrival { price: u32::MAX, length: 0, distance: 0 };

impl<F: Format> Block<'_, '_, F> {
    #[inline(always)]
    fn longest(&mut self, at: usize) -> Match {
        self.finder.longest(self.text, at, self.format.max_length(at - self.start))
    }

    /// Follows the tokens that `nearest` chooses.
    #[inline(always)]
    pub(super) fn parse_fast(self, nearest: &mut Nearest) -> Result<()> {
        let Self { writer, format, text, start, .. } = self;
        let min_length = format.min_length(1);
        nearest.prepare(text, format.window(), min_length)?;
        let token_at = nearest.tokens(text.len());
        let mut at = start;
        while let Some(&byte) = text.get(at) {
            let Match { distance, mut length } = token_at(at);
            let max_length = format.max_length(at - start).min(text.len() - at);
            if length == MEASURED || length > max_length {
                length = codec::matching::common_prefix(
                    &text[at - distance..],
                    &text[at..at + max_length],
                );
                length = if length < min_length { 1 } else { length };
            }
            format.write(Piece { byte, distance, length }, writer)?;
            at += length;
        }
        Ok(())
    }

    /// Takes the longest match at each step. If `LAZY`, it first looks one byte further.
    /// `run` counts the literals in a row, which may go on from the last block.
    #[inline(always)]
    pub(super) fn parse_forward<const LAZY: bool>(mut self, run: &mut usize) -> Result<()> {
        self.finder.prepare(self.text)?;
        let mut at = self.start;
        let mut ahead = None;
        while let Some(&byte) = self.text.get(at) {
            let copy = match ahead.take() {
                Some(copy) => copy,
                None => self.longest(at),
            };
            let pays = copy.length >= self.format.min_length(*run);
            if LAZY && pays && copy.length < LONG_ENOUGH {
                let next = self.longest(at + 1);
                if next.length > copy.length {
                    let later = self.format.literal_price(1) + self.format.copy_price(next);
                    let is_cheaper =
                        later * copy.length < self.format.copy_price(copy) * (next.length + 1);
                    ahead = is_cheaper.then_some(next);
                }
            }
            let length = if pays && ahead.is_none() { copy.length } else { 1 };
            *run = if length == 1 { (*run + 1) % F::MAX_RUN } else { 0 };
            self.format.write(Piece { byte, distance: copy.distance, length }, self.writer)?;
            at += length;
        }
        Ok(())
    }

    /// Finds the cheapest path through the block. Nearer copies never cost more, so the nearest
    /// match of each length is the only one worth pricing.
    #[inline(always)]
    pub(super) fn parse_optimally(
        self,
        arrivals: &mut Vec<Arrival>,
        rival: Option<&Rival>,
    ) -> Result<()> {
        let Self { writer, format, finder, text, start } = self;
        finder.prepare(text)?;
        let len = text.len() - start;
        refill(arrivals, UNREACHED, len + 1)?;
        arrivals[0].price = 0;
        let mut at = 0;
        while at < len {
            let so_far = arrivals[at].price;
            let mut offer = |distance: usize, length: usize, price: usize| {
                let arrival = &mut arrivals[at + length];
                let price = so_far + price as u32;
                if price < arrival.price {
                    *arrival = Arrival { price, length: length as u32, distance: distance as u16 };
                }
            };
            (1..=F::MAX_RUN.min(len - at))
                .for_each(|count| offer(0, count, format.literal_price(count)));
            let mut priced = format.min_length(0) - 1;
            finder.search(
                text,
                start + at,
                format.max_length(at),
                |Match { distance, length: longest }| {
                    let shortest = if longest >= LONG_ENOUGH { longest } else { priced + 1 };
                    (shortest..=longest).for_each(|length| {
                        offer(distance, length, format.copy_price(Match { distance, length }));
                    });
                    priced = longest;
                },
            );
            at += if priced >= LONG_ENOUGH { priced } else { 1 };
        }

        if let Some(rival) = rival.filter(|rival| rival.price < arrivals[len].price.into()) {
            return rival.write(format, &text[start..], writer);
        }

        // Turn the path round, so that each position on it holds the step that leaves it.
        let mut step = arrivals[len];
        while at > 0 {
            at -= step.length as usize;
            step = core::mem::replace(&mut arrivals[at], step);
        }
        while at < len {
            let distance = usize::from(arrivals[at].distance);
            let length = arrivals[at].length as usize;
            let (count, each) = if distance == 0 { (length, 1) } else { (1, length) };
            text[start + at..][..count].iter().try_for_each(|&byte| {
                format.write(Piece { byte, distance, length: each }, writer)
            })?;
            at += length;
        }
        Ok(())
    }
}
