//! Move-to-front in AVX2. Its safe twin is [`super::portable`].
//!
//! There are two ways, and each batch takes the one that suits it. Where ranks are low, the first 32 entries stay in a
//! register, and a branch leads to the rest. Where that branch would often be mispredicted, every step updates the whole
//! list.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use codec::cpu::Avx2;

/// The entries in a vector.
const WIDTH: usize = 32;
const VECTORS: usize = 256 / WIDTH;
/// The ranks between two choices of the way.
const BATCH: usize = 512;

type List = [__m256i; VECTORS];

pub(super) fn to_ranks(_: Avx2, list: &mut [u8; 256], bytes: &mut [u8]) {
    // SAFETY: the first argument proves that the processor has AVX2.
    unsafe { rank_batches(list, bytes) }
}

pub(super) fn to_bytes(_: Avx2, list: &mut [u8; 256], ranks: &mut [u8]) {
    // SAFETY: the first argument proves that the processor has AVX2.
    unsafe { unrank_batches(list, ranks) }
}

#[inline(always)]
fn vectors(bytes: &[u8; 256]) -> List {
    bytemuck::cast(*bytes)
}

/// Whether so many of `ranks` lie beyond the first vector that their branches cost more than updating the whole list.
#[inline(always)]
fn are_high(ranks: &[u8]) -> bool {
    const SHARE: usize = 4;

    let high: u16 = ranks.iter().map(|&rank| u16::from(usize::from(rank) >= WIDTH)).sum();
    usize::from(high) > ranks.len() / SHARE
}

#[target_feature(enable = "avx2,bmi1")]
fn rank_batches(list: &mut [u8; 256], bytes: &mut [u8]) {
    let mut were_high = false;
    for batch in bytes.chunks_mut(BATCH) {
        if were_high {
            rank_by_counting(list, batch);
        } else {
            rank_by_searching(list, batch);
        }
        were_high = are_high(batch);
    }
}

#[target_feature(enable = "avx2")]
fn unrank_batches(list: &mut [u8; 256], ranks: &mut [u8]) {
    for batch in ranks.chunks_mut(BATCH) {
        if are_high(batch) { unrank_high(list, batch) } else { unrank_low(list, batch) }
    }
}

/// `entries` moved up by one, with the last of `before` as its first.
#[inline]
#[target_feature(enable = "avx2")]
fn shifted(before: __m256i, entries: __m256i) -> __m256i {
    _mm256_alignr_epi8::<15>(entries, _mm256_permute2x128_si256::<0x21>(before, entries))
}

/// `entries`, which is the list's vector at `index`, once the entry at `rank` has moved to the front.
#[inline]
#[target_feature(enable = "avx2")]
fn moved(before: __m256i, entries: __m256i, index: usize, rank: u8) -> __m256i {
    /// 256 bytes of ones and then 256 of zeros, of which any window is a mask of the first entries.
    static MASKS: [u8; 512] = {
        let mut masks = [0; 512];
        let mut at = 0;
        while at < 256 {
            masks[at] = u8::MAX;
            at += 1;
        }
        masks
    };

    let mask = bytemuck::pod_read_unaligned(&MASKS[usize::from(!rank) + index * WIDTH..][..WIDTH]);
    _mm256_xor_si256(
        entries,
        _mm256_and_si256(_mm256_xor_si256(entries, shifted(before, entries)), mask),
    )
}

/// Moves up the vectors after `head`, as far as `rank`.
#[inline]
#[target_feature(enable = "avx2")]
fn move_tail(head: __m256i, list: &mut List, rank: u8) {
    let mut before = head;
    for (index, entries) in list.iter_mut().enumerate().skip(1) {
        before = core::mem::replace(entries, moved(before, *entries, index, rank));
    }
}

