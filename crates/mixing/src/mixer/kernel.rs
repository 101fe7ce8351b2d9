//! The mixer's arithmetic in AVX2. Its safe twins are `dot` and `train` in the parent module.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use codec::cpu::Avx2;

use super::{Inputs, Weights};

type Vectors = [__m256i; 2];

#[inline(always)]
pub(super) fn dot<const SETS: usize>(
    _: Avx2,
    sets: &[Weights],
    chosen: [usize; SETS],
    inputs: &Inputs,
) -> i32 {
    let inputs: Vectors = bytemuck::cast(inputs.0);
    // SAFETY: the first argument proves that the processor has AVX2, and these touch no memory.
    unsafe {
        let mut sum = [_mm256_setzero_si256(); 2];
        for set in chosen {
            let weights: Vectors = bytemuck::cast(sets[set].0);
            sum = [_mm256_adds_epi16(sum[0], weights[0]), _mm256_adds_epi16(sum[1], weights[1])];
        }
        let eight = _mm256_add_epi32(
            _mm256_madd_epi16(sum[0], inputs[0]),
            _mm256_madd_epi16(sum[1], inputs[1]),
        );
        let four =
            _mm_add_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
        let two = _mm_add_epi32(four, _mm_unpackhi_epi64(four, four));
        _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two)))
    }
}

#[inline(always)]
pub(super) fn train<const SETS: usize>(
    _: Avx2,
    sets: &mut [Weights],
    chosen: [usize; SETS],
    inputs: &Inputs,
    step: i16,
) {
    let inputs: Vectors = bytemuck::cast(inputs.0);
    // SAFETY: as in `dot`.
    unsafe {
        let step = _mm256_set1_epi16(step);
        let changes = [_mm256_mulhrs_epi16(inputs[0], step), _mm256_mulhrs_epi16(inputs[1], step)];
        for set in chosen {
            let weights: Vectors = bytemuck::cast(sets[set].0);
            sets[set].0 = bytemuck::cast([
                _mm256_adds_epi16(weights[0], changes[0]),
                _mm256_adds_epi16(weights[1], changes[1]),
            ]);
        }
    }
}

#[test]
fn the_kernel_agrees_with_its_twin() {
    let Some(avx2) = Avx2::detect() else { return };
    let mut numbers = codec::contract::samples::random(1).map(|word| (word >> 40) as i16);
    let mut next = |_| numbers.next().unwrap();
    for _ in 0..1000 {
        let mut groups = || [[0; 8]; 4].map(|group| group.map(&mut next));
        let inputs = Inputs::new(groups());
        let mut ours = [(); 3].map(|()| Weights(groups()));
        let mut twins = ours;
        assert_eq!(dot(avx2, &ours, [2, 0, 2], &inputs), super::dot(&twins, [2, 0, 2], &inputs));
        let step = next(0);
        train(avx2, &mut ours, [1, 2], &inputs, step);
        super::train(&mut twins, [1, 2], &inputs, step);
        assert_eq!(ours, twins);
    }
}
