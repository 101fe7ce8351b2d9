//! Choosing the repeats that become copies.
//!
//! A copy leaves a hole in the bytes that the block keeps. In text that costs next to nothing. But a photograph cannot be opened
//! without its header, a DEFLATE stream is lost from a hole on, and samples slip out of step. So a repeat is left in place if it
//! has few neighbours or is small beside the fresh data that follows it, and the ends of the others are moved to where they do no harm.

use alloc::vec::Vec;
use core::ops::Range;

use codec::{Result, memory};

use super::copies::FarCopy;
use super::finder::MIN_LEN;
use super::pages::Pages;

/// So many bytes show what data is. A shorter stretch has too little structure to lose.
const PROBE_LEN: u64 = 512;
/// No repeat that is longer is a stray, and so this much data after a block is enough to judge those in it.
pub(super) const MAX_STRAY: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Text,
    Binary,
    Compressed,
}

impl Content {
    /// Judges by the middle of `range`, if that is long enough.
    fn of(pages: &Pages, range: Range<u64>) -> Option<Self> {
        /// Random bytes would have 221 values, and the scan of a JPEG file has about 200.
        const COMPRESSED_VALUES: usize = 176;

        let start = range.start + (range.end - range.start).checked_sub(PROBE_LEN)? / 2;
        let mut is_seen = [false; 256];
        pages
            .pieces(start..start + PROBE_LEN)
            .flatten()
            .for_each(|&byte| is_seen[usize::from(byte)] = true);
        let values = is_seen.iter().filter(|&&is_seen| is_seen).count();
        // A zero may be the padding between two texts in an archive.
        let has_controls =
            (1..b' ').any(|byte| is_seen[usize::from(byte)] && !byte.is_ascii_whitespace());
        Some(match values {
            COMPRESSED_VALUES.. => Self::Compressed,
            _ if has_controls => Self::Binary,
            _ => Self::Text,
        })
    }

    /// Each so many fresh bytes may keep one repeated byte before them in place.
    const fn fresh_per_stray(self) -> u64 {
        match self {
            Self::Text => 32,
            Self::Binary => 16,
            Self::Compressed => 2,
        }
    }
}

/// Whether `repeat` is of data that no coder would shrink.
pub(super) fn is_compressed(pages: &Pages, repeat: FarCopy) -> bool {
    Content::of(pages, repeat.start..repeat.end()) == Some(Content::Compressed)
}

/// Those of `repeats` that are long, or lie among many others, as in a new version of a file. The rest are the
/// ordinary repeats of any data, and save less than their holes cost.
fn without_scattered(pages: &Pages, repeats: &[FarCopy], block_start: u64) -> Result<Vec<FarCopy>> {
    /// Repeats are neighbours if they start in the same stretch of this length.
    const CELL: u64 = 256 << 10;
    const LONG: u64 = 32 << 10;
    /// A short run of varied bytes is more likely an array of offsets than a file.
    const LONG_IF_COMPRESSED: u64 = 2 << 10;
    /// The bytes of a cell that must repeat. More are needed where the block's own coder sees the source.
    const FAR_SHARE: u64 = CELL / 8;
    const NEAR_SHARE: u64 = CELL / 2;

    let mut chosen = Vec::new();
    for neighbours in repeats.chunk_by(|first, second| first.start / CELL == second.start / CELL) {
        let repeated: u64 = neighbours.iter().map(|repeat| repeat.len).sum();
        for &repeat in neighbours {
            let is_near = repeat.start - repeat.distance >= block_start;
            let share = if is_near { NEAR_SHARE } else { FAR_SHARE };
            let is_long = repeat.len >= LONG
                || (repeat.len >= LONG_IF_COMPRESSED && is_compressed(pages, repeat));
            if repeated >= share || is_long {
                memory::push(&mut chosen, repeat)?;
            }
        }
    }
    Ok(chosen)
}

