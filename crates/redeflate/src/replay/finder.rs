//! Finding the match that a writer would find.
//!
//! A writer tries the last so many places with the current place's hash, and keeps the first of the longest. [`Finder::walk`]
//! does just that. [`Finder::search`] gives the same answer with far fewer steps. It has a second set of chains, on a hash of
//! more bytes, which lead only to long matches. Each place also has its *rank* in the writer's own chain, so one subtraction
//! tells whether the writer would have got that far. Keeping all that takes time too, so it is done only where walks are long.

use alloc::boxed::Box;

use codec::cpu::accelerated;
use codec::hashing::MULTIPLIER_64;
use codec::matching::common_prefix;
use codec::memory::boxed;

use super::chains::{Chains, RING, SKIPPED, load};
use super::hash::Hash;
use crate::Result;
use crate::stream::Token;
use crate::stream::alphabets::{MAX_LEN, MIN_LEN, WINDOW};

/// The bytes and the bits of the second hash.
const LONG: usize = 6;
const LONG_BITS: u32 = 15;
/// Where the tokens do not matter, this many places are inserted at a time, in a loop that is easy to predict.
const BATCH: usize = 2 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    /// A match must be longer than this, which is at least 2.
    pub(crate) beaten: usize,
    pub(crate) max_len: usize,
    /// A match this long ends the search. It is at least [`LONG`].
    pub(crate) nice: usize,
    pub(crate) depth: usize,
    /// It must not be more than the place's own index.
    pub(crate) window: usize,
}

/// A step of a walk takes about as long as the shortcut's upkeep for a byte. The shortcut is taken up once the steps are so
/// far ahead of the bytes, which pays for a window of upkeep, and is kept for so many bytes.
const MAX_DEBT: usize = WINDOW;
const SHORTCUT_SPAN: usize = 16 * WINDOW;

