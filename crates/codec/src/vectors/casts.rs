//! Between a processor's vectors and arrays of their lanes.
#![allow(unsafe_code)]

use core::mem::transmute;
use core::ptr;

use super::{Bytes, Words};

static_assertions::assert_eq_size!(Bytes, [u8; 16]);
static_assertions::assert_eq_size!(Words, [i16; 8]);

#[inline(always)]
pub(in super::super) const fn from_bytes(lanes: [u8; 16]) -> Bytes {
    // SAFETY: the sizes are equal, and any bits are a vector.
    unsafe { transmute(lanes) }
}

#[inline(always)]
pub(in super::super) fn as_bytes(vector: &Bytes) -> &[u8; 16] {
    // SAFETY: the sizes are equal, a vector is at least as aligned as its lanes, and any bits are lanes.
    unsafe { &*ptr::from_ref(vector).cast() }
}

#[inline(always)]
pub(in super::super) const fn from_words<const N: usize>(lanes: [[i16; 8]; N]) -> [Words; N] {
    // SAFETY: as in `from_bytes`. This read asks for no alignment.
    unsafe { ptr::from_ref(&lanes).cast::<[Words; N]>().read_unaligned() }
}

#[inline(always)]
pub(in super::super) fn as_words<const N: usize>(vectors: &[Words; N]) -> &[[i16; 8]; N] {
    // SAFETY: as in `as_bytes`.
    unsafe { &*ptr::from_ref(vectors).cast() }
}

#[inline(always)]
pub(in super::super) fn as_words_mut<const N: usize>(
    vectors: &mut [Words; N],
) -> &mut [[i16; 8]; N] {
    // SAFETY: as in `as_bytes`, and any lanes are a vector.
    unsafe { &mut *ptr::from_mut(vectors).cast() }
}
