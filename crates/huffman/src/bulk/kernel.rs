//! The decoder's inner loop with no checks in it: it first counts the rounds that are safe. Its safe twin is `round` in
//! [`super::decode`].
#![allow(unsafe_code)]

use core::array::from_fn;

use codec::cpu::prefetch;

use super::decode::{Entry, SIZE};
use super::{PER_REFILL, STREAMS};

/// A little more than a round can read.
const ROUND_STRIDE: usize = 32;
const MARKER: u64 = 1 << 63;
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
    let mut ahead = 2 * bits[STREAMS - 1] / 8 - bits[STREAMS - 2].min(bits[STREAMS - 1]) / 8;
    loop {
        // Whatever the table holds, a round moves on by at most a word.
        let safe = |stream: usize| {
            (parts[stream].len() / WRITTEN)
                .min(coded.len().saturating_sub(bits[stream] / 8 + 1) / WORD)
        };
        let Some(count @ 1..) = (0..STREAMS).map(safe).min() else { return };
        let starts: [*mut u8; STREAMS] = from_fn(|stream| parts[stream].as_mut_ptr());
        let mut targets = starts;
        let mut bytes = bits.map(|bit| bit / 8);
        // A marker bit rides down with the shifts, and so sums them.
        let mut windows = bits.map(|bit| MARKER >> (bit % 8));
        for _ in 0..count {
            // The streams are too short for the processor's own prefetcher to get going, so fetch the next segment.
            prefetch(coded, ahead);
            ahead += ROUND_STRIDE;
            for stream in 0..STREAMS {
                let used = windows[stream].leading_zeros() as usize;
                bytes[stream] += used / 8;
                debug_assert!(bytes[stream] + WORD <= coded.len());
                // SAFETY: `count` leaves a word for each round, and each has moved on by at most that.
                let word = unsafe { coded.as_ptr().add(bytes[stream]).cast::<[u8; WORD]>().read() };
                windows[stream] = (u64::from_le_bytes(word) | MARKER) >> (used % 8);
            }
            for _ in 0..PER_REFILL {
                for stream in 0..STREAMS {
                    let entry = table[windows[stream] as usize % SIZE];
                    windows[stream] = entry.consume(windows[stream]);
                    debug_assert!(
                        targets[stream].addr() - starts[stream].addr() + 2 <= parts[stream].len()
                    );
                    // SAFETY: `count` leaves two bytes of the part for each look-up, and each has moved on by at most two.
                    unsafe {
                        targets[stream].cast::<[u8; 2]>().write(entry.bytes());
                        targets[stream] = targets[stream].add(entry.count());
                    }
                    settle(&mut windows[stream], &mut targets[stream]);
                }
            }
        }
        for stream in 0..STREAMS {
            bits[stream] = 8 * bytes[stream] + windows[stream].leading_zeros() as usize;
            _ = parts[stream].split_off_mut(..targets[stream].addr() - starts[stream].addr());
        }
    }
}

/// Has both values in registers at this point. Left alone, the compiler puts these steps off, and runs out of registers.
#[inline(always)]
fn settle(window: &mut u64, target: &mut *mut u8) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    #[expect(clippy::pointers_in_nomem_asm_block, reason = "it has no instruction")]
    // SAFETY: the template is only a comment, so it changes neither value.
    unsafe {
        core::arch::asm!(
            "/* {} {} */",
            inout(reg) * window,
            inout(reg) * target,
            options(nomem, nostack, preserves_flags)
        );
    }
    let _ = (window, target);
}
