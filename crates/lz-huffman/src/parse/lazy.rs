//! The lazy parser: the best of a row of candidates, unless the next position has a better one.
//!
//! Unlike the other lazy parsers, it weighs recent distances, and its window is too large for chains of 16-bit links.

use codec::cpu::prefetch;
use codec::matching::common_prefix;
use lz_family::finders::{Key, Rows, hash};

use super::recent::Recent;
use super::{Cursor, WORD};
use crate::{Dictionary, Result, dictionary};

/// The most positions in the table, which then takes 8 MiB. Older ones would seldom be found in time.
const MAX_POSITIONS: usize = 2 << 20;
/// A long text has too many strings that agree in only four bytes.
const LONG_TEXT: usize = 128 << 10;
const LONG_KEY: usize = 6;
/// The shortest copies that pay, from a new distance and from a recent one.
const MIN_NEW_MATCH: usize = 4;
const MIN_RECENT_MATCH: usize = 3;
/// No fewer than a row holds, and a power of two, so that an index needs no check.
const MAX_CANDIDATES: usize = 16;
/// How many positions ahead a row is fetched.
const AHEAD: usize = 8;
/// Of a longer copy, only the ends are entered in the table.
const MAX_ENTERED: usize = 128;
/// After each 2 to this power literals, the stride grows by one.
const SKIP_STRENGTH: u32 = 8;
/// A match this long is taken at once.
const NICE_LENGTH: usize = 64;

/// What a later match must be worth more, to pay for the literal before it.
const LITERAL_BITS: isize = 1;

/// A copy, and about how many bits it saves.
#[derive(Clone, Copy, Default)]
struct Offer {
    length: usize,
    distance: usize,
    worth: isize,
}

impl Offer {
    /// A byte that is copied saves about this many bits.
    const BITS_PER_BYTE: usize = 4;

    #[inline(always)]
    fn consider(&mut self, length: usize, distance: usize, distance_bits: u32) {
        let worth = (Self::BITS_PER_BYTE * length) as isize - distance_bits as isize;
        *self = core::hint::select_unpredictable(
            worth > self.worth,
            Self { length, distance, worth },
            *self,
        );
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lazy {
    rows: Rows,
    key_len: usize,
    /// The positions before this are entered, and the keys of the next few are at hand, each at its position's place.
    entered: usize,
    keys: [Key; AHEAD],
}

impl Lazy {
    pub(super) fn new(text_len: usize) -> Result<Self> {
        let key_len = if text_len < LONG_TEXT { MIN_NEW_MATCH } else { LONG_KEY };
        Ok(Self {
            rows: Rows::new((2 * text_len).min(MAX_POSITIONS))?,
            key_len,
            entered: 0,
            keys: [Key::default(); AHEAD],
        })
    }

    #[inline(always)]
    fn fetch(&mut self, cursor: &Cursor<'_>, at: usize) {
        let key = self.rows.key(hash(cursor.text, at, self.key_len));
        self.rows.prefetch(key);
        self.keys[at % AHEAD] = key;
    }

    #[inline(always)]
    fn jump(&mut self, cursor: &Cursor<'_>, at: usize) {
        self.entered = at;
        (at..at + AHEAD).for_each(|at| self.fetch(cursor, at));
    }

    /// Enters the positions before `end`.
    #[inline(always)]
    fn enter(&mut self, cursor: &Cursor<'_>, end: usize) {
        for at in self.entered..end {
            self.rows.insert(self.keys[at % AHEAD], at);
            self.fetch(cursor, at + AHEAD);
        }
        self.entered = end;
    }

    #[inline(always)]
    fn search(
        &mut self,
        cursor: &Cursor<'_>,
        at: usize,
        recent: Recent,
        dictionary: Option<&Dictionary>,
    ) -> Offer {
        if at - self.entered > MAX_ENTERED {
            self.enter(cursor, self.entered + MAX_ENTERED / 2);
            self.jump(cursor, at - MAX_ENTERED / 4);
        }
        self.enter(cursor, at);
        // All the candidates are asked for before the first is read.
        let mut distances = [0; MAX_CANDIDATES];
        let mut count = 0;
        for candidate in self.rows.candidates(self.keys[at % AHEAD]) {
            prefetch(cursor.text, candidate);
            distances[count % MAX_CANDIDATES] = at - candidate;
            count += 1;
        }
        let word = cursor.word(at);
        let mut best = Offer::default();
        for distance in recent.distances.map(|distance| distance as usize) {
            if distance <= at
                && (word ^ cursor.word(at - distance)) << (8 * (WORD - MIN_RECENT_MATCH)) == 0
            {
                best.consider(cursor.length(at, distance, MIN_RECENT_MATCH), distance, 1);
            }
        }
        for &distance in &distances[..count.min(MAX_CANDIDATES)] {
            let difference = word ^ cursor.word(at - distance);
            let length = if difference == 0 {
                cursor.length(at, distance, WORD)
            } else {
                difference.trailing_zeros() as usize / 8
            };
            best.consider(
                if length >= MIN_NEW_MATCH { length } else { 0 },
                distance,
                (distance | 1).ilog2(),
            );
        }
        if let Some(dictionary) = dictionary {
            let bytes = dictionary.bytes();
            for candidate in dictionary.rows().candidates(dictionary.rows().key(hash(
                cursor.text,
                at,
                dictionary::KEY_LEN,
            ))) {
                let length = common_prefix(&bytes[candidate..], &cursor.text[at..]);
                let distance = at + bytes.len() - candidate;
                // In a short message the literals have no code, and so are dearer.
                best.consider(
                    if length >= MIN_NEW_MATCH { length } else { 0 },
                    distance,
                    distance.ilog2() / 2,
                );
            }
        }
        best
    }

    #[inline(always)]
    pub(super) fn parse(&mut self, mut cursor: Cursor<'_>, dictionary: Option<&Dictionary>) {
        let Some(last_start) =
            cursor.text.len().checked_sub(WORD).filter(|&last| last >= cursor.anchor)
        else {
            return;
        };
        let mut recent = Recent::default();
        let mut at = cursor.anchor;
        self.jump(&cursor, at);

        while at <= last_start {
            let mut best = self.search(&cursor, at, recent, dictionary);
            if best.length == 0 {
                let stride = cursor.stride(at, SKIP_STRENGTH);
                at += stride;
                if stride > AHEAD && at <= last_start {
                    self.enter(&cursor, self.entered + 1);
                    self.jump(&cursor, at);
                }
                continue;
            }
            while best.length < NICE_LENGTH && at < last_start {
                let next = self.search(&cursor, at + 1, recent, dictionary);
                if next.worth <= best.worth + LITERAL_BITS {
                    break;
                }
                best = next;
                at += 1;
            }
            recent.note(best.distance as u32);
            at = cursor.push_extended(at, best.length, best.distance);
        }
    }
}