#[derive(Clone, Debug)]
struct Shortcut {
    chains: Chains,
    ranks: Box<[u16; RING]>,
    /// The first place that has no rank yet.
    unranked: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Finder {
    hash: Hash,
    chains: Chains,
    /// It is allocated when first needed.
    shortcut: Option<Shortcut>,
    /// Searches take the shortcut before this place.
    shortcut_end: usize,
    /// The place by which the steps of the walks so far are paid for.
    paid_at: usize,
}

#[inline(always)]
pub(crate) fn match_len(text: &[u8], at: usize, distance: usize, max_len: usize) -> usize {
    common_prefix(&text[at - distance..][..max_len], &text[at..][..max_len])
}

#[inline(always)]
fn word(text: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(load(text, at))
}

#[inline(never)]
fn insert_long(chains: &mut Chains, text: &[u8], end: usize) {
    chains.insert_to(text, end, |bytes| {
        let key = u64::from_le_bytes(bytes) << (u64::BITS as usize - 8 * LONG);
        (key.wrapping_mul(MULTIPLIER_64) >> (u64::BITS - LONG_BITS)) as usize
    });
}

impl Finder {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            hash: Hash::THREE_BYTES,
            chains: Chains::new()?,
            shortcut: None,
            shortcut_end: 0,
            paid_at: 0,
        })
    }

    /// Forgets every place. Without a shortcut, it can only walk.
    pub(crate) fn restart(&mut self, hash: Hash, needs_shortcut: bool) -> Result<()> {
        self.hash = hash;
        self.shortcut_end = 0;
        self.paid_at = 0;
        if needs_shortcut && self.shortcut.is_none() {
            self.shortcut =
                Some(Shortcut { chains: Chains::new()?, ranks: boxed(0)?, unranked: 0 });
        }
        if let Some(shortcut) = &mut self.shortcut {
            shortcut.unranked = 0;
            shortcut.chains.restart(LONG_BITS)?;
        }
        self.chains.restart(hash.bits())
    }

    pub(crate) fn slide(&mut self, len: usize) {
        self.chains.slide(len);
        self.shortcut_end = self.shortcut_end.saturating_sub(len);
        self.paid_at = self.paid_at.saturating_sub(len);
        if let Some(shortcut) = &mut self.shortcut {
            shortcut.chains.slide(len);
            shortcut.unranked = shortcut.unranked.saturating_sub(len);
        }
    }

    /// Inserts the places up to `end`, as far as they have enough bytes for a hash.
    #[inline(always)]
    pub(super) fn insert_to(&mut self, text: &[u8], end: usize) {
        // Each arm's loop is compiled for its own hash.
        match self.hash {
            hash @ Hash::Rolling { .. } => self.insert_by(hash, text, end),
            hash @ Hash::Folded => self.insert_by(hash, text, end),
            hash @ Hash::Product(_) => self.insert_by(hash, text, end),
        }
    }

    /// The same, where the caller knows the `hash`.
    #[inline(always)]
    pub(super) fn insert_by(&mut self, hash: Hash, text: &[u8], end: usize) {
        let end = end.min((text.len() + 1).saturating_sub(hash.len()));
        self.chains.insert_to(
            text,
            end,
            #[inline(always)]
            |bytes| hash.of(u32::from_le_bytes(bytes)),
        );
    }

    /// Leaves out the places up to `end`. From then on, it may only walk, and not from one of those places.
    #[inline(always)]
    pub(super) fn skip_to(&mut self, end: usize) {
        self.chains.next = self.chains.next.max(end);
    }

    /// Leaves out the places up to `end`, and marks them, so that any search may follow.
    pub(super) fn mark_skipped_to(&mut self, end: usize) {
        self.chains.mark_skipped_to(end);
    }

    /// Gets ready to search at `at`, if every place is inserted.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, text: &[u8], at: usize) {
        if self.chains.next <= at {
            self.insert_batch(text, at);
        }
    }

    #[inline(never)]
    fn insert_batch(&mut self, text: &[u8], at: usize) {
        self.skip_to(at.saturating_sub(WINDOW));
        accelerated(
            #[inline(always)]
            || self.insert_to(text, at + BATCH),
        );
    }

    /// Gets ready to take the shortcut at `at`.
    #[inline(always)]
    fn prepare_shortcut(&mut self, text: &[u8], at: usize) {
        let Some(Shortcut { chains, ranks, unranked }) = &mut self.shortcut else { return };
        let start = at.saturating_sub(WINDOW);
        if *unranked <= at {
            // Only differences within a chain count, so it does not matter what the first rank is.
            for place in start.max(*unranked)..self.chains.next {
                let slot = self.chains.slot(place);
                ranks[slot] =
                    ranks[slot.wrapping_sub(self.chains.link(place)) % RING].wrapping_add(1);
            }
            *unranked = self.chains.next;
        }
        let end = (text.len() + 1).saturating_sub(LONG);
        if chains.next < end.min(at + MAX_LEN) {
            chains.next = chains.next.max(start);
            insert_long(chains, text, end.min(at + MAX_LEN + BATCH));
        }
    }

    /// The distance to the last place with the same hash. It is beyond any window if there is none.
    #[inline(always)]
    pub(super) fn nearest(&self, at: usize) -> usize {
        if at < self.chains.next { self.chains.link(at) } else { SKIPPED.into() }
    }

    /// The distances to the places with the same hash, the nearest first.
    #[inline(always)]
    pub(crate) fn places(&self, at: usize, window: usize) -> impl Iterator<Item = usize> {
        let mut next = self.nearest(at);
        core::iter::from_fn(
            #[inline(always)]
            move || {
                let distance = Some(next).filter(|&distance| distance <= window)?;
                next += self.chains.link(at - distance);
                Some(distance)
            },
        )
    }

    pub(super) fn share_bucket(&self, text: &[u8], first: usize, second: usize) -> bool {
        self.hash.of(word(text, first)) == self.hash.of(word(text, second))
    }

    /// How many steps of its chain lead from `at` to the place `distance` before it. The shortcut must be ready.
    #[inline(always)]
    pub(super) fn rank(&self, at: usize, distance: usize) -> usize {
        let rank =
            |at| self.shortcut.as_ref().map_or(0, |shortcut| shortcut.ranks[self.chains.slot(at)]);
        rank(at).wrapping_sub(rank(at - distance)).into()
    }

    /// The writer's own search. It reports each match that is longer than those before it, and returns its number of steps.
    #[inline(always)]
    pub(super) fn walk(
        &self,
        text: &[u8],
        at: usize,
        query: Query,
        mut report: impl FnMut(Token),
    ) -> usize {
        let mut beaten = query.beaten;
        let mut distance = self.nearest(at);
        if (beaten >= query.max_len) | (distance > query.window) {
            return 0;
        }
        let ahead = &text[at..][..query.max_len];
        let mut steps = 0;
        loop {
            // The last two bytes that a longer match must have rule out most places.
            let earlier = &text[at - distance..][..ahead.len()];
            steps += 1;
            if (earlier[beaten] == ahead[beaten]) & (earlier[beaten - 1] == ahead[beaten - 1])
                && let len = common_prefix(earlier, ahead)
                && len > beaten
            {
                report(Token::copy(len, distance));
                if len >= query.nice.min(ahead.len()) {
                    return steps;
                }
                beaten = len;
            }
            if steps >= query.depth {
                return steps;
            }
            distance += self.chains.link(at - distance);
            if distance > query.window {
                return steps;
            }
        }
    }

    /// Like [`walk`](Self::walk), for matches of at least [`LONG`] bytes. It returns false if it gave up after so many `steps`.
    #[inline(always)]
    fn hop(
        &self,
        text: &[u8],
        at: usize,
        query: Query,
        mut steps: usize,
        mut report: impl FnMut(Token),
    ) -> bool {
        let Some(Shortcut { chains, .. }) = self.shortcut.as_ref() else { return false };
        let mut beaten = query.beaten.max(LONG - 1);
        while beaten < query.max_len {
            // A longer match is in the chain of its first bytes, and in that of its last. The sparser one is followed.
            let last = at + beaten + 1 - LONG;
            let anchor = if chains.link(last) >= chains.link(at) { last } else { at };
            let wanted = word(text, at + beaten - 3);
            let mut distance = 0;
            let len = loop {
                distance += chains.link(anchor - distance);
                if distance > query.window {
                    return true;
                } else if steps == 0 {
                    return false;
                }
                steps -= 1;
                if word(text, at - distance + beaten - 3) == wanted
                    && let len = match_len(text, at, distance, query.max_len)
                    && len > beaten
                    && self.chains.link(at - distance) != SKIPPED.into()
                {
                    break len;
                }
            };
            if self.rank(at, distance) > query.depth {
                return true;
            }
            report(Token::copy(len, distance));
            if len >= query.nice {
                return true;
            }
            beaten = len;
        }
        true
    }

    /// The last match that [`walk`](Self::walk) would report, or else a literal.
    #[inline(always)]
    pub(super) fn search(&mut self, text: &[u8], at: usize, query: Query) -> Token {
        if at < self.shortcut_end {
            return self.search_by_shortcut(text, at, query);
        }
        let mut best = Token::LITERAL;
        self.paid_at = self.paid_at.max(at) + self.walk(text, at, query, |token| best = token);
        if self.paid_at > at + MAX_DEBT {
            self.shortcut_end = at + SHORTCUT_SPAN;
        }
        best
    }

    #[inline(always)]
    pub(super) fn search_by_shortcut(&mut self, text: &[u8], at: usize, mut query: Query) -> Token {
        let mut best = Token::LITERAL;
        if self.nearest(at) > query.window {
            return best;
        }
        self.prepare_shortcut(text, at);
        if self.hop(text, at, query, query.depth, |token| best = token) {
            if best.is_copy() || query.beaten >= LONG - 1 {
                return best;
            }
            query.nice = LONG - 1;
        }
        self.walk(text, at, query, |token| best = token);
        best
    }

    /// Reports the nearest match of each length, as far as a short search finds them. Every place must be inserted.
    #[inline(always)]
    pub(crate) fn nearest_matches(
        &mut self,
        text: &[u8],
        at: usize,
        max_len: usize,
        mut report: impl FnMut(Token),
    ) {
        /// The steps for short matches, and for long ones. More find little that a writer would use.
        const SHORT_STEPS: usize = 32;
        const LONG_STEPS: usize = 128;

        let mut beaten = MIN_LEN - 1;
        let query =
            Query { beaten, max_len, nice: LONG - 1, depth: SHORT_STEPS, window: at.min(WINDOW) };
        self.walk(text, at, query, |token| {
            beaten = token.len();
            report(token);
        });
        if beaten >= MIN_LEN {
            self.prepare_shortcut(text, at);
            self.hop(
                text,
                at,
                Query { beaten, nice: MAX_LEN, depth: WINDOW, ..query },
                LONG_STEPS,
                report,
            );
        }
    }
}

#[test]
fn the_shortcut_finds_what_the_writers_own_search_does() -> Result<()> {
    use codec::contract::samples::{noise, text};

    let few_values = noise(30_000, 1).iter().map(|byte| u8::from(byte % 8 == 0)).collect();
    for text in [text(70_000), few_values] {
        let mut finder = Finder::new()?;
        finder.restart(Hash::rolling(11), true)?;
        for at in 0..text.len() {
            finder.prepare(&text, at);
            let query = Query {
                beaten: 2 + at % 11,
                max_len: MAX_LEN.min(text.len() - at),
                nice: [8, 32, 258][at % 3],
                depth: [1, 4, 32, 256][at % 4],
                window: at.min(WINDOW),
            };
            let mut plain = Token::LITERAL;
            finder.walk(&text, at, query, |token| plain = token);
            assert_eq!(finder.search_by_shortcut(&text, at, query), plain, "at {at}");
        }
    }
    Ok(())
}
