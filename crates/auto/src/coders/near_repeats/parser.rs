//! Choosing the tokens: a shortest path, in which each position keeps its cheapest arrival together with
//! the recent distances that it brings.
//!
//! It is not `lz-huffman`'s parser, because its prices come from adaptive models, which change while it parses. Those models
//! expect a match to end where its bytes differ, so no match is cut short. And no path goes on from a position that costs more
//! than the furthest one, which leaves out most of those inside matches.

use alloc::{boxed::Box, vec::Vec};
use core::hint::select_unpredictable;

use codec::matching::common_prefix;

use super::finder::{Finder, STRING_LEN, shared_len, string};
use super::prices::Prices;
use super::{Alignment, Match, RECENT, Recent, Source};
use crate::Result;

/// The most bytes that one parser takes.
pub(super) const MAX_LEN: usize = 1 << Arrival::LEN_AT;
/// The positions in one search for a path. Prices are learnt between searches.
const WINDOW: usize = 1024;
/// Those and the reach of a match, as a power of two.
const SLOTS: usize = 2 * WINDOW;
/// The most instructions by which a step may differ from the latest distance.
const MAX_STEP: u32 = 255;
/// Of the matches that fill a string, the cheapest is taken unless another is more than so much longer.
const LONG_MARGIN: usize = 4;
/// In place of the index of a source.
const LITERAL: usize = Source::COUNT;

/// A path's cost and its last token, in one number so that the cheaper of two is their minimum. A literal has the latest
/// distance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const LEN_AT: u32 = 24;
    const SOURCE_AT: u32 = 30;
    const COST_AT: u32 = 33;
    const NONE: Self = Self(u64::MAX);

    #[inline(always)]
    fn new(cost: u32, source: usize, len: usize, distance: u32) -> Self {
        let token =
            (source as u64) << Self::SOURCE_AT | (len as u64) << Self::LEN_AT | u64::from(distance);
        Self(u64::from(cost) << Self::COST_AT | token)
    }

    #[inline(always)]
    fn cost(self) -> u32 {
        (self.0 >> Self::COST_AT) as u32
    }

    #[inline(always)]
    fn source(self) -> usize {
        ((self.0 % (1 << Self::COST_AT)) >> Self::SOURCE_AT) as usize
    }

    #[inline(always)]
    fn len(self) -> usize {
        ((self.0 % (1 << Self::SOURCE_AT)) >> Self::LEN_AT) as usize
    }

    #[inline(always)]
    fn distance(self) -> u32 {
        (self.0 % (1 << Self::LEN_AT)) as u32
    }

    /// Its token, unless that is a literal.
    #[inline(always)]
    fn to_match(self) -> Option<Match> {
        let source = Source::from_index(self.source());
        (self.source() != LITERAL).then_some(Match {
            source,
            distance: self.distance(),
            len: self.len() as u32,
        })
    }
}

/// What was found at a position.
enum Lead {
    /// The tokens reach so many bytes on.
    Short(usize),
    /// This match fills a string, and is taken at once.
    Long(Match),
}

pub(super) struct Parser {
    pub(super) prices: Prices,
    finder: Finder,
    /// Between searches, they are all [`Arrival::NONE`].
    arrivals: Box<[Arrival; SLOTS]>,
    /// For each position that a path has gone on from.
    recents: Box<[Recent; SLOTS]>,
    /// The tokens that have been chosen, last first.
    path: Vec<Option<Match>>,
}

impl Parser {
    pub(super) fn new(alignment: Alignment, len: usize) -> Result<Self> {
        Ok(Self {
            prices: Prices::new()?,
            finder: Finder::new(alignment, len)?,
            arrivals: codec::memory::boxed(Arrival::NONE)?,
            recents: codec::memory::boxed(Recent::new(alignment))?,
            path: codec::memory::with_capacity(WINDOW + 1)?,
        })
    }

    /// The next token of the path: a match, or `None` for a literal.
    #[inline(always)]
    pub(super) fn next_token(&mut self) -> Option<Option<Match>> {
        self.path.pop()
    }

