//! Reading a segment, up to two bytes for each look-up.
//!
//! The table is indexed by the next 11 bits, and holds every whole pair of codewords that fits in them.
//! A look-up must wait for the last one's width, so four streams take turns. Both ideas are from Collet's
//! huff0.
//!
//! It has a builder of its own, because [`Table`](crate::decoders::Table) gives one symbol of any alphabet for each look-up.

use core::array::{from_fn, from_mut};

use codec::cpu::accelerated;

use super::{CAP, Lengths, PER_REFILL, SEGMENT, STREAMS, kernel};
use crate::{Error, Result};

pub(super) const SIZE: usize = 1 << CAP;

/// One or two bytes, in a word that one load fetches. From the bottom: the bits that they take, where a shift finds them
/// at no cost; the bytes; and how many of them count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry(u32);

impl Entry {
    fn single(byte: u8, width: u32) -> Self {
        Self(1 << 24 | u32::from(byte) << 8 | width)
    }

    fn pair(first: u8, second: u8, width: u32) -> Self {
        Self(2 << 24 | u32::from(second) << 16 | u32::from(first) << 8 | width)
    }

    /// `window` without these codewords.
    #[inline(always)]
    pub(super) fn consume(self, window: u64) -> u64 {
        window.wrapping_shr(self.0)
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 2] {
        ((self.0 >> 8) as u16).to_le_bytes()
    }

    /// One or two.
    #[inline(always)]
    pub(super) fn count(self) -> usize {
        (self.0 >> 24) as usize
    }
}

/// Reads bytes under one code.
#[derive(Clone, Debug)]
pub struct Decoder {
    table: [Entry; SIZE],
    lengths: Lengths,
}

impl Decoder {
    /// Builds the table for a code.
    pub fn new(lengths: &Lengths) -> Self {
        let mut decoder = Self { table: [Entry::single(0, 0); SIZE], lengths: lengths.clone() };
        if lengths.only_byte().is_none() {
            accelerated(
                #[inline(always)]
                || fill_table(&mut decoder.table, lengths),
            );
        }
        decoder
    }

    /// Fills `plain`, which must be as long as what was encoded, and returns how many bytes of `coded` that took.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] if a stream does not end where it should.
    pub fn decode_into(&self, coded: &[u8], plain: &mut [u8]) -> Result<usize> {
        if let Some(byte) = self.lengths.only_byte() {
            plain.fill(byte);
            return Ok(0);
        }
        plain.chunks_mut(SEGMENT).try_fold(0, |at, segment| {
            self.segment(&coded[at..], segment)
                .map(|len| at + len)
                .map_err(|error| error.shifted(at as u64))
        })
    }

    fn segment(&self, coded: &[u8], plain: &mut [u8]) -> Result<usize> {
        let truncated = Error::truncated(coded.len());
        let sizes = coded.first_chunk::<{ 2 * STREAMS }>().ok_or(truncated)?.as_chunks().0;
        let mut borders = [2 * STREAMS; STREAMS + 1];
        for stream in 0..STREAMS {
            borders[stream + 1] = borders[stream] + usize::from(u16::from_le_bytes(sizes[stream]));
        }
        if borders[STREAMS] > coded.len() {
            return Err(truncated);
        }
        let starts = from_fn(|stream| 8 * borders[stream]);
        let ends = accelerated(
            #[inline(always)]
            || streams(&self.table, self.lengths.as_array(), coded, starts, plain),
        );
        if ends.iter().zip(&borders[1..]).all(|(end, &border)| end.div_ceil(8) == border) {
            Ok(borders[STREAMS])
        } else {
            Err(Error::corrupt(0, "a stream does not end at its stated size"))
        }
    }
}

