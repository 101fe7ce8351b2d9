//! The byte shuffle of the [kernel](crate::kernel), on ARM64.
#![allow(unsafe_code)]

use core::arch::aarch64::{uint8x16_t, vqtbl1q_u8};
use core::mem::transmute;

/// Proof that the processor can shuffle bytes.
#[derive(Clone, Copy)]
pub(crate) struct Shuffler(());

impl Shuffler {
    pub(crate) fn detect() -> Option<Self> {
        Some(Self(()))
    }

    /// Calls `work`, compiled so that shuffles are inlined.
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// The bytes of `source` at `indices`, which are below 16.
    #[inline(always)]
    pub(crate) fn shuffle(self, source: [u8; 16], indices: [u8; 16]) -> [u8; 16] {
        // SAFETY: a vector is any 16 bytes, and this module is built only for targets that have NEON.
        unsafe {
            let [source, indices] = transmute::<[[u8; 16]; 2], [uint8x16_t; 2]>([source, indices]);
            transmute::<uint8x16_t, [u8; 16]>(vqtbl1q_u8(source, indices))
        }
    }
}
