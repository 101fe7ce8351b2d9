//! Choosing the tokens: a shortest path, in which each position keeps its cheapest arrival together with
//! the recent distances that it brings.
//!
//! It is not `lz-huffman`'s parser, because its prices come from adaptive models, which change while it parses.

use alloc::{boxed::Box, vec::Vec};

use codec::matching::common_prefix;
use lz_family::finders::{Rows, hash};

use super::prices::Prices;
use super::{Alignment, Match, RECENT, Recent, Source};
use crate::Result;

/// The positions in one search for a path. Prices are learnt between searches.
const WINDOW: usize = 1024;
/// A match this long is taken at once.
const LONG_ENOUGH: usize = 96;
/// The most instructions by which a step may differ from the latest distance.
const MAX_STEP: u32 = 255;
/// Inside a match, a search is made only this close to its end. A later start would save little.
const SEARCH_WITHIN: usize = 12;
/// The most candidates that are tried from one table. Twice as many gain 0.1 %.
const DEPTH: usize = 5;
/// A short match pays only nearby, so its table is small enough for the cache.
const NEAR_KEY_LEN: usize = 4;
const NEAR_POSITIONS: usize = 100_000;
/// The other holds one position in so many. Strings that repeat fill few rows, so that is enough.
const FAR_KEY_LEN: usize = 6;
const FAR_SHARE: usize = 2;
/// In records, nearly every match is at a recent distance. While the tables have given less than one match in so many, they
/// are searched only at every few positions.
const RARE_SHARE: u32 = 32;
const SPARSE_STRIDE: usize = 8;
/// How far ahead the tables are fetched.
const LOOKAHEAD: usize = 16;

/// One of the two tables: of short strings nearby, and of long ones anywhere.
struct Table {
    rows: Rows,
    key_len: usize,
}

#[derive(Clone, Copy)]
struct Arrival {
    /// A length of zero stands for a literal.
    token: Match,
    /// Set once the position is reached for good.
    recent: Recent,
}

const LITERAL: Match = Match { source: Source::New, distance: 0, len: 0 };

pub(super) struct Parser {
    pub(super) prices: Prices,
    tables: [Table; 2],
    /// The first position that the tables lack.
    entered: usize,
    costs: Box<[u32; WINDOW + LONG_ENOUGH]>,
    arrivals: Box<[Arrival; WINDOW + LONG_ENOUGH]>,
    /// The tokens that have been chosen, last first.
    path: Vec<Match>,
    /// The latest matches, and those of them that came from the tables. Both fade with each search for a path.
    matches: u32,
    table_matches: u32,
}

impl Parser {
    pub(super) fn new(alignment: Alignment, len: usize) -> Result<Self> {
        let positions = len / alignment.len();
        Ok(Self {
            prices: Prices::new()?,
            tables: [
                Table { rows: Rows::new(positions.min(NEAR_POSITIONS))?, key_len: NEAR_KEY_LEN },
                Table { rows: Rows::new(positions / FAR_SHARE)?, key_len: FAR_KEY_LEN },
            ],
            entered: 0,
            costs: codec::memory::boxed(0)?,
            arrivals: codec::memory::boxed(Arrival {
                token: LITERAL,
                recent: Recent::new(alignment),
            })?,
            path: codec::memory::with_capacity(WINDOW + 1)?,
            matches: 0,
            table_matches: 0,
        })
    }

    /// The next token of the path: a match, or `None` for a literal.
    #[inline(always)]
    pub(super) fn next_token(&mut self) -> Option<Option<Match>> {
        self.path.pop().map(|token| (token.len > 0).then_some(token))
    }

