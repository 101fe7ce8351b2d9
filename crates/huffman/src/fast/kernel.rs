//! The decoder's inner loop with no checks in it: it first counts the rounds that are safe. Its safe twin is `round` in
//! [`super::decode`].
#![allow(unsafe_code)]

use core::array::from_fn;

use super::decode::{Entry, SIZE};
use super::{PER_REFILL, STREAMS};

const WORD: usize = size_of::<u64>();
/// The most bytes that a round writes to a stream.
const WRITTEN: usize = 2 * PER_REFILL;

/// Decodes from each of `bits` into the start of each of `parts`, and moves both on, while all are far from their ends.
#[inline(always)]
pub(super) fn rounds(
    table: &[Entry; SIZE],
    coded: &[u8],
    bits: &mut [usize; STREAMS],
    parts: &mut [&mut [u8]; STREAMS],
) {
    loop {
        // Whatever the table holds, a round moves on by less than a word.
        let safe = |stream: usize| {
            (parts[stream].len() / WRITTEN)
                .min(coded.len().saturating_sub(bits[stream] / 8 + 1) / WORD)
        };
        let Some(count @ 1..) = (0..STREAMS).map(safe).min() else { return };
        let starts: [*mut u8; STREAMS] = from_fn(|stream| parts[stream].as_mut_ptr());
        let mut targets = starts;
        for _ in 0..count {
            let mut windows: [u64; STREAMS] = from_fn(|stream| {
                debug_assert!(bits[stream] / 8 + WORD <= coded.len());
                // SAFETY: `count` leaves a word for each round, and each has moved on by at most 63 bits.
                let word =
                    unsafe { coded.as_ptr().add(bits[stream] / 8).cast::<[u8; WORD]>().read() };
                // A marker bit rides down with the shifts, and so sums them.
                u64::from_le_bytes(word) >> (bits[stream] % 8) | 1 << 63
            });
            for _ in 0..PER_REFILL {
                for stream in 0..STREAMS {
                    let entry = &table[windows[stream] as usize % SIZE];
                    windows[stream] = windows[stream].wrapping_shr(entry.width.into());
                    debug_assert!(
                        targets[stream].addr() - starts[stream].addr() + 2 <= parts[stream].len()
                    );
                    // SAFETY: `count` leaves two bytes of the part for each look-up, and each has moved on by at most two.
                    unsafe {
                        targets[stream].cast::<[u8; 2]>().write(entry.bytes);
                        targets[stream] = targets[stream].add(entry.count as usize);
                    }
                }
            }
            (0..STREAMS)
                .for_each(|stream| bits[stream] += (windows[stream] | 1).leading_zeros() as usize);
        }
        for stream in 0..STREAMS {
            _ = parts[stream].split_off_mut(..targets[stream].addr() - starts[stream].addr());
        }
    }
}
