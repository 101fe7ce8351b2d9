//! A code for bytes, as the lengths of its codewords.

use alloc::vec::Vec;

use super::CAP;
use crate::{Error, Result, lengths};

/// The codeword lengths of a canonical code for bytes, where 0 means no codeword. The code is complete, or has one
/// byte, which then takes no bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lengths([u32; 256]);

impl Lengths {
    /// The longest codeword, in bits.
    pub const MAX: u32 = 11;

    /// Checks lengths that were stored.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless they make a complete code of at most [`MAX`](Self::MAX) bits, or only one is
    /// positive.
    pub fn new(lengths: [u32; 256]) -> Result<Self> {
        const WHOLE: u32 = 1 << CAP;

        let share = |&length: &u32| match length {
            0 => 0,
            1..=CAP => WHOLE >> length,
            _ => 2 * WHOLE,
        };
        let code = Self(lengths);
        if lengths.iter().map(share).sum::<u32>() == WHOLE || code.only_byte().is_some() {
            Ok(code)
        } else {
            Err(Error::invalid_option("lengths", "a complete code of at most 11 bits"))
        }
    }

    /// A nearly optimal code for bytes with these counts. If all are zero, it has the byte zero alone.
    ///
    /// It raises the smallest counts until the tree is shallow enough. That is far quicker than package-merge, and costs
    /// little, because those bytes are rare.
    pub fn from_counts(counts: &[u64; 256]) -> Self {
        // A count and its byte share a word, which sorts quickly.
        let counts = codec::narrowed_histogram(counts, u32::BITS - u8::BITS);
        let used = (0..).zip(counts).filter(|&(_, count)| count > 0);
        let mut keys = Vec::with_capacity(counts.len());
        keys.extend(used.map(|(byte, count)| count << u8::BITS | byte));
        keys.sort_unstable();
        keys.resize(keys.len().max(1), 0);

        let mut weights: Vec<u64> = keys.iter().map(|&key| u64::from(key >> u8::BITS)).collect();
        let mut floor = (weights.iter().sum::<u64>() >> CAP).max(1);
        loop {
            weights.iter_mut().for_each(|weight| *weight = floor.max(*weight));
            let depths = lengths::merge(&weights, 2);
            if depths.iter().all(|&depth| depth <= CAP) {
                let mut lengths = [0; 256];
                keys.iter()
                    .zip(depths)
                    .for_each(|(&key, depth)| lengths[key as usize % 256] = depth);
                return Self(lengths);
            }
            floor += floor.div_ceil(2);
        }
    }

    /// The same from probabilities, for the bytes from zero on. They need not add up to one.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there are at most 256, all finite, none negative and one positive.
    pub fn from_probabilities(probabilities: &[f64]) -> Result<Self> {
        codec::proportional_histogram(probabilities).map(|counts| Self::from_counts(&counts))
    }

    /// The length for each byte.
    pub fn as_array(&self) -> &[u32; 256] {
        &self.0
    }

    /// The byte of a code that has just one.
    pub(super) fn only_byte(&self) -> Option<u8> {
        let mut used = (0..=u8::MAX).filter(|&byte| self.0[usize::from(byte)] > 0);
        used.next().filter(|_| used.next().is_none())
    }

    /// The bytes that have codewords, by length. There must be several.
    pub(super) fn sorted(&self) -> Sorted {
        const HALF: usize = 128;

        // Two halves are counted in turn, so that equal lengths in a row wait less for each other's stores.
        let length_of = |half: usize, at: usize| self.0[half * HALF + at] as usize % 16;
        let mut next = [[0u16; 16]; 2];
        for at in 0..HALF {
            (0..2).for_each(|half| next[half][length_of(half, at)] += 1);
        }
        let mut sorted = Sorted { bytes: [0; 256], starts: [0; _] };
        let mut total = 0;
        for length in 0..=CAP as usize {
            for next in &mut next {
                total += core::mem::replace(&mut next[length], total);
            }
            sorted.starts[length + 1] = total.into();
        }
        for at in 0..HALF {
            for half in 0..2 {
                let place = &mut next[half][length_of(half, at)];
                sorted.bytes[usize::from(*place) % 256] = (half * HALF + at) as u8;
                *place += 1;
            }
        }
        sorted
    }
}

/// All bytes in the order of their codewords, after those that have none.
pub(super) struct Sorted {
    pub(super) bytes: [u8; 256],
    starts: [usize; CAP as usize + 2],
}

impl Sorted {
    /// Where the codewords of one length are.
    pub(super) fn places(&self, length: u32) -> core::ops::Range<usize> {
        self.starts[length as usize]..self.starts[length as usize + 1]
    }

    /// The codeword at each place, mirrored so that its first bit is the lowest.
    pub(super) fn words(&self) -> [u16; 256] {
        let mut words = [0; 256];
        let mut next = 0u16;
        for length in 1..=CAP {
            for word in &mut words[self.places(length)] {
                *word = next;
                next = next.wrapping_add(1 << (u16::BITS - length));
            }
        }
        words.map(u16::reverse_bits)
    }
}
