//! The first stage: after four equal bytes comes a count of up to 255 more.

use alloc::vec::Vec;

use codec::vectors::U8x16;
use codec::{Input, matching::common_prefix, memory};

use crate::Result;

const MIN_RUN: usize = 4;
const MAX_RUN: usize = MIN_RUN + u8::MAX as usize;
const CODED_RUN: usize = MIN_RUN + 1;

pub(crate) const LANES: usize = 16;

/// The vector of bytes at `at`.
#[inline(always)]
pub(crate) fn lanes(bytes: &[u8], at: usize) -> U8x16 {
    U8x16::new(*bytes[at..].first_chunk().expect("the caller's array is long enough"))
}

/// Where the first four equal bytes start.
#[inline(always)]
fn find_run(bytes: &[u8]) -> Option<usize> {
    let mut start = 0;
    while let Some(window) = bytes[start..].first_chunk::<{ LANES + MIN_RUN - 1 }>() {
        let from = |at: usize| lanes(window, at);
        let equal = |at: usize| from(0).equals(from(at));
        let starts = (equal(1) & equal(2) & equal(3)).to_bitmask();
        if starts != 0 {
            return Some(start + starts.trailing_zeros() as usize);
        }
        start += LANES;
    }
    bytes[start..].array_windows().position(|&four| four == [four[0]; MIN_RUN]).map(|at| start + at)
}

/// How far [`shorten`] got.
pub(crate) struct Shortened {
    pub(crate) consumed: usize,
    pub(crate) is_full: bool,
}

/// Appends what it can of `input` to `block`, up to `size`. Bytes whose run might go on beyond `input` are left.
pub(crate) fn shorten(
    input: &[u8],
    kind: Input,
    block: &mut Vec<u8>,
    size: usize,
) -> Result<Shortened> {
    let decided =
        if kind == Input::Last { input.len() } else { input.len().saturating_sub(MAX_RUN) };
    let most = size.min(block.len() + decided + decided / MIN_RUN + CODED_RUN);
    if most > block.capacity() {
        memory::reserve(block, most.max(2 * block.capacity()).min(size) - block.len())?;
    }
    let mut at = 0;
    while at < decided {
        let end = decided.min(at + size - block.len());
        let run = find_run(&input[at..input.len().min(end + MIN_RUN - 1)]);
        let literals = run.unwrap_or(end - at);
        block.extend_from_slice(&input[at..at + literals]);
        at += literals;
        if block.len() + if run.is_some() { CODED_RUN } else { 1 } > size {
            return Ok(Shortened { consumed: at, is_full: true });
        }
        if run.is_some() {
            let len =
                1 + common_prefix(&input[at..], &input[at + 1..input.len().min(at + MAX_RUN)]);
            let byte = input[at];
            block.extend_from_slice(&[byte, byte, byte, byte, (len - MIN_RUN) as u8]);
            at += len;
        }
    }
    Ok(Shortened { consumed: at, is_full: false })
}

/// Restores a block's runs, in pieces of any size.
#[derive(Debug, Default)]
pub(crate) struct Expander {
    /// The block is copied from `at` to `literals_end`. Then come `repeats`, and a search from `next`.
    at: usize,
    literals_end: usize,
    repeats: usize,
    next: usize,
}

impl Expander {
    /// Fills as much of `output` as there is data for, and returns that length.
    pub(crate) fn fill(&mut self, block: &[u8], output: &mut [u8]) -> usize {
        let mut len = 0;
        loop {
            let literals = (self.literals_end - self.at).min(output.len() - len);
            output[len..][..literals].copy_from_slice(&block[self.at..][..literals]);
            self.at += literals;
            len += literals;
            let repeats = self.repeats.min(output.len() - len);
            if repeats > 0 {
                output[len..][..repeats].fill(block[self.at - 1]);
            }
            self.repeats -= repeats;
            len += repeats;
            if len == output.len() || self.next >= block.len() {
                return len;
            }
            self.at = self.next;
            self.literals_end =
                find_run(&block[self.at..]).map_or(block.len(), |run| self.at + run + MIN_RUN);
            self.repeats = block.get(self.literals_end).map_or(0, |&count| count.into());
            self.next = self.literals_end + 1;
        }
    }
}
