//! The 32 lanes as four AVX2 vectors. The safe twins are [`Encoder::push`](super::Encoder::push) and
//! [`Decoder::pop`](super::Decoder::pop), which also do whatever these loops leave.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use bytemuck::cast;
use codec::cpu::{Avx2, prefetch};

use super::decode::Slots;
use super::encode::Entry;
use super::{BITS, Frequencies, LANES, ROUND_LEN, States, shuffles};

/// The lanes in a vector, and the bytes of their words.
const WIDTH: usize = 8;
const WORDS_LEN: usize = 2 * WIDTH;
const VECTORS: usize = LANES / WIDTH;

/// Pushes `rounds` from their end, while there is room before `free`. Returns whether every byte had a frequency.
pub(super) fn encode(
    entries: &[Entry; 256],
    states: &mut States,
    rounds: &mut &[[u8; LANES]],
    words: &mut [u8],
    free: &mut usize,
) -> bool {
    // SAFETY: the processor was just found to have AVX2 and POPCNT.
    Avx2::detect().is_none() || unsafe { encode_rounds(entries, states, rounds, words, free) }
}

/// Pops `rounds` from their start, while `coded` has words for a whole one.
pub(super) fn decode(
    slots: &Slots,
    states: &mut States,
    coded: &[u8],
    at: &mut usize,
    rounds: &mut &mut [[u8; LANES]],
) {
    if Avx2::detect().is_some() {
        // SAFETY: the processor was just found to have AVX2 and POPCNT.
        unsafe { decode_rounds(slots, states, coded, at, rounds) }
    }
}

/// One bit for each lane whose top bit is set.
#[inline]
#[target_feature(enable = "avx2")]
fn lane_set(mask: __m256i) -> u8 {
    _mm256_movemask_ps(_mm256_castsi256_ps(mask)) as u8
}

#[target_feature(enable = "avx2,popcnt")]
fn encode_rounds(
    entries: &[Entry; 256],
    states: &mut States,
    rounds: &mut &[[u8; LANES]],
    words: &mut [u8],
    free: &mut usize,
) -> bool {
    /// The odd 32-bit lanes, as a blend's mask.
    const ODD: i32 = 0b1010_1010;
    /// A shuffle that brings the low halves of four lanes together.
    const LOW_HALVES: i64 = 0x0D0C_0908_0504_0100;

    let mut vectors: [__m256i; VECTORS] = cast(*states);
    let mut seen = _mm256_setzero_si256();
    let mut end = *free;
    let mut left = *rounds;
    while let Some(room) = words[..end].last_chunk_mut::<ROUND_LEN>()
        && let Some(round) = left.split_off_last()
    {
        let mut room_end = ROUND_LEN;
        for (vector, bytes) in vectors.iter_mut().zip(round.as_chunks::<WIDTH>().0).rev() {
            // Plain loads are as quick as a gather, and on some processors much quicker.
            let entry = |lane: usize| entries[usize::from(bytes[lane])].0 as i64;
            let even = _mm256_setr_epi64x(entry(0), entry(2), entry(4), entry(6));
            let odd = _mm256_setr_epi64x(entry(1), entry(3), entry(5), entry(7));
            let fields = _mm256_blend_epi32::<ODD>(_mm256_srli_epi64::<32>(even), odd);
            seen = _mm256_or_si256(seen, fields);
            let complement = _mm256_srli_epi32::<16>(fields);
            let start = _mm256_and_si256(fields, _mm256_set1_epi32(u16::MAX.into()));
            let most =
                _mm256_sub_epi32(_mm256_set1_epi32(Frequencies::TOTAL as i32 - 1), complement);

            let is_emitted =
                _mm256_cmpgt_epi32(_mm256_srli_epi32::<{ 32 - BITS as i32 }>(*vector), most);
            let set = lane_set(is_emitted);
            let halves = _mm256_shuffle_epi8(*vector, _mm256_set1_epi64x(LOW_HALVES));
            let halves = _mm256_castsi256_si128(_mm256_permute4x64_epi64::<0b1000>(halves));
            let packed = _mm_shuffle_epi8(halves, cast(shuffles::PACKING[usize::from(set)]));
            room[room_end - WORDS_LEN..room_end]
                .copy_from_slice(&cast::<_, [u8; WORDS_LEN]>(packed));
            room_end -= 2 * set.count_ones() as usize;
            let state =
                _mm256_srlv_epi32(*vector, _mm256_and_si256(is_emitted, _mm256_set1_epi32(16)));

            let estimate = _mm256_blend_epi32::<ODD>(
                _mm256_srli_epi64::<32>(_mm256_mul_epu32(state, even)),
                _mm256_mul_epu32(_mm256_srli_epi64::<32>(state), odd),
            );
            // x + q · (M − f) is q · M plus the remainder, which is f or more if the estimate was short.
            let grown = _mm256_add_epi32(state, _mm256_mullo_epi32(estimate, complement));
            let remainder = _mm256_sub_epi32(grown, _mm256_slli_epi32::<{ BITS as i32 }>(estimate));
            let correction = _mm256_and_si256(_mm256_cmpgt_epi32(remainder, most), complement);
            *vector = _mm256_add_epi32(_mm256_add_epi32(grown, start), correction);
        }
        end -= ROUND_LEN - room_end;
    }
    *states = cast(vectors);
    *rounds = left;
    *free = end;
    lane_set(seen) == 0
}

