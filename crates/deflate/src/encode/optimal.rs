//! The near-optimal parser.
//!
//! At given prices, the cheapest parse is a shortest path, where each position is a vertex and each token an edge. But
//! the prices come from the codes, and the codes from the parse. So, as in Zopfli and libdeflate, the two are improved
//! in turn, from a lazy parse. Here the blocks' ends are chosen afresh in each round too.
//!
//! It is not `xpress`'s parser, because it prices several blocks, each under its own codes, in one path.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::{Range, RangeInclusive};

use codec::cost::{self, BIT};
use codec::{cpu::accelerated, memory};
use lz_family::finders::{Links, Match, Reach, Ring, Trees};

use super::block::{Block, Form};
use super::lazy::LazyParser;
use super::level::Effort;
use super::split;
use super::text::{Text, View};
use super::tokens::{self, DISTANCE_SLOTS, LITLENS, Packed, Parse, Stretch};
use crate::Result;
use crate::format::{self, FIRST_LENGTH, MAX_MATCH, MIN_MATCH, WINDOW};

/// The longest matches that are kept at each position. A fixed number is priced with no branch.
const KEPT: usize = 3;
/// Every length up to the first of these is priced, and up to the second where a match is longer. Beyond that a match is
/// only taken whole, since the next one can as well start later.
const SHORT: usize = 10;
const MEDIUM: usize = 26;
/// A round that gains less than this share ends the smooth prices, and then the search.
const SETTLED_SHARE: usize = 1000;
/// A level that spends more rounds also searches deeper in the trees.
const DEPTH_PER_ROUND: u32 = 12;
/// A symbol with no codeword is priced a bit above the longest, and at least at this.
const MIN_UNUSED_BITS: u32 = 10;
/// The low bits of a [`Price`] hold a length, so that one minimum finds both. The rest counts 32nds of a bit.
const LENGTH_BITS: u32 = 9;
const LENGTH_MASK: Price = (1 << LENGTH_BITS) - 1;
const UNITS_PER_BIT: u32 = 32;

/// The price of the rest of a block wraps around. Only differences within a match's reach are compared, and those fit.
type Price = i32;

struct Prices {
    /// By [`Packed::litlen`]. A literal's has the length 1.
    litlen: [Price; LITLENS],
    distance: [Price; DISTANCE_SLOTS],
}

impl Prices {
    /// From each symbol's cost in units of [`BIT`].
    fn new(litlen_cost: impl Fn(usize) -> u32, distance_cost: impl Fn(usize) -> u32) -> Self {
        let price = |cost: u32, extra_bits: u32| {
            ((cost * UNITS_PER_BIT / BIT + extra_bits * UNITS_PER_BIT) << LENGTH_BITS) as Price
        };
        let mut litlen = [0; LITLENS];
        (0..256).for_each(|byte| litlen[byte] = price(litlen_cost(byte), 0) | 1);
        for length in MIN_MATCH..=MAX_MATCH {
            let symbol = tokens::length_symbol(length);
            litlen[Packed::litlen_of(length)] =
                price(litlen_cost(symbol), format::length_span(symbol - FIRST_LENGTH).extra_bits)
                    | length as Price;
        }
        let mut distance = core::array::from_fn(|symbol| {
            price(distance_cost(symbol), format::distance_span(symbol).extra_bits)
        });
        distance[Packed::NO_MATCH.distance_symbol()] = Price::MAX / 2;
        Self { litlen, distance }
    }

    /// The symbols' information. Unlike whole bits, it moves smoothly from round to round.
    fn of_counts(Stretch { counts, .. }: &Stretch) -> Self {
        fn cost(counts: &[u32]) -> impl Fn(usize) -> u32 {
            let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();

            // No codeword is shorter than a bit, and an unused symbol counts as half a use.
            move |symbol| {
                cost::of_share(
                    (2 * u64::from(counts[symbol])).max(1),
                    2 * total.max(counts.len() as u64 / 2),
                )
                .max(BIT)
            }
        }
        Self::new(cost(&counts.litlen), cost(&counts.distance))
    }

    /// What the block's codes really take.
    fn of_codes(form: &Form) -> Self {
        fn cost(lengths: &[u32]) -> impl Fn(usize) -> u32 {
            let unused = lengths.iter().max().map_or(0, |longest| longest + 1).max(MIN_UNUSED_BITS);
            move |symbol| {
                BIT * lengths.get(symbol).copied().filter(|&length| length > 0).unwrap_or(unused)
            }
        }
        let [litlen, distance] = form.lengths();
        Self::new(cost(litlen), cost(distance))
    }
}

#[derive(Debug, Default)]
pub(super) struct OptimalParser {
    /// With the rounds that their depth suits, since a stream may change its level.
    trees: Option<(u32, Trees)>,
    nearest: Links,
    matches: Vec<[Packed; KEPT]>,
    /// For each position, the price from there to the end, and the token that starts the way.
    prices: Vec<Price>,
    choices: Vec<Packed>,
    trial: Parse,
}

