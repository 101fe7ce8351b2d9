//! The 32 lanes as eight NEON vectors. The safe twins are [`Encoder::push`](super::Encoder::push) and
//! [`Decoder::pop`](super::Decoder::pop), which also do whatever these loops leave.
#![allow(unsafe_code)]

use core::arch::aarch64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::decode::Slots;
use super::encode::Entry;
use super::{BITS, Frequencies, LANES, ROUND_LEN, States, shuffles};

/// The lanes in a vector. Two vectors renormalise together, since their words fill one.
const WIDTH: usize = 4;
const WORDS_LEN: usize = 16;

type Pairs = [[uint32x4_t; 2]; LANES / WIDTH / 2];

/// Pushes `rounds` from their end, while there is room before `free`. Returns whether every byte had a frequency.
pub(super) fn encode(
    entries: &[Entry; 256],
    states: &mut States,
    rounds: &mut &[[u8; LANES]],
    words: &mut [u8],
    free: &mut usize,
) -> bool {
    // SAFETY: this module is built only for targets that have NEON.
    unsafe { encode_rounds(entries, states, rounds, words, free) }
}

/// Pops `rounds` from their start, while `coded` has words for a whole one.
pub(super) fn decode(
    slots: &Slots,
    states: &mut States,
    coded: &[u8],
    at: &mut usize,
    rounds: &mut &mut [[u8; LANES]],
) {
    // SAFETY: this module is built only for targets that have NEON.
    unsafe { decode_rounds(slots, states, coded, at, rounds) }
}

/// The low halves of a pair's lanes.
#[inline]
#[target_feature(enable = "neon")]
fn narrow([first, second]: [uint32x4_t; 2]) -> uint16x8_t {
    vuzp1q_u16(cast(first), cast(second))
}

/// One bit for each lane of a pair that is all ones.
#[inline]
#[target_feature(enable = "neon")]
fn lane_set(masks: [uint32x4_t; 2]) -> u8 {
    vaddvq_u16(vandq_u16(narrow(masks), cast([1u16, 2, 4, 8, 16, 32, 64, 128]))) as u8
}

#[target_feature(enable = "neon")]
fn encode_rounds(
    entries: &[Entry; 256],
    states: &mut States,
    rounds: &mut &[[u8; LANES]],
    words: &mut [u8],
    free: &mut usize,
) -> bool {
    let mut pairs: Pairs = cast(*states);
    let mut seen = vdupq_n_u32(0);
    while let Some(room) = words[..*free].last_chunk_mut::<ROUND_LEN>()
        && let Some(round) = rounds.split_off_last()
    {
        let mut room_end = ROUND_LEN;
        for (pair, bytes) in pairs.iter_mut().zip(round.as_chunks::<{ 2 * WIDTH }>().0).rev() {
            let halves = narrow(*pair);
            let mut masks = *pair;
            for ((vector, is_emitted), bytes) in
                pair.iter_mut().zip(&mut masks).zip(bytes.as_chunks::<WIDTH>().0)
            {
                let [low, high]: [uint32x4_t; 2] =
                    cast(bytes.map(|byte| entries[usize::from(byte)].0));
                let reciprocal = vuzp1q_u32(low, high);
                let fields = vuzp2q_u32(low, high);
                seen = vorrq_u32(seen, fields);
                let complement = vshrq_n_u32::<16>(fields);
                let start = vandq_u32(fields, vdupq_n_u32(u16::MAX.into()));
                let frequency = vsubq_u32(vdupq_n_u32(Frequencies::TOTAL), complement);

                *is_emitted = vcgeq_u32(vshrq_n_u32::<{ 32 - BITS as i32 }>(*vector), frequency);
                let state = vbslq_u32(*is_emitted, vshrq_n_u32::<16>(*vector), *vector);
                let estimate = vuzp2q_u32(
                    cast(vmull_u32(vget_low_u32(state), vget_low_u32(reciprocal))),
                    cast(vmull_high_u32(state, reciprocal)),
                );
                // A true comparison is −1.
                let quotient = vsubq_u32(
                    estimate,
                    vcgeq_u32(vmlsq_u32(state, estimate, frequency), frequency),
                );
                *vector = vmlaq_u32(vaddq_u32(state, start), quotient, complement);
            }
            let set = lane_set(masks);
            let packed = vqtbl1q_u8(cast(halves), cast(shuffles::PACKING[usize::from(set)]));
            room[room_end - WORDS_LEN..room_end]
                .copy_from_slice(&cast::<_, [u8; WORDS_LEN]>(packed));
            room_end -= 2 * set.count_ones() as usize;
        }
        *free -= ROUND_LEN - room_end;
    }
    *states = cast(pairs);
    vmaxvq_u32(seen) >> 31 == 0
}

#[target_feature(enable = "neon")]
fn decode_rounds(
    slots: &Slots,
    states: &mut States,
    coded: &[u8],
    at: &mut usize,
    rounds: &mut &mut [[u8; LANES]],
) {
    let field = vdupq_n_u32(Frequencies::TOTAL - 1);
    let mut pairs: Pairs = cast(*states);
    while let Some(words) = coded.get(*at..).and_then(<[u8]>::first_chunk::<ROUND_LEN>)
        && let Some(round) = rounds.split_off_first_mut()
    {
        let mut used = 0;
        for (pair, plain) in pairs.iter_mut().zip(round.as_chunks_mut::<{ 2 * WIDTH }>().0) {
            let mut bytes = *pair;
            let mut masks = *pair;
            for ((vector, bytes), takes_word) in pair.iter_mut().zip(&mut bytes).zip(&mut masks) {
                let lanes: [u32; WIDTH] = cast(*vector);
                let entry: uint32x4_t =
                    cast(lanes.map(|state| slots[state as usize % slots.len()]));
                *bytes = vshrq_n_u32::<{ 2 * BITS as i32 }>(entry);
                let quotient = vshrq_n_u32::<{ BITS as i32 }>(*vector);
                let most = vandq_u32(vshrq_n_u32::<{ BITS as i32 }>(entry), field);
                let state = vmlaq_u32(vaddq_u32(quotient, vandq_u32(entry, field)), quotient, most);
                *takes_word = vcleq_u32(state, vdupq_n_u32(u16::MAX.into()));
                *vector = vbslq_u32(*takes_word, vshlq_n_u32::<16>(state), state);
            }
            *plain = cast(vmovn_u16(narrow(bytes)));
            let set = lane_set(masks);
            let next: uint8x16_t = pod_read_unaligned(&words[used..][..WORDS_LEN]);
            let halves: [uint8x16_t; 2] = cast(shuffles::SPREADING[usize::from(set)]);
            for (vector, shuffle) in pair.iter_mut().zip(halves) {
                *vector = vorrq_u32(*vector, cast(vqtbl1q_u8(next, shuffle)));
            }
            used += 2 * set.count_ones() as usize;
        }
        *at += used;
    }
    *states = cast(pairs);
}
