//! The decoder's inner loop for x86-64 and ARM64. Its safe twin is
//! [`decode_groups_portable`](crate::decode::decode_groups_portable).
//!
//! A loop over one group's copies would end in a mispredicted branch. So a first pass lists, for many
//! groups, the *stops* at which literals are interrupted, and a second runs through that list. A byte
//! shuffle makes overlapping copies cost the same as others, so the data decides no branch.
#![allow(unsafe_code)]

use core::hint::select_unpredictable;

use codec::cpu::prefetch;

use crate::decode::{INPUT_SLACK, OUTPUT_SLACK, WIDE};
use crate::format::{CONTROL_LEN, Variant};
use crate::shuffle::Shuffler;

/// Row `d` repeats the first `d` bytes of a vector.
static PERIODS: [[u8; WIDE]; WIDE + 1] = {
    let mut rows = [[0; WIDE]; WIDE + 1];
    let mut cell = WIDE;
    while cell < (WIDE + 1) * WIDE {
        rows[cell / WIDE][cell % WIDE] = (cell % WIDE % (cell / WIDE)) as u8;
        cell += 1;
    }
    rows
};

/// The groups in one pass.
const BATCH: usize = 64;
/// More than a batch of the stream.
const AHEAD: usize = 4096;
/// Marks a stop at a control word, which copies nothing.
const CONTROL: u16 = 1 << 15;

/// For each half of a control word, where its copies lie among its items.
static COPY_OFFSETS: [[u16; 8]; 256] = {
    let mut rows = [[0; 8]; 256];
    let mut half = 0;
    while half < 256 {
        let mut item = 0;
        let mut copies = 0;
        while item < 8 {
            rows[half][copies] = (item + copies) as u16;
            copies = copies + (half >> item & 1);
            item += 1;
        }
        half += 1;
    }
    rows
};

/// Lists the stops of up to `groups` groups, each of which has slack after it. Returns the number of
/// stops, and the groups' length, which is the last stop.
#[inline(always)]
fn list_stops(stream: &[u8], groups: usize, stops: &mut [u16; 17 * BATCH + 8]) -> (usize, usize) {
    let mut count = 0;
    let mut at = 0;
    for _ in 0..groups.min(BATCH) {
        let Some(&[low, high, ..]) = stream[at..].first_chunk::<INPUT_SLACK>() else { break };
        // Each control word waits for the last, so none must wait for memory too.
        prefetch(stream, at + AHEAD);
        at += CONTROL_LEN;
        for half in [low, high] {
            stops[count..count + 8]
                .copy_from_slice(&COPY_OFFSETS[usize::from(half)].map(|offset| at as u16 + offset));
            count += half.count_ones() as usize;
            at += 8 + half.count_ones() as usize;
        }
        stops[count] = CONTROL | at as u16;
        count += 1;
    }
    (count, at)
}

pub(crate) fn decode_groups(
    shuffler: Shuffler,
    variant: Variant,
    stream: &[u8],
    read: usize,
    plain: &mut [u8],
    produced: usize,
) -> (usize, usize) {
    shuffler.run(
        #[inline(always)]
        || match variant {
            Variant::Original => run(shuffler, Variant::Original, stream, read, plain, produced),
            Variant::A => run(shuffler, Variant::A, stream, read, plain, produced),
        },
    )
}