    /// Finds the tokens for some bytes from `start` on.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        alignment: Alignment,
        code: &[u8],
        start: usize,
        recent: Recent,
    ) {
        // Elsewhere, every recent distance and every string lies within the code.
        if start < RECENT * alignment.len() || start + STRING_LEN >= code.len() {
            return self.path.push(None);
        }
        let end = WINDOW.min(code.len() - start - STRING_LEN);
        self.arrivals[0] = Arrival::new(0, 0, 0, recent.0[0]);
        self.recents[0] = recent;
        let mut furthest = 0;
        let mut offset = 0;
        let mut path_end = loop {
            let bound = self.arrivals[furthest % SLOTS].cost();
            while self.arrivals[offset % SLOTS].cost() > bound {
                offset += 1;
            }
            if offset >= end {
                break furthest;
            }
            match self.leave(alignment, code, start + offset, offset) {
                Lead::Short(len) => furthest = furthest.max(offset + len),
                Lead::Long(found) => {
                    self.path.push(Some(found));
                    break offset;
                }
            }
            offset += 1;
        };
        while path_end > 0 {
            let arrival = self.arrivals[path_end % SLOTS];
            self.path.push(arrival.to_match());
            path_end -= arrival.len();
        }
        self.arrivals[..=offset + STRING_LEN].fill(Arrival::NONE);
    }

    /// Tries each way on from `at`.
    #[inline(always)]
    fn leave(&mut self, alignment: Alignment, code: &[u8], at: usize, offset: usize) -> Lead {
        let Self { prices, finder, arrivals, recents, .. } = self;
        let arrival = arrivals[offset % SLOTS];
        let follows_literal = arrival.source() == LITERAL;
        let vacated = select_unpredictable(follows_literal, 0, arrival.source());
        let recent = recents[(offset - arrival.len()) % SLOTS].after(vacated, arrival.distance());
        recents[offset % SLOTS] = recent;
        let is_aligned = at.is_multiple_of(alignment.len());
        let found = if is_aligned { Some(finder.candidates(alignment, code, at)) } else { None };

        let mut longest = 0;
        // A length of zero stands for no match. That arrives here, at more than the cost so far, and so changes nothing.
        let mut offer = |price: u32, source: usize, len: usize, distance: u32| {
            let slot = &mut arrivals[(offset + len) % SLOTS];
            *slot = Arrival::new(arrival.cost() + price + 1, source, len, distance).min(*slot);
            longest = longest.max(len);
        };
        offer(prices.literal(alignment, follows_literal, code, at), LITERAL, 1, recent.0[0]);
        let here = string(code, at);
        let price_of = |source, number, len| {
            prices.distance(follows_literal, source, number)
                + prices.len(alignment, source, at, len)
        };
        for (place, distance) in recent.0.into_iter().enumerate() {
            let len = shared_len(here, string(code, at - distance as usize));
            // A single byte is not worth a change of distance.
            let len = select_unpredictable(place > 0 && len == 1, 0, len);
            offer(price_of(place, 0, len), place, len, distance);
        }
        if let Some(found) = &found {
            for &from in found.as_flattened() {
                let len = shared_len(here, string(code, from as usize));
                let len = select_unpredictable(len < Source::New.min_len(), 0, len);
                let distance = at as u32 - from;
                let step = distance.abs_diff(recent.0[0]);
                let max_step = MAX_STEP * alignment.len() as u32;
                let is_step = (step <= max_step) & (distance > 2 * max_step);
                let source = Source::New.index() - usize::from(is_step);
                let number = select_unpredictable(is_step, step, distance) / alignment.len() as u32;
                offer(price_of(source, number, len), source, len, distance);
            }
        }
        match arrivals[(offset + STRING_LEN) % SLOTS].to_match() {
            Some(cheapest) if longest == STRING_LEN => {
                let others = found.as_ref().map_or(&[][..], |found| found.as_flattened());
                Lead::Long(longest_of(cheapest, others, code, at))
            }
            _ => Lead::Short(longest),
        }
    }
}

/// The `cheapest` match at `at` in its whole length, or a much longer one from one of the `others`.
fn longest_of(cheapest: Match, others: &[u32], code: &[u8], at: usize) -> Match {
    let len_at = |distance: u32| common_prefix(&code[at - distance as usize..], &code[at..]);
    let mut best = Match { len: len_at(cheapest.distance) as u32, ..cheapest };
    for distance in others.iter().map(|from| at as u32 - from) {
        let len = len_at(distance);
        if len > best.len as usize + LONG_MARGIN {
            best = Match { source: Source::New, distance, len: len as u32 };
        }
    }
    best
}