impl OptimalParser {
    /// Improves `best`, a parse of `range` that is joined into blocks, with the matches that were found for it.
    pub(super) fn improve(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
        best: &mut Parse,
    ) -> Result<()> {
        let plain = &text.bytes()[range.clone()];
        memory::refill(&mut self.prices, 0, plain.len() + MAX_MATCH + 1)?;
        memory::lengthen(&mut self.choices, Packed::default(), plain.len())?;
        let plan = |parse: &Parse| memory::try_collect(parse.stretches.iter().map(Block::plan));
        let size = |blocks: &[Block]| blocks.iter().map(|block| block.bits).sum::<usize>();
        let mut blocks = plan(best)?;
        let mut best_size = size(&blocks);
        let mut last_is_best = true;
        let mut is_smooth = true;
        for round in (0..effort.rounds).rev() {
            let last = if last_is_best { &*best } else { &self.trial };
            for (stretch, block) in last.stretches.iter().zip(&blocks).rev() {
                let prices = match block.form {
                    Form::Stored => Prices::of_counts(stretch),
                    Form::Dynamic(_) if is_smooth => Prices::of_counts(stretch),
                    _ => Prices::of_codes(&block.form),
                };
                let part = stretch.text.start - range.start..stretch.text.end - range.start;
                let graph = Graph { plain, matches: &self.matches, prices: &prices };
                accelerated(
                    #[inline(always)]
                    || graph.choose(part, &mut self.prices, &mut self.choices),
                );
            }
            self.follow_choices(range.clone(), effort.segment_len)?;
            split::join(&mut self.trial.stretches)?;
            blocks = plan(&self.trial)?;
            let new_size = size(&blocks);
            last_is_best = new_size < best_size;
            let has_settled = new_size + new_size / SETTLED_SHARE >= best_size;
            if last_is_best {
                best_size = new_size;
                core::mem::swap(best, &mut self.trial);
            }
            if has_settled && !is_smooth {
                break;
            }
            is_smooth &= !has_settled && round > effort.rounds / 4;
        }
        Ok(())
    }

    /// Finds the matches of a short range in the chains that its lazy parse has just linked. Unlike the trees, which would
    /// first take in the whole window again, that costs time only for the range.
    pub(super) fn find_in_chains(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
        lazy: &LazyParser,
    ) -> Result<()> {
        memory::lengthen(&mut self.matches, [Packed::NO_MATCH; KEPT], range.len())?;
        let reader = text.reader();
        accelerated(
            #[inline(always)]
            || {
                for (at, kept) in range.zip(&mut self.matches) {
                    let mut found = Found::default();
                    lazy.revisit(
                        reader.view(at),
                        at,
                        DEPTH_PER_ROUND * effort.rounds / 2,
                        |length, distance| {
                            found.ring[found.count % RING] = (length as u16, distance as u16);
                            found.count += 1;
                        },
                    );
                    *kept = found.longest(reader.view(at), at, lazy.nearest());
                }
            },
        );
        Ok(())
    }

    pub(super) fn find_in_trees(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
    ) -> Result<()> {
        /// The positions that are searched at once, whose findings stay in the L1 cache.
        const SPAN: usize = 512;

        let reach = Reach {
            window: text.reader().max_distance,
            depth: (DEPTH_PER_ROUND * effort.rounds) as u16,
            min_length: MIN_MATCH,
        };
        self.trees.take_if(|(rounds, _)| *rounds != effort.rounds);
        let new_trees = || (effort.rounds, Trees::with_key_len(reach, MIN_MATCH + 1));
        let (_, trees) = self.trees.get_or_insert_with(new_trees);
        let skipped = text.start().max(range.start - WINDOW);
        let known = &text.bytes()[skipped..range.end];
        trees.prepare(known)?;
        self.nearest.restart(MIN_MATCH, skipped, known.len())?;
        memory::lengthen(&mut self.matches, [Packed::NO_MATCH; KEPT], range.len())?;
        let mut found = [Found::default(); SPAN];
        for (start, span) in
            range.clone().step_by(SPAN).zip(self.matches[..range.len()].chunks_mut(SPAN))
        {
            self.nearest.extend(text.bytes(), start + span.len());
            let nearest = self.nearest.ring();
            // Two loops, because one would run out of registers.
            accelerated(
                #[inline(always)]
                || {
                    for (at, found) in (start - skipped..).zip(&mut found[..span.len()]) {
                        let mut count = 0;
                        let mut best = MIN_MATCH;
                        trees.visit(known, at, |Match { distance, length }| {
                            found.ring[count % RING] = (length as u16, distance as u16);
                            count += usize::from(length > best);
                            best = best.max(length);
                        });
                        found.count = count;
                    }
                },
            );
            let reader = text.reader();
            accelerated(
                #[inline(always)]
                || {
                    for ((at, kept), found) in (start..).zip(span).zip(&found) {
                        *kept = found.longest(reader.view(at), at, nearest);
                    }
                },
            );
        }
        Ok(())
    }

