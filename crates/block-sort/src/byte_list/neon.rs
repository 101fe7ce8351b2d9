//! Move-to-front in NEON. Its safe twin is [`super::portable`].
//!
//! The first 32 entries stay in two registers, and a branch leads to the rest.
#![allow(unsafe_code)]

use core::arch::aarch64::*;

use bytemuck::cast;

/// The entries in a vector, and the vectors in registers.
const WIDTH: usize = 16;
const HEAD: usize = 2;
const VECTORS: usize = 256 / WIDTH;

pub(super) fn to_ranks(list: &mut [u8; 256], bytes: &mut [u8]) {
    // SAFETY: this module is built only for targets that have NEON.
    unsafe { rank_each(list, bytes) }
}

pub(super) fn to_bytes(list: &mut [u8; 256], ranks: &mut [u8]) {
    // SAFETY: this module is built only for targets that have NEON.
    unsafe { unrank_each(list, ranks) }
}

struct List {
    head: [uint8x16_t; HEAD],
    tail: [uint8x16_t; VECTORS - HEAD],
}

impl List {
    #[inline(always)]
    fn new(bytes: &[u8; 256]) -> Self {
        let [first, second, tail @ ..]: [uint8x16_t; VECTORS] = cast(*bytes);
        Self { head: [first, second], tail }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8; 256]) {
        bytes[..HEAD * WIDTH].copy_from_slice(bytemuck::bytes_of(&self.head));
        bytes[HEAD * WIDTH..].copy_from_slice(bytemuck::bytes_of(&self.tail));
    }

    /// Moves the entry at `rank`, which fills `byte`, to the front.
    #[inline]
    #[target_feature(enable = "neon")]
    fn promote(&mut self, rank: u8, byte: uint8x16_t) {
        let mut before = byte;
        let mut places: uint8x16_t = cast(core::array::from_fn::<_, WIDTH, _>(|at| at as u8));
        let mut step = |entries: &mut uint8x16_t| {
            let shifted = vextq_u8::<15>(before, *entries);
            before = *entries;
            *entries = vbslq_u8(vcleq_u8(places, vdupq_n_u8(rank)), shifted, *entries);
            places = vaddq_u8(places, vdupq_n_u8(WIDTH as u8));
        };
        self.head.iter_mut().for_each(&mut step);
        self.tail
            .iter_mut()
            .take((usize::from(rank) / WIDTH + 1).saturating_sub(HEAD))
            .for_each(step);
    }
}

/// The place of `byte` among `entries`, or [`WIDTH`].
#[inline]
#[target_feature(enable = "neon")]
fn place(entries: uint8x16_t, byte: uint8x16_t) -> usize {
    // The narrowing shift leaves four bits for each comparison.
    let nibbles: u64 = cast(vshrn_n_u16::<4>(cast(vceqq_u8(entries, byte))));
    nibbles.trailing_zeros() as usize / 4
}

#[target_feature(enable = "neon")]
fn rank_each(bytes: &mut [u8; 256], items: &mut [u8]) {
    let mut list = List::new(bytes);
    for item in items {
        let byte = vdupq_n_u8(*item);
        let first = place(list.head[0], byte);
        let mut rank = first + first / WIDTH * place(list.head[1], byte);
        for (index, &entries) in list.tail.iter().enumerate() {
            if rank < (HEAD + index) * WIDTH {
                break;
            }
            rank += place(entries, byte);
        }
        *item = rank as u8;
        list.promote(*item, byte);
    }
    list.store(bytes);
}

#[target_feature(enable = "neon")]
fn unrank_each(bytes: &mut [u8; 256], items: &mut [u8]) {
    let mut list = List::new(bytes);
    for item in items {
        let rank = *item;
        let byte = match usize::from(rank).checked_sub(HEAD * WIDTH) {
            None => vqtbl2q_u8(uint8x16x2_t(list.head[0], list.head[1]), vdupq_n_u8(rank)),
            Some(at) => vdupq_n_u8(bytemuck::bytes_of(&list.tail)[at]),
        };
        *item = vgetq_lane_u8::<0>(byte);
        list.promote(rank, byte);
    }
    list.store(bytes);
}