#[target_feature(enable = "avx2,bmi1")]
fn rank_by_searching(bytes: &mut [u8; 256], batch: &mut [u8]) {
    let mut list = vectors(bytes);
    let mut head = list[0];
    for item in batch {
        let byte = _mm256_set1_epi8(*item as i8);
        let place = |entries| {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(entries, byte)).trailing_zeros() as usize
        };
        let mut rank = place(head);
        if rank == WIDTH {
            let is_before = |&entries: &&__m256i| place(*entries) == WIDTH;
            let index = 1 + list[1..VECTORS - 1].iter().take_while(is_before).count();
            rank = index * WIDTH + place(list[index]);
            move_tail(head, &mut list, rank as u8);
        }
        *item = rank as u8;
        head = moved(byte, head, 0, *item);
    }
    list[0] = head;
    *bytes = bytemuck::cast(list);
}

/// Keeps each byte's rank in place of the list. A move adds one to the lower ranks, and needs no search.
#[target_feature(enable = "avx2")]
fn rank_by_counting(bytes: &mut [u8; 256], batch: &mut [u8]) {
    // The comparison is signed, so the ranks are kept with their top bits flipped.
    const FRONT: u8 = 0x80;

    let mut ranks = [0; 256];
    (0..=u8::MAX).for_each(|rank| ranks[usize::from(bytes[usize::from(rank)])] = rank ^ FRONT);
    let mut ranks = vectors(&ranks);
    for item in batch {
        let flipped = bytemuck::cast_ref::<_, [u8; 256]>(&ranks)[usize::from(*item)];
        *item = flipped ^ FRONT;
        let rank = _mm256_set1_epi8(flipped as i8);
        let drop = _mm256_set1_epi8(*item as i8);
        for ranks in &mut ranks {
            let raised = _mm256_sub_epi8(*ranks, _mm256_cmpgt_epi8(rank, *ranks));
            *ranks =
                _mm256_sub_epi8(raised, _mm256_and_si256(_mm256_cmpeq_epi8(rank, *ranks), drop));
        }
    }
    let ranks: [u8; 256] = bytemuck::cast(ranks);
    (0..=u8::MAX).for_each(|byte| bytes[usize::from(ranks[usize::from(byte)] ^ FRONT)] = byte);
}

#[target_feature(enable = "avx2")]
fn unrank_low(bytes: &mut [u8; 256], batch: &mut [u8]) {
    /// For each rank, where each entry of the moved head comes from: its own half of the vector, and the other half.
    /// An index with its top bit set gives zero.
    static SHUFFLES: [[[u8; WIDTH]; 2]; WIDTH] = {
        const HALF: usize = WIDTH / 2;
        let mut shuffles = [[[0x80; WIDTH]; 2]; WIDTH];
        let mut cell = 0;
        while cell < WIDTH * WIDTH {
            let rank = cell / WIDTH;
            let to = cell % WIDTH;
            let from = if to == 0 { rank } else { to - (to <= rank) as usize };
            shuffles[rank][(from / HALF) ^ (to / HALF)][to] = (from % HALF) as u8;
            cell += 1;
        }
        shuffles
    };

    let mut list = vectors(bytes);
    let mut head = list[0];
    for item in batch {
        if let Some(&shuffles) = SHUFFLES.get(usize::from(*item)) {
            let [own, other]: [__m256i; 2] = bytemuck::cast(shuffles);
            let swapped = _mm256_permute2x128_si256::<1>(head, head);
            head = _mm256_or_si256(
                _mm256_shuffle_epi8(head, own),
                _mm256_shuffle_epi8(swapped, other),
            );
        } else {
            let byte = bytemuck::cast_ref::<_, [u8; 256]>(&list)[usize::from(*item)];
            move_tail(head, &mut list, *item);
            head = shifted(_mm256_set1_epi8(byte as i8), head);
        }
        *item = _mm256_cvtsi256_si32(head) as u8;
    }
    list[0] = head;
    *bytes = bytemuck::cast(list);
}

#[target_feature(enable = "avx2")]
fn unrank_high(bytes: &mut [u8; 256], batch: &mut [u8]) {
    let mut list = vectors(bytes);
    for item in batch {
        let rank = *item;
        *item = bytemuck::cast_ref::<_, [u8; 256]>(&list)[usize::from(rank)];
        let head = list[0];
        list[0] = moved(_mm256_set1_epi8(*item as i8), head, 0, rank);
        move_tail(head, &mut list, rank);
    }
    *bytes = bytemuck::cast(list);
}
