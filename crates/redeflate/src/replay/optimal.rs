//! A stand-in for the writers that seek the cheapest tokens, such as Zopfli and 7-Zip.
//!
//! Their prices are unknown, but must be near those of the codes that they end up with. So the tokens seen so far give prices,
//! and a shortest path through the text ahead ranks the tokens that could come next.

use alloc::vec::Vec;

use codec::cost::{self, BIT};
use codec::memory::{push, refill};

use super::finder::{Finder, match_len};
use super::{Guess, MAX_GUESSES};
use crate::Result;
use crate::history::Text;
use crate::stream::Token;
use crate::stream::alphabets::{
    Counts, DISTANCES, END_OF_BLOCK, FIXED_LENGTHS, MAX_LEN, MIN_LEN, distance_symbol,
    length_bucket, length_symbol,
};

/// A plan is followed for an eighth of the text so far, within these bounds, so that early prices are soon replaced.
const MIN_SPAN: u64 = 256;
const MAX_SPAN: u64 = 4 << 10;
/// It goes on for so many more bytes, by when the best paths have nearly always met.
const HORIZON: usize = 64;
/// A match is tried at every length up to this, and at its last few.
const SHORT: usize = 24;
const LAST_FEW: usize = 8;
/// Within a match this long, the places are not searched.
const LONG_MATCH: usize = 48;
/// The counts are halved when they come to this many tokens, which is about a block.
const MEMORY: u32 = 10 << 10;

#[derive(Clone, Debug)]
pub(super) struct Planner {
    counts: Counts,
    literal_prices: [u32; 256],
    length_prices: [u32; MAX_LEN + 1],
    distance_prices: [u32; DISTANCES.len()],
    /// The places that the plan is good for.
    start: usize,
    end: usize,
    /// The nearest match of each length at each place from `start` on, and where each place's matches begin.
    matches: Vec<Token>,
    firsts: Vec<u32>,
    /// The least price from each place to the plan's end.
    prices: Vec<u32>,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            counts: Counts::default(),
            literal_prices: [0; _],
            length_prices: [0; _],
            distance_prices: [0; _],
            start: 0,
            end: 0,
            matches: Vec::new(),
            firsts: Vec::new(),
            prices: Vec::new(),
        }
    }
}

/// The price of a symbol among `counts`, which start out as the fixed code would have them.
fn pricer<'a>(counts: &'a [u32], fixed: &'a [u8], weight: u64) -> impl Fn(usize) -> u32 + 'a {
    /// Counts have so many bits after the point, which the longest fixed codeword needs.
    const SCALE: u8 = 9;

    let total = (counts.iter().map(|&count| u64::from(count)).sum::<u64>() + weight) << SCALE;
    move |symbol| {
        let count = (u64::from(counts[symbol]) << SCALE) + (weight << (SCALE - fixed[symbol]));
        cost::of_share(count, total).max(BIT)
    }
}

impl Planner {
    pub(super) fn drop_plan(&mut self) {
        self.end = 0;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, token: Token, byte: u8) {
        self.counts.add(token, byte);
    }

    fn set_prices(&mut self) {
        /// How many tokens the fixed codes count as.
        const LITLEN_WEIGHT: u64 = 64;
        const DISTANCE_WEIGHT: u64 = 16;

        let Counts { litlen, distance } = &mut self.counts;
        while litlen.iter().sum::<u32>() > MEMORY {
            litlen.iter_mut().chain(&mut *distance).for_each(|count| *count /= 2);
        }
        let litlen_price = pricer(litlen, &FIXED_LENGTHS.litlen, LITLEN_WEIGHT);
        let distance_price = pricer(distance, &FIXED_LENGTHS.distance, DISTANCE_WEIGHT);
        (0..END_OF_BLOCK).for_each(|byte| self.literal_prices[byte] = litlen_price(byte));
        for len in MIN_LEN..=MAX_LEN {
            let symbol = length_symbol(len);
            self.length_prices[len] =
                litlen_price(symbol) + BIT * u32::from(length_bucket(symbol).extra_bits);
        }
        for (symbol, bucket) in DISTANCES.iter().enumerate() {
            self.distance_prices[symbol] =
                distance_price(symbol) + BIT * u32::from(bucket.extra_bits);
        }
    }