#[inline(always)]
fn run(
    shuffler: Shuffler,
    variant: Variant,
    stream: &[u8],
    mut read: usize,
    plain: &mut [u8],
    mut produced: usize,
) -> (usize, usize) {
    let mut stops = [0; _];
    let mut batch_len = BATCH;
    'batches: loop {
        let groups = batch_len.min(plain[produced..].len() / OUTPUT_SLACK);
        let (count, len) = list_stops(&stream[read..], groups, &mut stops);
        let batch = &stream[read..];
        let mut item = CONTROL_LEN;
        let mut end = produced;
        for &stop in &stops[..count] {
            let at = usize::from(stop & !CONTROL);
            // SAFETY: the stops rise, at most 16 literals apart, through groups that each have
            // `INPUT_SLACK` bytes of stream, and no read reaches more than 16 bytes beyond its group.
            // Each group has `OUTPUT_SLACK` bytes of `plain`, and gives at most 16 × 18.
            let fields = unsafe {
                write(plain, end, read_at::<WIDE>(batch, item));
                read_at(batch, at)
            };
            end += at - item;
            item = at + fields.len();
            let (distance, length) =
                select_unpredictable(stop >= CONTROL, (end, 0), variant.unpack(fields));
            if distance.wrapping_sub(1) >= end {
                // Go over the batch again, to stop at the very group that is wrong.
                if core::mem::replace(&mut batch_len, 1) > 1 {
                    continue 'batches;
                }
                return (read, produced);
            }
            // SAFETY: the distance is 1 to `end`, as just checked, and the group's `OUTPUT_SLACK` leaves
            // 32 bytes beyond its longest output.
            unsafe { copy(shuffler, variant, plain, end, distance) };
            end += length;
        }
        if count == 0 {
            return (read, produced);
        }
        read += len;
        produced = end;
    }
}

/// # Safety
/// `N` bytes from `at` on are inside `bytes`.
#[inline(always)]
unsafe fn read_at<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    debug_assert!(at + N <= bytes.len());
    // SAFETY: the caller vouches for the range, and bytes need no alignment.
    unsafe { bytes.as_ptr().add(at).cast::<[u8; N]>().read() }
}

/// # Safety
/// `N` bytes from `at` on are inside `bytes`.
#[inline(always)]
unsafe fn write<const N: usize>(bytes: &mut [u8], at: usize, value: [u8; N]) {
    debug_assert!(at + N <= bytes.len());
    // SAFETY: the caller vouches for the range, and bytes need no alignment.
    unsafe { bytes.as_mut_ptr().add(at).cast::<[u8; N]>().write(value) }
}

/// Writes the variant's longest copy at `end`, from `distance` back.
///
/// # Safety
/// `distance` is 1 to `end`, and 18 bytes from `end` on are inside `plain`.
#[inline(always)]
unsafe fn copy(
    shuffler: Shuffler,
    variant: Variant,
    plain: &mut [u8],
    end: usize,
    distance: usize,
) {
    debug_assert!((1..=end).contains(&distance));
    let from = end - distance;
    // SAFETY: the source starts before `end`, so it ends inside `plain` too.
    let source = unsafe { read_at::<WIDE>(plain, from) };
    let repeated = shuffler.shuffle(source, PERIODS[distance.min(WIDE)]);
    // SAFETY: the caller vouches for 18 bytes.
    unsafe { write(plain, end, repeated) };
    for at in WIDE..variant.max_length() {
        // SAFETY: as for the vector, since `at` is below 18.
        unsafe { write(plain, end + at, read_at::<1>(plain, from + at)) };
    }
}

#[cfg(test)]
mod tests {
    use codec::contract::samples;

    use super::*;
    use crate::decode::decode_groups_portable;
    use crate::{Codec, Lzrw1, Options};

    #[test]
    fn the_kernel_matches_its_safe_twin() {
        let Some(shuffler) = Shuffler::detect() else { return };
        for variant in [Variant::Original, Variant::A] {
            for sample in samples::standard() {
                let sound = Lzrw1::new(Options::new(variant)).compress(&sample.data).unwrap();
                // Any bytes are groups, and after 4095 bytes nearly all their copies are in reach.
                for (stream, produced) in [(&sound[4..], 0), (&sample.data[..], 4095)] {
                    let mut fast = samples::noise(100_000, 9);
                    let mut safe = fast.clone();
                    let end = decode_groups(shuffler, variant, stream, 0, &mut fast, produced);
                    assert_eq!(
                        end,
                        decode_groups_portable(variant, stream, 0, &mut safe, produced)
                    );
                    assert!(fast[..end.1] == safe[..end.1], "{}", sample.name);
                }
            }
        }
    }
}
