//! Earlier places that may match. There is always the same number of them, so that the parser compares them all with no branch,
//! and their cache misses overlap.

use alloc::vec::Vec;

use codec::cpu::prefetch;
use codec::hashing::MULTIPLIER_64;
use codec::vectors::U8x16;

use super::Alignment;
use crate::Result;

/// The bytes that are compared at once.
pub(super) const STRING_LEN: usize = 32;
/// The places that are kept for each hash. One alone loses about 0.7 %.
const WAYS: usize = 2;
/// A short match pays only nearby, so its table is small enough for the cache.
const NEAR_PLACES: usize = 1 << 16;
/// The other holds one place in so many, once it has this many. Strings that repeat fill few buckets, so that is enough. A third
/// table would gain 0.6 %, in a sixth more time.
const FAR_SPACING: usize = 4;
const DENSE_PLACES: usize = 1 << 19;
const FAR_KEY_LEN: usize = 8;
/// Of a long match, only so many bytes at its end are entered. Its source stands for the rest.
const MAX_ENTERED: usize = 1 << 10;
/// How many places ahead the buckets are fetched.
const LOOKAHEAD: usize = 16;

type String = [u8; STRING_LEN];

/// The bytes from `at` on, or zeros if they are too few.
#[inline(always)]
pub(super) fn string(code: &[u8], at: usize) -> &String {
    code.get(at..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; _])
}

/// How many bytes two strings have in common at their start.
#[inline(always)]
pub(super) fn shared_len(first: &String, second: &String) -> usize {
    let equal = |half: usize| {
        U8x16::new(first.as_chunks().0[half])
            .equals(U8x16::new(second.as_chunks().0[half]))
            .to_bitmask()
    };
    (equal(0) | equal(1) << 16).trailing_ones() as usize
}

struct Table {
    /// Each has its latest place first.
    buckets: Vec<[u32; WAYS]>,
    /// It also shifts out the bytes that are no part of the key.
    multiplier: u64,
    shift: u32,
}

impl Table {
    fn new(places: usize, key_len: usize) -> Result<Self> {
        let bits = (places / WAYS).max(2).ilog2();
        Ok(Self {
            buckets: codec::memory::filled([0; _], 1 << bits)?,
            multiplier: MULTIPLIER_64 << (8 * (size_of::<u64>() - key_len)),
            shift: u64::BITS - bits,
        })
    }

    #[inline(always)]
    fn index(&self, code: &[u8], at: usize) -> usize {
        let word = u64::from_le_bytes(string(code, at).as_chunks().0[0]);
        (word.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    #[inline(always)]
    fn get(&self, code: &[u8], at: usize) -> [u32; WAYS] {
        self.buckets[self.index(code, at)]
    }

    #[inline(always)]
    fn insert(&mut self, code: &[u8], at: usize) {
        let index = self.index(code, at);
        let bucket = &mut self.buckets[index];
        *bucket = [at as u32, bucket[0]];
    }
}

pub(super) struct Finder {
    near: Table,
    far: Table,
    /// The first place that the tables lack.
    entered: usize,
}

impl Finder {
    pub(super) fn new(alignment: Alignment, len: usize) -> Result<Self> {
        let places = len / alignment.len();
        let near_key_len = match alignment {
            Alignment::Byte => 4,
            // An instruction often differs in its last byte alone.
            Alignment::Word => 3,
        };
        Ok(Self {
            near: Table::new(places.min(NEAR_PLACES), near_key_len)?,
            far: Table::new((places / FAR_SPACING).max(places.min(DENSE_PLACES)), FAR_KEY_LEN)?,
            entered: 0,
        })
    }

    /// Aligned places before `at`, which is aligned too, and is later than at the last call.
    #[inline(always)]
    pub(super) fn candidates(
        &mut self,
        alignment: Alignment,
        code: &[u8],
        at: usize,
    ) -> [[u32; WAYS]; 2] {
        let mut place = self.entered.max(at.saturating_sub(MAX_ENTERED));
        while place < at {
            prefetch(&self.far.buckets, self.far.index(code, place + LOOKAHEAD * alignment.len()));
            self.near.insert(code, place);
            self.far.insert(code, place);
            place += alignment.len();
        }
        self.entered = place;
        for from in self.far.get(code, at + alignment.len()) {
            prefetch(code, from as usize);
        }
        [self.near.get(code, at), self.far.get(code, at)]
    }
}
