//! The greedy parser of messages. It weighs four candidates with no branch: the last distance, one from the message itself, and
//! two from the dictionary, for a short key and for a long one.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use codec::cpu::accelerated;
use codec::hashing::MULTIPLIER_64;
use codec::matching::common_prefix;
use codec::memory;

use crate::Result;
use crate::format::{FIRST_DISTANCE, Sequence};

const WORD: usize = size_of::<u64>();
const SHORT_KEY: usize = 4;
/// A copy from the last distance is cheap enough to pay at this length.
const MIN_RECENT_MATCH: usize = 3;

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u64::from_le_bytes(word))
}

/// A hash of the first `len` bytes of `word`, in 32 bits whose low ones are good too.
#[inline(always)]
fn hash(word: u64, len: usize) -> usize {
    (word.wrapping_mul(MULTIPLIER_64 << (8 * (WORD - len))) >> 40) as usize
}

/// The last position in a dictionary of each short key's hash, and of each long one's.
#[derive(Clone, Debug)]
pub(crate) struct Index([Vec<u32>; 2]);

impl Index {
    pub(crate) fn new(dictionary: &[u8]) -> Result<Self> {
        /// A larger table would miss the cache more often than it finds a match.
        const MAX_SLOTS: usize = 1 << 20;

        let slots = dictionary.len().next_power_of_two().min(MAX_SLOTS);
        let table = |key_len| {
            let mut table = memory::filled(0, slots)?;
            for (at, &word) in (0..).zip(dictionary.array_windows()) {
                table[hash(u64::from_le_bytes(word), key_len) % slots] = at;
            }
            Result::Ok(table)
        };
        Ok(Self([table(SHORT_KEY)?, table(WORD)?]))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parser {
    /// The message, with a word of padding.
    padded: Vec<u8>,
    /// The last position in it of each short key's hash.
    own: Vec<u16>,
}

impl Parser {
    /// Sets `sequences` to a parse of `text`, which is at most [`MAX_LEN`](super::MAX_LEN) long.
    pub(crate) fn parse(
        &mut self,
        dictionary: &[u8],
        index: &Index,
        text: &[u8],
        sequences: &mut Vec<Sequence>,
    ) -> Result<()> {
        const MAX_SLOTS: usize = 1 << 14;

        self.padded.clear();
        memory::extend(&mut self.padded, text)?;
        memory::extend(&mut self.padded, &[0; WORD])?;
        memory::refill(&mut self.own, 0, text.len().next_power_of_two().min(MAX_SLOTS))?;
        sequences.clear();
        memory::reserve(sequences, text.len() / MIN_RECENT_MATCH)?;
        let search = Search { dictionary, padded: &self.padded, text };
        accelerated(
            #[inline(always)]
            || search.parse(index, &mut self.own, sequences),
        );
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Search<'a> {
    dictionary: &'a [u8],
    padded: &'a [u8],
    text: &'a [u8],
}

impl<'a> Search<'a> {
    /// The bytes that hold the source of a copy to `at`, and its place in them.
    #[inline(always)]
    fn source(self, at: usize, distance: usize) -> (&'a [u8], usize) {
        let in_dictionary = (self.dictionary, (self.dictionary.len() + at).wrapping_sub(distance));
        select_unpredictable(
            distance <= at,
            (self.padded, at.wrapping_sub(distance)),
            in_dictionary,
        )
    }

    #[inline(always)]
    fn length(self, at: usize, distance: usize) -> usize {
        let (bytes, start) = self.source(at, distance);
        common_prefix(&bytes[start..], &self.text[at..])
    }

    #[inline(always)]
    fn parse(self, Index([short, long]): &Index, own: &mut [u16], sequences: &mut Vec<Sequence>) {
        let slot = |table_len: usize, hash: usize| hash & table_len.wrapping_sub(1);
        let mut last = FIRST_DISTANCE as usize;
        let mut anchor = 0;
        let mut at = 0;
        while at + MIN_RECENT_MATCH <= self.text.len() {
            let word = word_at(self.padded, at);
            let common =
                |bytes, start| (word ^ word_at(bytes, start)).trailing_zeros() as usize / 8;
            let short_hash = hash(word, SHORT_KEY);
            let in_own =
                usize::from(core::mem::replace(&mut own[slot(own.len(), short_hash)], at as u16));
            let in_short = short[slot(short.len(), short_hash)] as usize;
            let in_long = long[slot(long.len(), hash(word, WORD))] as usize;
            let (bytes, start) = self.source(at, last);
            let end = self.dictionary.len() + at;
            // Each has the bytes that it matches in this word. The last distance gets one more for being cheap.
            let offers = [
                (common(self.dictionary, in_short), end - in_short),
                (common(self.dictionary, in_long), end - in_long),
                (select_unpredictable(at > 0, common(self.padded, in_own), 0), at - in_own),
                (common(bytes, start) + 1, last),
            ];
            let better = |best: (usize, usize), other: (usize, usize)| {
                select_unpredictable(other.0 >= best.0, other, best)
            };
            let (worth, mut distance) = offers.into_iter().fold((0, 0), better);
            let mut length = if worth >= SHORT_KEY { self.length(at, distance) } else { 0 };
            if length < MIN_RECENT_MATCH {
                at += 1;
                continue;
            }
            if let (WORD, far) = offers[1]
                && far != distance
            {
                let far_length = self.length(at, far);
                (length, distance) = select_unpredictable(
                    far_length > length + 1,
                    (far_length, far),
                    (length, distance),
                );
            }
            let (bytes, mut start) = self.source(at, distance);
            while at > anchor && start > 0 && self.text[at - 1] == bytes[start - 1] {
                at -= 1;
                start -= 1;
                length += 1;
            }
            sequences.push(Sequence {
                literals: (at - anchor) as u32,
                length: length as u32,
                distance: distance as u32,
            });
            last = distance;
            at += length;
            anchor = at;
        }
    }
}