/// Builds the table for 1, 2, … bits in turn. Doubling a table keeps its entries right, so each
/// step adds only the codewords and pairs of exactly its length.
#[inline(always)]
fn fill_table(table: &mut [Entry; SIZE], lengths: &Lengths) {
    let sorted = lengths.sorted();
    let words = sorted.words();
    let of_length =
        |length| words[sorted.places(length)].iter().zip(&sorted.bytes[sorted.places(length)]);
    for total in 1..=CAP {
        table.copy_within(..1 << (total - 1), 1 << (total - 1));
        for (&word, &byte) in of_length(total) {
            table[usize::from(word) % SIZE] = Entry::single(byte, total);
        }
        for first in (1..total).filter(|&first| !sorted.places(total - first).is_empty()) {
            for (&word, &byte) in of_length(first) {
                for (&next_word, &next_byte) in of_length(total - first) {
                    table[usize::from(next_word << first | word) % SIZE] =
                        Entry::pair(byte, next_byte, total);
                }
            }
        }
    }
}

/// Decodes each stream from its bit position, and returns where they end.
#[inline(always)]
fn streams(
    table: &[Entry; SIZE],
    lengths: &[u32; 256],
    coded: &[u8],
    mut bits: [usize; STREAMS],
    plain: &mut [u8],
) -> [usize; STREAMS] {
    let mut chunks = plain.chunks_mut(plain.len().div_ceil(STREAMS));
    let mut parts: [&mut [u8]; STREAMS] = from_fn(|_| chunks.next().unwrap_or_default());
    if codec::cpu::kernels_are_on() {
        kernel::rounds(table, coded, &mut bits, &mut parts);
    }
    for stream in 0..STREAMS {
        let bit = &mut bits[stream];
        let part = &mut parts[stream];
        while round(table, coded, from_mut(bit), from_mut(part)).is_some() {}
        for byte in part.iter_mut() {
            let window =
                u32::from_le_bytes(from_fn(|at| coded.get(*bit / 8 + at).copied().unwrap_or(0)))
                    >> (*bit % 8);
            *byte = table[window as usize % SIZE].bytes()[0];
            *bit += lengths[usize::from(*byte)] as usize;
        }
    }
    bits
}

/// Five look-ups from one load in each of `N` streams, which take turns so that their waits overlap.
/// It does nothing unless all are far from their ends.
#[inline(always)]
fn round<const N: usize>(
    table: &[Entry; SIZE],
    coded: &[u8],
    bits: &mut [usize; N],
    parts: &mut [&mut [u8]; N],
) -> Option<()> {
    let mut windows = [0; N];
    for stream in 0..N {
        let word = coded.get(bits[stream] / 8..bits[stream] / 8 + 8)?.first_chunk()?;
        parts[stream].get(..2 * PER_REFILL)?;
        // A marker bit rides down with the shifts, and so sums them.
        windows[stream] = u64::from_le_bytes(*word) >> (bits[stream] % 8) | 1 << 63;
    }
    let mut filled = [0; N];
    for _ in 0..PER_REFILL {
        for stream in 0..N {
            let entry = table[windows[stream] as usize % SIZE];
            windows[stream] = entry.consume(windows[stream]);
            parts[stream][..2 * PER_REFILL][filled[stream]..][..2].copy_from_slice(&entry.bytes());
            filled[stream] += entry.count();
        }
    }
    for stream in 0..N {
        bits[stream] += windows[stream].leading_zeros() as usize;
        parts[stream].split_off_mut(..filled[stream])?;
    }
    Some(())
}

#[test]
fn the_kernel_agrees_with_its_twin() {
    use codec::contract::samples::{noise, text};

    // Any bits decode under a complete code.
    let Decoder { table, .. } = Decoder::new(&Lengths::from_counts(&codec::histogram(&text(9000))));
    for (coded_len, part_len) in [(0, 50), (40, 50), (3000, 9), (3000, 700), (3000, 9000)] {
        let coded = noise(coded_len, 1);
        let run = |is_kernel: bool| {
            let mut bits = [0, 3, 99, 4 * coded_len];
            let mut plain: [_; STREAMS] = from_fn(|_| alloc::vec![0; part_len]);
            let mut parts = plain.each_mut().map(|part| &mut part[..]);
            if is_kernel {
                kernel::rounds(&table, &coded, &mut bits, &mut parts);
            }
            while round(&table, &coded, &mut bits, &mut parts).is_some() {}
            (bits, plain)
        };
        assert_eq!(run(true), run(false));
    }
}
