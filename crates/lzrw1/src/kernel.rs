//! The decoder's inner loop for x86-64, and the crate's only `unsafe` code. Its safe twin is
//! [`decode_groups_portable`](crate::decode::decode_groups_portable).
//!
//! It checks the buffers once for a group, and a byte shuffle makes overlapping copies cost the
//! same as others, so the only branch that the data decides is the end of a group.
#![allow(unsafe_code)]

use core::arch::x86_64::{_mm_loadu_si128, _mm_shuffle_epi8, _mm_storeu_si128};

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
    while let Some(group) = stream[read..].first_chunk::<INPUT_SLACK>()
        && plain[produced..].len() >= OUTPUT_SLACK
    {
        let word = u16::from_le_bytes([group[0], group[1]]);
        let mut control = 1 << 16 | u32::from(word);
        let (mut item, mut end) = (group[CONTROL_LEN..].as_ptr(), produced);
        let plain = plain.as_mut_ptr();
        // SAFETY: `control` has 16 bits under its sentinel, so `item` passes at most 32 bytes and
        // `end` at most 16 × 18. No access reaches more than 16 bytes beyond `item` or 18 beyond
        // `end`, which the slack checked above covers. A copy's source is checked to start
        // inside `plain` and before `end`. The `Avx2` proof implies the SSSE3 shuffle.
        unsafe {
            loop {
                let literals = control.trailing_zeros() as usize;
                _mm_storeu_si128(plain.add(end).cast(), _mm_loadu_si128(item.cast()));
                (item, end) = (item.add(literals), end + literals);
                control >>= literals + 1;
                if control == 0 {
                    break;
                }
                let (distance, length) = variant.unpack(item.cast::<[u8; 2]>().read());
                if distance.wrapping_sub(1) >= end {
                    return (read, produced);
                }
                let (from, to) = (plain.add(end - distance), plain.add(end));
                let period = _mm_loadu_si128(PERIODS[distance.min(WIDE)].as_ptr().cast());
                _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(_mm_loadu_si128(from.cast()), period));
                for at in WIDE..variant.max_length() {
                    to.add(at).write(from.add(at).read());
                }
                (item, end) = (item.add(2), end + length);
            }
        }
        // Counting bits finds the next group without waiting for this one's items.
        read += CONTROL_LEN + 16 + word.count_ones() as usize;
        produced = end;
    }
    (read, produced)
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