    #[inline(always)]
    fn enter_before(&mut self, alignment: Alignment, code: &[u8], at: usize) {
        while self.entered < at {
            for Table { rows, key_len } in &mut self.tables {
                rows.prefetch(rows.key(hash(
                    code,
                    self.entered + LOOKAHEAD * alignment.len(),
                    *key_len,
                )));
                rows.insert(rows.key(hash(code, self.entered, *key_len)), self.entered);
            }
            self.entered += alignment.len();
        }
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
        let end = WINDOW.min(code.len() - start);
        self.costs[0] = 0;
        self.costs[1..LONG_ENOUGH].fill(u32::MAX);
        self.arrivals[0] = Arrival { token: Match { len: 1, ..LITERAL }, recent };
        // How far the longest match so far goes.
        let mut reach = 0;
        let skipped_bits =
            if self.table_matches < self.matches / RARE_SHARE { SPARSE_STRIDE - 1 } else { 0 };
        let mut offset = 0;
        while offset < end {
            self.costs[offset + LONG_ENOUGH] = u32::MAX;
            if offset > 0 {
                let token = self.arrivals[offset].token;
                let before = self.arrivals[offset - token.len.max(1) as usize].recent;
                self.arrivals[offset].recent =
                    if token.len == 0 { before } else { before.after(token) };
            }
            let searches = reach < offset + SEARCH_WITHIN && (start + offset) & skipped_bits == 0;
            let longest = self.leave(alignment, code, start + offset, offset, searches);
            if longest.len as usize >= LONG_ENOUGH {
                self.path.push(longest);
                break;
            }
            reach = reach.max(offset + longest.len as usize);
            offset += 1;
        }
        while offset > 0 {
            let token = self.arrivals[offset].token;
            self.path.push(token);
            offset -= token.len.max(1) as usize;
        }
        self.matches /= 2;
        self.table_matches /= 2;
        for token in self.path.iter().filter(|token| token.len > 0) {
            self.matches += 1;
            self.table_matches += u32::from(token.source.index() >= RECENT);
        }
    }

    /// Tries each way on from `at`, and returns the longest match.
    #[inline(always)]
    fn leave(
        &mut self,
        alignment: Alignment,
        code: &[u8],
        at: usize,
        offset: usize,
        searches: bool,
    ) -> Match {
        let Arrival { token, recent } = self.arrivals[offset];
        let follows_literal = token.len == 0;
        let cost = self.costs[offset];
        let as_literal = cost + self.prices.literal(alignment, follows_literal, code, at);
        if as_literal < self.costs[offset + 1] {
            self.costs[offset + 1] = as_literal;
            self.arrivals[offset + 1].token = LITERAL;
        }
        if searches {
            self.enter_before(alignment, code, at);
        }

        let Self { prices, tables, costs, arrivals, .. } = self;
        let mut longest = LITERAL;
        let mut offer = |found: Match, shortest: usize, longest: &mut Match| {
            if (found.len as usize) < LONG_ENOUGH {
                let base = cost
                    + prices.distance(
                        follows_literal,
                        found.source,
                        found.number(alignment, recent),
                    );
                for len in shortest..=found.len as usize {
                    let total = base + prices.len(alignment, found.source, at, len);
                    if total < costs[offset + len] {
                        costs[offset + len] = total;
                        arrivals[offset + len].token = Match { len: len as u32, ..found };
                    }
                }
            }
            if found.len > longest.len {
                *longest = found;
            }
        };
        let rest = &code[at..];
        for place in usize::from(!follows_literal && offset > 0)..RECENT {
            let distance = recent.0[place];
            if let Some(from) = at.checked_sub(distance as usize)
                && code[from] == rest[0]
            {
                let len = common_prefix(&code[from..], rest) as u32;
                let shortest = (longest.len as usize + 1).max(if place == 0 { 1 } else { 2 });
                offer(
                    Match { source: Source::Recent(place as u8), distance, len },
                    shortest,
                    &mut longest,
                );
            }
        }
        if !searches || !at.is_multiple_of(alignment.len()) {
            return longest;
        }
        for Table { rows, key_len } in &*tables {
            for from in rows.candidates(rows.key(hash(code, at, *key_len))).take(DEPTH) {
                let known = (longest.len as usize).max(Source::New.min_len() - 1);
                let distance = (at - from) as u32;
                let max_step = MAX_STEP * alignment.len() as u32;
                let is_step = distance.abs_diff(recent.0[0]) <= max_step && distance > 2 * max_step;
                if is_step || rest.get(known) == code.get(from + known) {
                    let len = common_prefix(&code[from..], rest) as u32;
                    let source = if is_step { Source::Step } else { Source::New };
                    let shortest = if is_step { source.min_len() } else { known + 1 };
                    offer(Match { source, distance, len }, shortest, &mut longest);
                }
            }
        }
        longest
    }
}
