//! The byte shuffle of the [kernel](crate::kernel), on x86-64.
#![allow(unsafe_code)]

use core::arch::x86_64::{__m128i, _mm_shuffle_epi8};
use core::mem::transmute;

use codec::cpu::Avx2;

/// Proof that the processor can shuffle bytes.
#[derive(Clone, Copy)]
pub(crate) struct Shuffler(Avx2);

impl Shuffler {
    pub(crate) fn detect() -> Option<Self> {
        Avx2::detect().map(Self)
    }

    /// Calls `work`, compiled so that shuffles are inlined.
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.run(work)
    }

    /// The bytes of `source` at `indices`, which are below 16.
    #[inline(always)]
    pub(crate) fn shuffle(self, source: [u8; 16], indices: [u8; 16]) -> [u8; 16] {
        // SAFETY: a vector is any 16 bytes, and the proof of AVX2 implies SSSE3.
        unsafe {
            let [source, indices] = transmute::<[[u8; 16]; 2], [__m128i; 2]>([source, indices]);
            transmute::<__m128i, [u8; 16]>(_mm_shuffle_epi8(source, indices))
        }
    }
}
