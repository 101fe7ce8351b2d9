//! The greedy parsers, which take the first match that they find. Their outline is that of Collet's LZ4 and zstd.

use alloc::vec::Vec;

use codec::cpu::prefetch;
use codec::memory::refill;
use lz_family::finders::hash_word;

use super::{Cursor, WORD};
use crate::Result;

/// One probe has a table that stays near the L1 cache, and a key so long that each match is worth its fields.
const SINGLE_BITS: u32 = 15;
const SINGLE_KEY: usize = 7;
/// Two probes share a table that stays in the L2 cache, half for each key.
const DOUBLE_BITS: u32 = 17;
const SHORT_KEY: usize = 5;
/// The bytes that a match is known to have once half a word agrees.
const HALF_WORD: usize = size_of::<u32>();
/// After each 2 to this power literals, the stride grows by one.
const SINGLE_SKIP_STRENGTH: u32 = 6;
const DOUBLE_SKIP_STRENGTH: u32 = 8;

/// A short text clears only a short table.
fn clear(table: &mut Vec<u32>, text_len: usize, max_bits: u32) -> Result<()> {
    refill(table, 0, (2 * text_len).next_power_of_two().clamp(2, 1 << max_bits))
}

pub(super) fn clear_single(table: &mut Vec<u32>, text_len: usize) -> Result<()> {
    clear(table, text_len, SINGLE_BITS)
}

pub(super) fn clear_double(table: &mut Vec<u32>, text_len: usize) -> Result<()> {
    clear(table, text_len, DOUBLE_BITS + 1)
}

/// The latest position of each hash of `KEY` bytes.
struct Table<'a, const KEY: usize, const BITS: u32>(&'a mut [u32]);

impl<const KEY: usize, const BITS: u32> Table<'_, KEY, BITS> {
    #[inline(always)]
    fn slot(&self, word: u64) -> usize {
        (hash_word(word, KEY) >> (u64::BITS - BITS)) as usize & (self.0.len() - 1)
    }

    /// Enters `at`, and returns the position that it replaces.
    #[inline(always)]
    fn swap(&mut self, word: u64, at: usize) -> usize {
        core::mem::replace(&mut self.0[self.slot(word)], at as u32) as usize
    }
}

/// The two latest distances, both within the text.
struct Latest([usize; 2]);

impl Latest {
    #[inline(always)]
    fn note(&mut self, distance: usize) {
        self.0 = [distance, self.0[0]];
    }

    /// Takes the copies that start right at `at` from the distance before the last, and returns where they end.
    #[inline(always)]
    fn alternate(&mut self, cursor: &mut Cursor<'_>, mut at: usize, last_start: usize) -> usize {
        while at <= last_start && cursor.repeats(at, self.0[1]) {
            self.note(self.0[1]);
            at = cursor.push(at, cursor.length(at, self.0[0], HALF_WORD), self.0[0]);
        }
        at
    }
}

#[inline(always)]
pub(super) fn parse_single(table: &mut [u32], mut cursor: Cursor<'_>) {
    let Some(last_start) = cursor.last_start().filter(|_| !table.is_empty()) else { return };
    let mut table = Table::<SINGLE_KEY, SINGLE_BITS>(table);
    let mut latest = Latest([1; 2]);
    let mut at = cursor.anchor.max(1);
    while at <= last_start {
        // Two positions at once, so that the second's loads are under way if the first fails.
        let words = [cursor.word(at), cursor.word(at + 1)];
        let candidates = [table.swap(words[0], at), table.swap(words[1], at + 1)];
        let theirs = [cursor.word(candidates[0]), cursor.word(candidates[1])];
        let (start, distance) = if cursor.repeats(at + 2, latest.0[0]) {
            (at + 2, latest.0[0])
        } else if theirs[0] as u32 == words[0] as u32 {
            (at, at - candidates[0])
        } else if theirs[1] as u32 == words[1] as u32 {
            (at + 1, at + 1 - candidates[1])
        } else {
            at += 1 + cursor.stride(at, SINGLE_SKIP_STRENGTH);
            continue;
        };
        if distance != latest.0[0] {
            latest.note(distance);
        }
        let inside = at + 2;
        at = cursor.push_extended(start, cursor.length(start, distance, HALF_WORD), distance);
        if at <= last_start {
            table.swap(cursor.word(inside), inside);
            table.swap(cursor.word(at - 2), at - 2);
            at = latest.alternate(&mut cursor, at, last_start);
        }
    }
}

#[inline(always)]
pub(super) fn parse_double(table: &mut [u32], mut cursor: Cursor<'_>) {
    let Some(last_start) = cursor.last_start().filter(|_| table.len() >= 2) else { return };
    let (long, short) = table.split_at_mut(table.len() / 2);
    let mut long = Table::<WORD, DOUBLE_BITS>(long);
    let mut short = Table::<SHORT_KEY, { DOUBLE_BITS - 1 }>(short);
    let mut latest = Latest([1; 2]);
    let mut at = cursor.anchor.max(1);
    while at <= last_start {
        let word = cursor.word(at);
        let next_word = cursor.word(at + 1);
        let far = long.swap(word, at);
        let near = short.swap(word, at);
        let next_far = long.0[long.slot(next_word)] as usize;
        prefetch(cursor.text, next_far);
        prefetch(short.0, short.slot(next_word));
        let theirs = [cursor.word(far), cursor.word(near)];
        let (start, distance, known) = if cursor.repeats(at + 1, latest.0[0]) {
            (at + 1, latest.0[0], HALF_WORD)
        } else if theirs[0] == word {
            (at, at - far, WORD)
        } else if theirs[1] as u32 != word as u32 {
            at += cursor.stride(at, DOUBLE_SKIP_STRENGTH);
            continue;
        } else if cursor.word(next_far) == next_word {
            (at + 1, at + 1 - next_far, WORD)
        } else {
            (at, at - near, HALF_WORD)
        };
        if distance != latest.0[0] {
            latest.note(distance);
        }
        long.swap(next_word, at + 1);
        let inside = at + 2;
        at = cursor.push_extended(start, cursor.length(start, distance, known), distance);
        if at <= last_start {
            let word = cursor.word(inside);
            long.swap(word, inside);
            short.swap(word, inside);
            long.swap(cursor.word(at - 2), at - 2);
            short.swap(cursor.word(at - 1), at - 1);
            at = latest.alternate(&mut cursor, at, last_start);
        }
    }
}
