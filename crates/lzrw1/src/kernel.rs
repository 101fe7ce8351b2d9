//! The decoder's inner loop for x86-64, and the crate's only `unsafe` code. Its safe twin is
//! [`decode_groups_portable`](crate::decode::decode_groups_portable).
//!
//! A loop over one group's copies would end in a mispredicted branch. So a first pass lists, for many
//! groups, the *stops* at which literals are interrupted, and a second runs through that list. A byte
//! shuffle makes overlapping copies cost the same as others, so the data decides no branch.
#![allow(unsafe_code)]

use core::arch::x86_64::{_mm_loadu_si128, _mm_shuffle_epi8, _mm_storeu_si128};

use core::hint::select_unpredictable;

use codec::cpu::Avx2;

use crate::decode::{INPUT_SLACK, OUTPUT_SLACK, WIDE};
use crate::format::{CONTROL_LEN, Variant};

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
/// Marks a stop at a control word, which copies nothing.
const CONTROL: u16 = 1 << 15;

/// For each half of a control word, where its copies lie among its items.
static COPY_OFFSETS: [[u16; 8]; 256] = {
    let (mut rows, mut half) = ([[0; 8]; 256], 0);
    while half < 256 {
        let (mut item, mut copies) = (0, 0);
        while item < 8 {
            rows[half][copies] = (item + copies) as u16;
            (item, copies) = (item + 1, copies + (half >> item & 1));
        }
        half += 1;
    }
    rows
};

/// Lists the stops of up to `groups` groups, each of which has slack after it. Returns the number of
/// stops, and the groups' length, which is the last stop.
#[inline(always)]
fn list_stops(stream: &[u8], groups: usize, stops: &mut [u16; 17 * BATCH + 8]) -> (usize, usize) {
    let (mut count, mut at) = (0, 0);
    for _ in 0..groups.min(BATCH) {
        let Some(&[low, high, ..]) = stream[at..].first_chunk::<INPUT_SLACK>() else { break };
        at += CONTROL_LEN;
        for half in [low, high] {
            stops[count..count + 8]
                .copy_from_slice(&COPY_OFFSETS[usize::from(half)].map(|offset| at as u16 + offset));
            (count, at) = (count + half.count_ones() as usize, at + 8 + half.count_ones() as usize);
        }
        stops[count] = CONTROL | at as u16;
        count += 1;
    }
    (count, at)
}

pub(crate) fn decode_groups(
    avx2: Avx2,
    variant: Variant,
    stream: &[u8],
    read: usize,
    plain: &mut [u8],
    produced: usize,
) -> (usize, usize) {
    avx2.run(
        #[inline(always)]
        || match variant {
            Variant::Original => run(avx2, Variant::Original, stream, read, plain, produced),
            Variant::A => run(avx2, Variant::A, stream, read, plain, produced),
        },
    )
}

#[inline(always)]
fn run(
    _: Avx2,
    variant: Variant,
    stream: &[u8],
    mut read: usize,
    plain: &mut [u8],
    mut produced: usize,
) -> (usize, usize) {
    let (mut stops, mut batch_len) = ([0; _], BATCH);
    'batches: loop {
        let groups = batch_len.min(plain[produced..].len() / OUTPUT_SLACK);
        let (count, len) = list_stops(&stream[read..], groups, &mut stops);
        let (batch, plain) = (stream[read..].as_ptr(), plain.as_mut_ptr());
        let (mut item, mut end) = (CONTROL_LEN, produced);
        for &stop in &stops[..count] {
            let (at, is_control) = (usize::from(stop & !CONTROL), stop >= CONTROL);
            // SAFETY: the stops rise, at most 16 literals apart, through groups that each have
            // `INPUT_SLACK` bytes of stream, and no read reaches more than 16 bytes beyond its group.
            // Each group has `OUTPUT_SLACK` bytes of `plain`, gives at most 16 × 18, and writes at
            // most 18 beyond that. A copy's source is checked to start inside `plain` and before
            // `end`. The `Avx2` proof implies the SSSE3 shuffle.
            unsafe {
                _mm_storeu_si128(plain.add(end).cast(), _mm_loadu_si128(batch.add(item).cast()));
                (end, item) = (end + at - item, at + 2);
                let copy = variant.unpack(batch.add(at).cast::<[u8; 2]>().read());
                let (distance, length) = select_unpredictable(is_control, (end, 0), copy);
                if distance.wrapping_sub(1) >= end {
                    // Go over the batch again, to stop at the very group that is wrong.
                    if core::mem::replace(&mut batch_len, 1) > 1 {
                        continue 'batches;
                    }
                    return (read, produced);
                }
                let (from, to) = (plain.add(end - distance), plain.add(end));
                let period = _mm_loadu_si128(PERIODS[distance.min(WIDE)].as_ptr().cast());
                _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(_mm_loadu_si128(from.cast()), period));
                for at in WIDE..variant.max_length() {
                    to.add(at).write(from.add(at).read());
                }
                end += length;
            }
        }
        if count == 0 {
            return (read, produced);
        }
        (read, produced) = (read + len, end);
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
        let Some(avx2) = Avx2::detect() else { return };
        for variant in [Variant::Original, Variant::A] {
            for sample in samples::standard() {
                let sound = Lzrw1::new(Options::new(variant)).compress(&sample.data).unwrap();
                // Any bytes are groups, and after 4095 bytes nearly all their copies are in reach.
                for (stream, produced) in [(&sound[4..], 0), (&sample.data[..], 4095)] {
                    let mut fast = samples::noise(100_000, 9);
                    let mut safe = fast.clone();
                    let end = decode_groups(avx2, variant, stream, 0, &mut fast, produced);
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
