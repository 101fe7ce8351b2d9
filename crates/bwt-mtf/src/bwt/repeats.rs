//! Taking long repeats out of a text, so that they are neither sorted nor modelled.
//!
//! Strings are remembered at multiples of one stride and looked up at multiples of another. The
//! strides are coprime, so the two meet inside any repeat as long as their product, and the search
//! touches the table twice for each 32 bytes.

use alloc::vec::Vec;

use codec::memory::{filled, push};
use codec::varint;

use crate::{Error, Output, Result};

const STORE_STRIDE: usize = 31;
const PROBE_STRIDE: usize = 32;
const KEY_LEN: usize = 32;
/// Shorter repeats cost the model less than their removal costs the contexts around them.
const MIN_LEN: usize = 512;
/// Unless this share of the text goes, it is left whole.
const WORTHWHILE: usize = 32;

/// `len` bytes that equal those `distance` back, after `gap` bytes that are kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repeat {
    gap: usize,
    len: usize,
    distance: usize,
}

/// The repeats worth removing from `text`, in order.
pub(super) fn find(text: &[u8]) -> Result<Vec<Repeat>> {
    let bits = (text.len() / STORE_STRIDE).max(2).ilog2();
    let mut latest = filled(0u32, 1 << bits)?;
    let slot = |at: usize| {
        let words =
            text[at..][..KEY_LEN].as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        (words.fold(0, mix) >> (64 - bits)) as usize
    };
    let (mut repeats, mut kept_from, mut stored, mut at) = (Vec::new(), 0, 0, PROBE_STRIDE);
    while at + KEY_LEN <= text.len() {
        while stored < at {
            latest[slot(stored)] = stored as u32;
            stored += STORE_STRIDE;
        }
        let earlier = latest[slot(at)] as usize;
        let ahead = codec::matching::common_prefix(&text[earlier..], &text[at..]);
        if ahead >= KEY_LEN {
            let before = text[..earlier].iter().rev().zip(text[kept_from..at].iter().rev());
            let behind = before.take_while(|(a, b)| a == b).count();
            if behind + ahead >= MIN_LEN {
                let gap = at - behind - kept_from;
                push(&mut repeats, Repeat { gap, len: behind + ahead, distance: at - earlier })?;
                kept_from = at + ahead;
                stored = kept_from.next_multiple_of(STORE_STRIDE);
                at = (kept_from - 1) / PROBE_STRIDE * PROBE_STRIDE;
            }
        }
        at += PROBE_STRIDE;
    }
    if total_len(&repeats) < text.len() / WORTHWHILE {
        repeats.clear();
    }
    Ok(repeats)
}

pub(super) fn total_len(repeats: &[Repeat]) -> usize {
    repeats.iter().map(|repeat| repeat.len).sum()
}

/// Copies what is left of `text` to `kept`.
pub(super) fn remove(repeats: &[Repeat], mut text: &[u8], mut kept: &mut [u8]) {
    for &Repeat { gap, len, .. } in repeats {
        kept[..gap].copy_from_slice(&text[..gap]);
        (kept, text) = (&mut kept[gap..], &text[gap + len..]);
    }
    kept.copy_from_slice(text);
}

/// Undoes [`remove`], in a buffer that ends with the kept bytes.
pub(super) fn restore(repeats: &[Repeat], text: &mut [u8]) {
    let (mut from, mut to) = (total_len(repeats), 0);
    for &Repeat { gap, len, distance } in repeats {
        text.copy_within(from..from + gap, to);
        codec::matching::repeat(text, to + gap, distance, len);
        (from, to) = (from + gap, to + gap + len);
    }
}

pub(super) fn write(repeats: &[Repeat], output: &mut Output<'_>) -> Result<()> {
    let fields = repeats.iter().flat_map(|repeat| [repeat.gap, repeat.len, repeat.distance]);
    [repeats.len()].into_iter().chain(fields).try_for_each(|n| varint::write(output, n as u64))
}

/// Reads a list of repeats, and checks that they lie in a text of `text_len` bytes.
pub(super) fn read(input: &[u8], at: &mut usize, text_len: usize) -> Result<Vec<Repeat>> {
    let (mut repeats, mut end) = (Vec::new(), 0);
    for _ in 0..varint::read(input, at)? {
        let wrong = Error::corrupt(*at, "a repeat lies outside the text");
        let mut field = |min: usize, max: usize| {
            let value = varint::read(input, at)?;
            (min as u64..=max as u64).contains(&value).then_some(value as usize).ok_or(wrong)
        };
        let gap = field(0, text_len - end)?;
        let len = field(MIN_LEN, text_len - end - gap)?;
        push(&mut repeats, Repeat { gap, len, distance: field(1, end + gap)? })?;
        end += gap + len;
    }
    Ok(repeats)
}