    fn follow_choices(&mut self, range: Range<usize>, segment_len: usize) -> Result<()> {
        self.trial.stretches.clear();
        let mut at = 0;
        while at < range.len() {
            let stop = range.len().min(at + segment_len);
            self.trial.add_segment(range.start + at, stop - at, |segment| {
                while at < stop {
                    let token = self.choices[at];
                    if token.is_copy() {
                        segment.copy(token);
                        at += token.length();
                    } else {
                        segment.literal(token.litlen() as u8);
                        at += 1;
                    }
                }
                range.start + at
            })?;
        }
        Ok(())
    }
}

/// A power of two, with a slot beyond those kept for a candidate that is no longer.
const RING: usize = (KEPT + 1).next_power_of_two();

/// The latest of the ever longer matches at a position, in a ring.
#[derive(Clone, Copy, Default)]
struct Found {
    ring: [(u16, u16); RING],
    count: usize,
}

impl Found {
    /// From the longest. If there is room, the last is the nearest match of three bytes, which the trees leave out.
    #[inline(always)]
    fn longest(&self, view: View<'_>, at: usize, nearest: Ring<'_>) -> [Packed; KEPT] {
        let token = |length: usize, distance: usize| {
            let length = length.min(view.max_length);
            select_unpredictable(
                length >= MIN_MATCH,
                Packed::copy(length.max(MIN_MATCH), distance.max(1)),
                Packed::NO_MATCH,
            )
        };
        // The second link is for when the first is a collision.
        let near = nearest.distance(at);
        let far = near + nearest.distance(at.wrapping_sub(near));
        let distance = select_unpredictable(view.match_start(near) >= MIN_MATCH, near, far);
        let mut kept = [Packed::NO_MATCH; KEPT];
        let shortest = token(view.match_start(distance), distance);
        if self.count == 0 {
            kept[0] = shortest;
            return kept;
        }
        for (age, kept) in kept.iter_mut().enumerate() {
            let (length, distance) = self.ring[self.count.wrapping_sub(age + 1) % RING];
            let is_cut = age == 0 && usize::from(length) == Trees::MEASURED;
            let length = if is_cut { view.match_length(distance.into()) } else { length.into() };
            *kept =
                select_unpredictable(age < self.count, token(length, distance.into()), shortest);
        }
        kept
    }
}

#[derive(Clone, Copy)]
struct Graph<'a> {
    plain: &'a [u8],
    matches: &'a [[Packed; KEPT]],
    prices: &'a Prices,
}

impl Graph<'_> {
    /// Finds the cheapest way on from each position of `part`, from the last.
    #[inline(always)]
    fn choose(self, part: Range<usize>, rest: &mut [Price], choices: &mut [Packed]) {
        // For each length, the cheapest way on that starts with a copy no longer than that, less its distance.
        let mut cheapest = [0; MEDIUM + 1];
        let mut base = rest[part.end];
        let steps = self.matches[part.clone()]
            .iter()
            .zip(&self.plain[part.clone()])
            .zip(&mut choices[part.clone()]);
        for (at, ((matches, &byte), chosen)) in part.zip(steps).rev() {
            let mut best = self.prices.litlen[usize::from(byte)];
            let mut choice = Packed::literal(byte);
            if matches[0] == Packed::NO_MATCH {
                base = base.wrapping_add(best & !LENGTH_MASK);
                rest[at] = base;
                *chosen = choice;
                continue;
            }
            let ahead: &[Price; MAX_MATCH + 1] =
                rest[at..].first_chunk().expect("the prices are padded");
            let offer = |length: usize| {
                ahead[length].wrapping_sub(base) + self.prices.litlen[Packed::litlen_of(length)]
            };
            let mut least = Price::MAX;
            let mut price_lengths = |lengths: RangeInclusive<usize>| {
                for length in lengths {
                    least = least.min(offer(length));
                    cheapest[length] = least;
                }
            };
            price_lengths(MIN_MATCH..=SHORT);
            if matches[0].length() > SHORT {
                price_lengths(SHORT + 1..=MEDIUM);
            }
            for &token in matches {
                let length = token.length();
                let price = cheapest[length.min(MEDIUM)].min(offer(length))
                    + self.prices.distance[token.distance_symbol()];
                choice = select_unpredictable(price < best, token, choice);
                best = best.min(price);
            }
            base = base.wrapping_add(best & !LENGTH_MASK);
            rest[at] = base;
            *chosen = select_unpredictable(
                choice.is_copy(),
                choice.with_length((best & LENGTH_MASK) as usize),
                choice,
            );
        }
    }
}