#[target_feature(enable = "avx2,popcnt")]
fn decode_rounds(
    slots: &Slots,
    states: &mut States,
    coded: &[u8],
    at: &mut usize,
    rounds: &mut &mut [[u8; LANES]],
) {
    /// Far enough ahead for a line to come from memory.
    const AHEAD: usize = 1024;

    let field = _mm256_set1_epi32(Frequencies::TOTAL as i32 - 1);
    let mut vectors: [__m256i; VECTORS] = cast(*states);
    let mut start = *at;
    let mut left = core::mem::take(rounds);
    while let Some(words) = coded.get(start..).and_then(<[u8]>::first_chunk::<ROUND_LEN>)
        && let Some(round) = left.split_off_first_mut()
    {
        prefetch(words, AHEAD);
        let mut used = 0;
        let mut bytes = vectors;
        for (vector, bytes) in vectors.iter_mut().zip(&mut bytes) {
            // SAFETY: each index is masked to below the table's length.
            let entry = unsafe {
                _mm256_i32gather_epi32::<4>(slots.as_ptr().cast(), _mm256_and_si256(*vector, field))
            };
            *bytes = _mm256_srli_epi32::<{ 2 * BITS as i32 }>(entry);
            let quotient = _mm256_srli_epi32::<{ BITS as i32 }>(*vector);
            let most = _mm256_and_si256(_mm256_srli_epi32::<{ BITS as i32 }>(entry), field);
            let rest = _mm256_add_epi32(quotient, _mm256_and_si256(entry, field));
            let state = _mm256_add_epi32(_mm256_mullo_epi32(quotient, most), rest);

            let takes_word =
                _mm256_cmpeq_epi32(_mm256_srli_epi32::<16>(state), _mm256_setzero_si256());
            let set = lane_set(takes_word);
            let next = _mm256_broadcastsi128_si256(bytemuck::pod_read_unaligned(
                &words[used..][..WORDS_LEN],
            ));
            used += 2 * set.count_ones() as usize;
            *vector = _mm256_or_si256(
                _mm256_sllv_epi32(state, _mm256_and_si256(takes_word, _mm256_set1_epi32(16))),
                _mm256_shuffle_epi8(next, cast(shuffles::SPREADING[usize::from(set)])),
            );
        }
        start += used;
        // Packing works within each half of a vector, so the groups of four come out of order.
        let packed = _mm256_packus_epi16(
            _mm256_packus_epi32(bytes[0], bytes[1]),
            _mm256_packus_epi32(bytes[2], bytes[3]),
        );
        *round =
            cast(_mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
    }
    *states = cast(vectors);
    *rounds = left;
    *at = start;
}