/// The copies that `repeats` give, all of which lie in `pending`.
pub(super) fn choose(
    pages: &Pages,
    repeats: &[FarCopy],
    pending: Range<u64>,
) -> Result<Vec<FarCopy>> {
    /// A byte of compressed data costs about so many times what one of a header does.
    const COMPRESSED_WEIGHT: u64 = 16;
    /// Unless the copies save one byte in so many, the block is better left whole and independent.
    const MIN_SHARE: u64 = 512;

    let cost = |repeat: FarCopy| {
        repeat.len * if is_compressed(pages, repeat) { COMPRESSED_WEIGHT } else { 1 }
    };
    let repeats = without_scattered(pages, repeats, pending.start)?;
    let mut copies = Vec::new();
    // The repeated bytes that may still be left in place, for the sake of what follows.
    let mut allowance = 0;
    let mut fresh_end = pending.end;
    let mut after = None;
    for (index, &repeat) in repeats.iter().enumerate().rev() {
        let next_start = repeats.get(index + 1).map_or(pending.end, |next| next.start);
        if let Some(content) = Content::of(pages, repeat.end()..next_start) {
            allowance += (next_start - repeat.end()) / content.fresh_per_stray();
            after = Some(content);
        }
        if repeat.len <= allowance.min(MAX_STRAY) && cost(repeat) <= allowance {
            allowance -= cost(repeat);
            continue;
        }
        let copy = match after {
            Some(content) => trim(pages, repeat, content, fresh_end - repeat.end()),
            None => repeat,
        };
        if copy.len >= MIN_LEN / 2 {
            memory::push(&mut copies, copy)?;
            allowance = 0;
            fresh_end = copy.start;
            after = None;
        }
    }
    let mut saved = 0;
    let is_worthwhile = copies.iter().any(|&copy| {
        saved += cost(copy);
        saved >= (pending.end - pending.start) / MIN_SHARE
    });
    if !is_worthwhile {
        copies.clear();
    }
    copies.reverse();
    Ok(copies)
}

/// Shortens a copy that is followed by `fresh_len` bytes of this `content`.
fn trim(pages: &Pages, copy: FarCopy, content: Content, fresh_len: u64) -> FarCopy {
    /// Less fresh data than this gains too little from a model of its own.
    const MIN_FRESH: u64 = 16 << 10;
    /// The size of a sample, a pixel or a frame of sound nearly always divides this.
    const PERIOD: u64 = 48;
    /// A repeat runs on into the signature and the header of what follows it. That has from so many to so many bytes, as in
    /// a member of a ZIP file.
    const HEADER_LEN: (u64, u64) = (64, 1024);
    const FRESH_PER_HEADER_BYTE: u64 = 64;

    let len = match content {
        Content::Compressed => {
            let header_len = (fresh_len / FRESH_PER_HEADER_BYTE).clamp(HEADER_LEN.0, HEADER_LEN.1);
            copy.len.saturating_sub(header_len)
        }
        Content::Text | Content::Binary if fresh_len < MIN_FRESH => return copy,
        Content::Text => return whole_lines(pages, copy),
        Content::Binary => copy.len,
    };
    FarCopy { len: if fresh_len < MIN_FRESH { len } else { len / PERIOD * PERIOD }, ..copy }
}

/// Moves each end of a copy inwards to the start of a line, if there is one near, so that a table loses only whole rows.
fn whole_lines(pages: &Pages, copy: FarCopy) -> FarCopy {
    /// Few rows are longer.
    const MAX_LINE: u64 = 1 << 10;

    let reach = MAX_LINE.min(copy.len / 2);
    let line_starts = |range: Range<u64>| {
        let bytes = pages.pieces(range.clone()).flatten();
        range.zip(bytes).filter(|&(_, &byte)| byte == b'\n').map(|(at, _)| at + 1)
    };
    let start = line_starts(copy.start..copy.start + reach).next().unwrap_or(copy.start);
    let end = line_starts(copy.end() - reach..copy.end()).last().unwrap_or(copy.end());
    FarCopy { start, len: end - start, ..copy }
}
