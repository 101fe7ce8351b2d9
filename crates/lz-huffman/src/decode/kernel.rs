//! The copy loop, which checks a whole batch's room at once. Its safe twin is
//! [`Target::replay_carefully`](super::replay::Target::replay_carefully).
#![allow(unsafe_code)]

use core::hint::cold_path;

use codec::matching::{SLACK, repeat_with_slack};

use super::replay::Batch;
use crate::format::{BATCH, BURST, RECENT};

/// A copy up to this long is two vectors.
const SHORT_COPY: usize = 2 * BURST;

static_assertions::const_assert!(SHORT_COPY <= SLACK);

/// Carries out sequences at `window[*at..]`, and returns how many. That is none unless the batch is far from the ends
/// of both slices, and it stops at a copy from outside the window.
#[inline(always)]
pub(super) fn replay(
    batch: &Batch,
    literals: &mut &[u8],
    window: &mut [u8],
    at: &mut usize,
) -> usize {
    let len = batch.len.min(BATCH);
    let sum =
        |fields: &[u32; BATCH]| fields[..len].iter().map(|&field| u64::from(field)).sum::<u64>();
    let literal_count = sum(&batch.runs);
    if literal_count + BURST as u64 > literals.len() as u64
        || literal_count + sum(&batch.lengths) + SLACK as u64
            > window.len().saturating_sub(*at) as u64
    {
        return 0;
    }
    let mut taken = 0;
    let mut end = *at;
    let mut done = 0;
    while done < len {
        let run = batch.runs[done] as usize;
        let length = batch.lengths[done];
        let distance = batch.distances[RECENT + done] as usize;
        let start = end + run;
        if distance.wrapping_sub(1) >= start {
            cold_path();
            break;
        }
        let mut offset = 0;
        loop {
            debug_assert!(taken + offset + BURST <= literals.len());
            debug_assert!(end + offset + BURST <= window.len());
            // SAFETY: `offset` is at most the run, and the sums above leave a burst after the last run in both slices.
            unsafe {
                copy_burst(
                    literals.as_ptr().add(taken + offset),
                    window.as_mut_ptr().add(end + offset),
                );
            };
            offset += BURST;
            if offset >= run {
                break;
            }
        }
        if length as usize <= SHORT_COPY && distance >= BURST {
            debug_assert!(start + SHORT_COPY <= window.len());
            // SAFETY: the source starts in the window, before the target, and the sums leave the slack after that.
            unsafe {
                let target = window.as_mut_ptr().add(start);
                copy_burst(target.sub(distance), target);
                copy_burst(target.sub(distance).add(BURST), target.add(BURST));
            }
        } else {
            repeat_with_slack(window, start, distance, length);
        }
        taken += run;
        end = start + length as usize;
        done += 1;
    }
    *literals = &literals[taken..];
    *at = end;
    done
}

/// # Safety
/// Both must point to [`BURST`] bytes.
#[inline(always)]
unsafe fn copy_burst(from: *const u8, to: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe { to.cast::<[u8; BURST]>().write(from.cast::<[u8; BURST]>().read()) }
}

#[test]
fn the_kernel_agrees_with_its_twin() {
    use codec::contract::samples::{noise, random};

    use super::replay::Target;

    let mut words = random(1).map(|word| (word >> 32) as u32);
    for most in [3, 20, 70] {
        let mut field = |_| words.next().unwrap() % most;
        let batch = Batch {
            len: BATCH,
            runs: [0; _].map(&mut field),
            lengths: [0; _].map(&mut field),
            distances: [0; _].map(|zero| 1 + field(zero)),
        };
        let literals = noise(BATCH * 70, 2);
        let [ours, twins] = [true, false].map(|is_kernel| {
            let mut window = noise(BATCH * 150, 3);
            let mut target =
                Target { at: 70, end: window.len(), window: &mut window, dictionary: &[] };
            let mut rest = &literals[..];
            if is_kernel {
                assert_eq!(replay(&batch, &mut rest, target.window, &mut target.at), BATCH);
            } else {
                target.replay_carefully(&batch, 0, &mut rest).unwrap();
            }
            (target.window[..target.at].to_vec(), rest.len())
        });
        assert!(ours == twins);
    }
}
