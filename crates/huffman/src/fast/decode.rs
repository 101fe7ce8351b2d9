//! Reading a segment, up to two bytes for each look-up.
//!
//! The table is indexed by the next 11 bits, and holds every whole pair of codewords that fits in them.
//! A look-up must wait for the last one's width, so four streams take turns. Both ideas are from Collet's
//! huff0.

use core::array::{from_fn, from_mut};

use codec::cpu::accelerated;

use super::{CAP, LENGTH_WIDTH, PER_REFILL, STREAMS, kernel, mirrored_words};
use crate::{Error, Result, header};

pub(super) const SIZE: usize = 1 << CAP;

/// The fields are loaded one by one, which takes fewer instructions than unpacking a word.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(super) struct Entry {
    pub(super) bytes: [u8; 2],
    /// The bits that they take.
    pub(super) width: u8,
    pub(super) count: Count,
}

/// As an enum, it tells the compiler that a round stays within its room.
#[derive(Clone, Copy)]
pub(super) enum Count {
    One = 1,
    Two = 2,
}

/// Builds the table for 1, 2, … bits in turn. Doubling a table keeps its entries right, so each
/// step adds only the codewords and pairs of exactly its length.
fn pair_table(lengths: &[u32; 256]) -> [Entry; SIZE] {
    let words = mirrored_words(lengths);
    let mut ends = [0; 17];
    let mut sorted = [(0u32, 0u8); 256];
    lengths.iter().for_each(|&length| ends[length as usize % 16 + 1] += 1);
    (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
    for (byte, &length) in lengths.iter().enumerate() {
        let end = &mut ends[length as usize % 16];
        sorted[*end] = (words[byte], byte as u8);
        *end += 1;
    }
    let of_length = |length: u32| &sorted[ends[length as usize - 1]..ends[length as usize]];

    let mut table = [Entry { bytes: [0; 2], width: 0, count: Count::One }; SIZE];
    for total in 1..=CAP {
        table.copy_within(..1 << (total - 1), 1 << (total - 1));
        of_length(total).iter().for_each(|&(word, byte)| {
            table[word as usize % SIZE] =
                Entry { bytes: [byte, 0], width: total as u8, count: Count::One }
        });
        for first in 1..total {
            for &(word, byte) in of_length(first) {
                for &(next_word, next_byte) in of_length(total - first) {
                    table[(next_word << first | word) as usize % SIZE] =
                        Entry { bytes: [byte, next_byte], width: total as u8, count: Count::Two };
                }
            }
        }
    }
    table
}

/// Fills `plain` from the segment at `at`, and returns the position after it.
pub(super) fn segment(input: &[u8], mut at: usize, plain: &mut [u8]) -> Result<usize> {
    let lengths = header::read(input, &mut at, LENGTH_WIDTH)?;
    let used = || (0..=255).zip(lengths).filter(|&(_, length)| length > 0);
    match used()
        .map(|(_, length)| CAP.checked_sub(length).map_or(2 * SIZE, |spare| 1 << spare))
        .sum()
    {
        SIZE => {}
        _ if used().count() == 1 => {
            used().for_each(|(byte, _)| plain.fill(byte));
            return Ok(at);
        }
        _ => return Err(Error::corrupt(at, "the lengths make no complete code")),
    }
    let truncated = Error::truncated(input.len());
    let sizes = input[at..].first_chunk::<{ 2 * STREAMS }>().ok_or(truncated)?.as_chunks().0;
    let mut borders = [at + 2 * STREAMS; STREAMS + 1];
    (0..STREAMS).for_each(|stream| {
        borders[stream + 1] = borders[stream] + usize::from(u16::from_le_bytes(sizes[stream]));
    });
    if borders[STREAMS] > input.len() {
        return Err(truncated);
    }
    let table = pair_table(&lengths);
    let coded = &input[at..];
    let starts = from_fn(|stream| 8 * (borders[stream] - at));
    let ends = accelerated(
        #[inline(always)]
        || streams(&table, &lengths, coded, starts, plain),
    );
    if ends.iter().zip(&borders[1..]).all(|(end, &border)| at + end.div_ceil(8) == border) {
        Ok(borders[STREAMS])
    } else {
        Err(Error::corrupt(at, "a stream does not end at its stated size"))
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
    kernel::rounds(table, coded, &mut bits, &mut parts);
    for stream in 0..STREAMS {
        let bit = &mut bits[stream];
        let part = &mut parts[stream];
        while round(table, coded, from_mut(bit), from_mut(part)).is_some() {}
        for byte in part.iter_mut() {
            let window =
                u32::from_le_bytes(from_fn(|at| coded.get(*bit / 8 + at).copied().unwrap_or(0)))
                    >> (*bit % 8);
            *byte = table[window as usize % SIZE].bytes[0];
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
            let entry = &table[windows[stream] as usize % SIZE];
            windows[stream] = windows[stream].wrapping_shr(entry.width.into());
            parts[stream][..2 * PER_REFILL][filled[stream]..][..2].copy_from_slice(&entry.bytes);
            filled[stream] += entry.count as usize;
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
    let lengths = super::encode::capped_lengths(&codec::histogram(&text(9000)));
    let table = pair_table(&lengths);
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
