//! Scanning eight cells at a time in AVX2. The safe twins are in [`Scanner`](super::Scanner).
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use bytemuck::cast;
use codec::cpu::Avx2;
use entropy_arith::Span;

use super::{Symbols, WIDTH, Weights};
use crate::arena::Cell;
use crate::excluded::Excluded;

/// Declares a kernel whose first argument proves that its instructions are there. It is inlined, unlike a function with
/// `target_feature`, which the compiler may leave as a call.
macro_rules! kernel {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident($proof:ident: Avx2 $(, $argument:ident: $kind:ty)*) -> $result:ty $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name($proof: Avx2 $(, $argument: $kind)*) -> $result {
            let _ = $proof;
            // SAFETY: the proof covers each intrinsic. The two that take pointers say why those are valid.
            unsafe { $body }
        }
    };
}

kernel! {
    /// Each cell's first half: its symbol at the bottom, and its count at the top.
    fn fronts(avx2: Avx2, cells: &[Cell; WIDTH]) -> __m256i {
        // A cell has eight bytes and no padding, so these are two whole vectors.
        let [low, high] = cells.as_ptr().cast::<[__m256; 2]>().read_unaligned();
        _mm256_permute4x64_epi64::<0b11_01_10_00>(cast(_mm256_shuffle_ps::<0b10_00_10_00>(low, high)))
    }
}

kernel! {
    /// All ones in the first `count` lanes.
    fn first_lanes(avx2: Avx2, count: usize) -> __m256i {
        _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7))
    }
}

kernel! {
    fn sum_of(avx2: Avx2, lanes: __m256i) -> u32 {
        let four = _mm_add_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
        let two = _mm_add_epi32(four, _mm_unpackhi_epi64(four, four));
        _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_epi64::<32>(two))) as u32
    }
}

kernel! {
    pub(super) fn find(avx2: Avx2, symbols: Symbols<'_>, symbol: u8) -> Option<usize> {
        let wanted = _mm256_set1_epi8(symbol as i8);
        for (at, cells) in symbols.vectors.iter().enumerate() {
            let equal = _mm256_movemask_epi8(_mm256_cmpeq_epi8(fronts(avx2, cells), wanted)) & 0x1111_1111;
            if equal != 0 {
                return Some(WIDTH * at + equal.trailing_zeros() as usize / 4).filter(|&index| index < symbols.len);
            }
        }
        None
    }
}

kernel! {
    pub(super) fn weigh(avx2: Avx2, symbols: Symbols<'_>, excluded: &Excluded, weights: &mut Weights) -> u32 {
        let mut sums = _mm256_setzero_si256();
        for (at, (cells, weights)) in symbols.vectors.iter().zip(weights.as_chunks_mut::<WIDTH>().0).enumerate() {
            let fronts = fronts(avx2, cells);
            // Each index is a byte, and there are 256 stamps.
            let indices = _mm256_and_si256(fronts, _mm256_set1_epi32(u8::MAX.into()));
            let stamps = _mm256_i32gather_epi32::<4>(excluded.stamps.as_ptr().cast(), indices);
            let is_excluded = _mm256_cmpeq_epi32(stamps, _mm256_set1_epi32(excluded.current as i32));
            let counts = _mm256_and_si256(_mm256_srli_epi32::<16>(fronts), first_lanes(avx2, symbols.len - WIDTH * at));
            let counts = _mm256_andnot_si256(is_excluded, counts);
            *weights = cast(counts);
            sums = _mm256_add_epi32(sums, counts);
        }
        sum_of(avx2, sums)
    }
}

kernel! {
    pub(super) fn span(avx2: Avx2, weights: &Weights, index: usize) -> Span {
        let vectors = weights.as_chunks::<WIDTH>().0;
        let mut sums = _mm256_and_si256(cast(vectors[index / WIDTH]), first_lanes(avx2, index % WIDTH));
        for &vector in &vectors[..index / WIDTH] {
            sums = _mm256_add_epi32(sums, cast(vector));
        }
        Span { start: sum_of(avx2, sums), size: weights[index] }
    }
}

kernel! {
    pub(super) fn locate(avx2: Avx2, weights: &Weights, count: u32) -> (usize, Span) {
        let mut before = _mm256_setzero_si256();
        for (at, &vector) in weights.as_chunks::<WIDTH>().0.iter().enumerate() {
            // Running sums within each half, and then across them.
            let mut ends: __m256i = cast(vector);
            ends = _mm256_add_epi32(ends, _mm256_slli_si256::<4>(ends));
            ends = _mm256_add_epi32(ends, _mm256_slli_si256::<8>(ends));
            let lasts = _mm256_shuffle_epi32::<0b11_11_11_11>(ends);
            ends = _mm256_add_epi32(_mm256_add_epi32(ends, before), _mm256_permute2x128_si256::<0x08>(lasts, lasts));
            let beyond = _mm256_movemask_ps(cast(_mm256_cmpgt_epi32(ends, _mm256_set1_epi32(count as i32))));
            if beyond != 0 {
                let lane = beyond.trailing_zeros() as usize % WIDTH;
                let size = weights[WIDTH * at + lane];
                return (WIDTH * at + lane, Span { start: cast::<_, [u32; WIDTH]>(ends)[lane] - size, size });
            }
            before = _mm256_permutevar8x32_epi32(ends, _mm256_set1_epi32(WIDTH as i32 - 1));
        }
        Default::default()
    }
}