    fn find_matches(&mut self, finder: &mut Finder, text: Text<'_>, end: usize) -> Result<()> {
        self.matches.clear();
        self.firsts.clear();
        let mut longest = Token::LITERAL;
        for at in self.start..end {
            push(&mut self.firsts, self.matches.len() as u32)?;
            codec::memory::grow(&mut self.matches, MAX_LEN)?;
            let max_len = MAX_LEN.min(text.limit - at);
            if longest.len() > LONG_MATCH {
                let known = longest.len() - 1;
                let more = match_len(text.bytes, at + known, longest.distance(), max_len - known);
                longest = Token::copy(known + more, longest.distance());
                self.matches.push(longest);
                continue;
            }
            longest = Token::LITERAL;
            finder.prepare(text.bytes, at);
            finder.nearest_matches(text.bytes, at, max_len, |token| {
                longest = token;
                self.matches.push(token);
            });
        }
        push(&mut self.firsts, self.matches.len() as u32)
    }

    /// Offers each token that could start at `at`, with the least price of going on by it.
    #[inline(always)]
    fn options(&self, at: usize, byte: u8, matches: &[Token], mut offer: impl FnMut(u32, Token)) {
        let prices = &self.prices[at - self.start..][..=MAX_LEN];
        offer(self.literal_prices[usize::from(byte)] + prices[1], Token::LITERAL);
        let mut least = MIN_LEN;
        for found in matches {
            let far = self.distance_prices[distance_symbol(found.distance())];
            let most = found.len().min(MAX_LEN);
            let short_end = most.min(SHORT) + 1;
            let mut offer_len = |len: usize| {
                offer(
                    far + self.length_prices[len] + prices[len],
                    Token::copy(len, found.distance()),
                );
            };
            (least..short_end).for_each(&mut offer_len);
            (least.max(short_end).max(most.saturating_sub(LAST_FEW) + 1)..most + 1)
                .for_each(offer_len);
            least = most + 1;
        }
    }

    fn matches_at(&self, at: usize) -> &[Token] {
        let index = at - self.start;
        &self.matches[self.firsts[index] as usize..self.firsts[index + 1] as usize]
    }

    #[inline(never)]
    fn plan(&mut self, finder: &mut Finder, text: Text<'_>, at: usize) -> Result<()> {
        self.set_prices();
        self.start = at;
        self.end = text.limit.min(at + (text.position(at) / 8).clamp(MIN_SPAN, MAX_SPAN) as usize);
        let horizon = text.limit.min(self.end + HORIZON);
        self.find_matches(finder, text, horizon)?;
        // Each byte that a token covers beyond the horizon is worth a bit.
        refill(&mut self.prices, 0, horizon - at)?;
        codec::memory::grow(&mut self.prices, MAX_LEN + 1)?;
        self.prices.extend((0..=MAX_LEN as u32).rev().map(|left| left * BIT));
        for place in (at..horizon).rev() {
            let mut least = u32::MAX;
            self.options(place, text.bytes[place], self.matches_at(place), |price, _| {
                least = least.min(price);
            });
            self.prices[place - at] = least;
        }
        Ok(())
    }

    /// The likeliest tokens at `at`. The doubt in each is how much dearer the next is, in half bits.
    pub(super) fn guesses(
        &mut self,
        finder: &mut Finder,
        text: Text<'_>,
        at: usize,
    ) -> Result<[Option<Guess>; MAX_GUESSES]> {
        /// A greater lead makes a token no likelier.
        const MAX_LEAD: u32 = 20;

        if at >= self.end {
            self.plan(finder, text, at)?;
        }
        let mut best = [(u32::MAX, Token::LITERAL); MAX_GUESSES + 1];
        self.options(at, text.bytes[at], self.matches_at(at), |price, token| {
            if let Some(rank) = best.iter().position(|&(other, _)| price < other) {
                best.copy_within(rank..MAX_GUESSES, rank + 1);
                best[rank] = (price, token);
            }
        });
        Ok(core::array::from_fn(|rank| {
            let (price, token) = best[rank];
            let doubt = ((best[rank + 1].0 - price) / (BIT / 2)).min(MAX_LEAD) as u8;
            (price < u32::MAX && token.len() <= text.limit - at).then_some(Guess { token, doubt })
        }))
    }
}
