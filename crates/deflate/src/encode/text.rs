//! A chunk's text, with room for a whole window before it and a whole match after it.
//!
//! So what a search may read is an array of one size at every position, and its loads need no checks.

use alloc::vec::Vec;

use codec::memory;
use codec::vectors::U8x16;

use crate::format::{MAX_MATCH, WINDOW};
use crate::{Dialect, Result};

/// The plain bytes that are coded as one job. Each chunk must first link the window before it, and ends a block.
pub(super) const CHUNK_LEN: usize = 512 << 10;
/// A comparison may run a vector beyond the longest match, and so may a check at its end.
const PADDING: usize = 2 * MAX_MATCH.next_power_of_two();

#[derive(Debug, Default)]
pub(super) struct Text {
    /// The chunk starts at [`WINDOW`]. Once it is sealed, zeros follow its end.
    bytes: Vec<u8>,
    /// Where the history starts.
    start: usize,
    end: usize,
    max_match: usize,
    /// Whether more may be added to what is being coded.
    is_open: bool,
}

impl Text {
    pub(super) fn restart(&mut self, history: &[u8], dialect: Dialect) -> Result<()> {
        let history = &history[history.len().saturating_sub(WINDOW)..];
        self.start = WINDOW - history.len();
        self.end = WINDOW;
        self.max_match = dialect.max_written_match();
        memory::refill(&mut self.bytes, 0, self.start)?;
        memory::extend(&mut self.bytes, history)
    }

    /// Appends what fits of `input`, and returns that part.
    pub(super) fn append<'a>(&mut self, input: &'a [u8]) -> Result<&'a [u8]> {
        const FULL: usize = WINDOW + CHUNK_LEN;

        let taken = &input[..input.len().min(FULL - self.end)];
        self.bytes.truncate(self.end);
        let needed = self.end + taken.len();
        if needed + PADDING > self.bytes.capacity() {
            memory::reserve(&mut self.bytes, (2 * needed - WINDOW).min(FULL) + PADDING - self.end)?;
        }
        self.bytes.extend_from_slice(taken);
        self.end = needed;
        Ok(taken)
    }

    /// Pads the text for coding.
    pub(super) fn seal(&mut self, is_open: bool) -> Result<()> {
        self.is_open = is_open;
        memory::lengthen(&mut self.bytes, 0, self.end + PADDING)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn start(&self) -> usize {
        self.start
    }

    pub(super) fn end(&self) -> usize {
        self.end
    }

    /// How much the match finders should be ready for.
    pub(super) fn expected_len(&self) -> usize {
        if self.is_open { CHUNK_LEN } else { self.end - self.start }
    }

    /// The history and the chunk.
    pub(super) fn known(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    #[inline(always)]
    pub(super) fn reader(&self) -> Reader<'_> {
        Reader { bytes: &self.bytes, end: self.end, max_match: self.max_match }
    }
}

/// A copy of what a view needs, which a loop can keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    end: usize,
    max_match: usize,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(super) fn view(self, at: usize) -> View<'a> {
        let bytes = self.bytes[at - WINDOW..].first_chunk().expect("the text is padded");
        View { bytes, max_length: self.max_match.min(self.end - at) }
    }
}

/// The text around one position.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    bytes: &'a [u8; WINDOW + PADDING],
    pub(super) max_length: usize,
}

impl View<'_> {
    /// The bytes compared at once.
    pub(super) const START: usize = 16;

    #[inline(always)]
    pub(super) fn byte(self) -> u8 {
        self.bytes[WINDOW]
    }

    /// The bytes at `offset` from the position, and those `distance` before them.
    #[inline(always)]
    fn pair<const N: usize>(self, distance: usize, offset: usize) -> [[u8; N]; 2] {
        let offset = offset % (PADDING / 2);
        let load =
            |at: usize| *self.bytes[at + offset..].first_chunk().expect("the view is long enough");
        [load(WINDOW), load(distance.wrapping_neg() % WINDOW)]
    }

    #[inline(always)]
    fn common(self, distance: usize, offset: usize) -> usize {
        let [here, there] = self.pair(distance, offset);
        U8x16::new(here).equals(U8x16::new(there)).to_bitmask().trailing_ones() as usize
    }

    /// How many of the first [`START`](Self::START) bytes match, or 0 beyond the window.
    #[inline(always)]
    pub(super) fn match_start(self, distance: usize) -> usize {
        core::hint::select_unpredictable(distance <= WINDOW, self.common(distance, 0), 0)
    }

    /// How many bytes match at `distance`, which is in the window. It may count beyond the longest copy.
    #[inline(always)]
    pub(super) fn match_length(self, distance: usize) -> usize {
        let mut length = 0;
        loop {
            let common = self.common(distance, length);
            length += common;
            if common < Self::START || length >= MAX_MATCH {
                return length;
            }
        }
    }

    /// Whether the four bytes that a match longer than `length` would end with are equal.
    #[inline(always)]
    pub(super) fn may_beat(self, distance: usize, length: usize) -> bool {
        let [here, there] = self.pair::<4>(distance, length.saturating_sub(3));
        here == there
    }
}
