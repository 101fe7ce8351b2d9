//! A chunk's text, with room for a whole window before it and a whole match after it.
//!
//! So what a search may read is an array of one size at every position, and its loads need no checks.

use alloc::vec::Vec;

use codec::memory;
use codec::vectors::U8x16;

use crate::Result;
use crate::format::{MAX_MATCH, WINDOW};
use crate::member::bgzf;
use crate::settings::Settings;

/// The plain bytes that are coded as one job. Each chunk must first link the window before it, and ends a block.
const CHUNK_LEN: usize = 512 << 10;
/// A comparison may run a vector beyond the longest match, and so may a check at its end.
const PADDING: usize = 2 * MAX_MATCH.next_power_of_two();

#[derive(Debug, Default)]
pub(super) struct Text {
    /// The chunk starts at [`WINDOW`]. Once it is sealed, zeros follow its end.
    bytes: Vec<u8>,
    /// Where the history starts.
    start: usize,
    end: usize,
    max_end: usize,
    max_match: usize,
    max_distance: usize,
    /// Whether more may be added to what is being coded.
    is_open: bool,
}

impl Text {
    pub(super) fn restart(&mut self, history: &[u8], settings: &Settings) -> Result<()> {
        /// Room for a usual message, which spares moving the history to make some.
        const FIRST_ROOM: usize = 2 << 10;

        self.max_end = WINDOW + if settings.is_bgzf { bgzf::MAX_PLAIN_LEN } else { CHUNK_LEN };
        self.max_match = settings.dialect.max_written_match();
        self.max_distance = settings.window.len();
        let history = &history[history.len().saturating_sub(self.max_distance)..];
        self.start = WINDOW - history.len();
        self.end = WINDOW;
        self.bytes.clear();
        memory::reserve(&mut self.bytes, WINDOW + FIRST_ROOM + PADDING)?;
        self.bytes.resize(self.start, 0);
        self.bytes.extend_from_slice(history);
        Ok(())
    }

    /// Makes the end of the text the history of more.
    pub(super) fn slide(&mut self) {
        let kept = self.known().len().min(self.max_distance);
        self.start = WINDOW - kept;
        self.bytes.copy_within(self.end - kept..self.end, self.start);
        self.end = WINDOW;
    }

    /// Frees what a chunk of `len` bytes does not need.
    pub(super) fn shrink_to(&mut self, len: usize) {
        self.bytes.truncate(self.end);
        self.bytes.shrink_to(WINDOW + len + PADDING);
    }

    /// Appends what fits of `input`, and returns that part.
    pub(super) fn append<'a>(&mut self, input: &'a [u8]) -> Result<&'a [u8]> {
        let taken = &input[..input.len().min(self.max_end - self.end)];
        self.bytes.truncate(self.end);
        let needed = self.end + taken.len();
        if needed + PADDING > self.bytes.capacity() {
            let doubled = (2 * needed - WINDOW).min(self.max_end);
            memory::reserve(&mut self.bytes, doubled + PADDING - self.end)?;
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

    pub(super) fn is_open(&self) -> bool {
        self.is_open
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
        Reader {
            bytes: &self.bytes,
            end: self.end,
            max_match: self.max_match,
            max_distance: self.max_distance,
        }
    }
}

/// A copy of what a view needs, which a loop can keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    end: usize,
    max_match: usize,
    pub(super) max_distance: usize,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(super) fn view(self, at: usize) -> View<'a> {
        let bytes = self.bytes[at - WINDOW..].first_chunk().expect("the text is padded");
        View {
            bytes,
            max_length: self.max_match.min(self.end - at),
            max_distance: self.max_distance,
        }
    }
}

/// The text around one position.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    bytes: &'a [u8; WINDOW + PADDING],
    pub(super) max_length: usize,
    pub(super) max_distance: usize,
}

impl View<'_> {
    /// The bytes compared at once.
    pub(super) const START: usize = 16;

    #[inline(always)]
    pub(super) fn byte(self) -> u8 {
        self.bytes[WINDOW]
    }

    /// The eight bytes from the position.
    #[inline(always)]
    pub(super) fn word(self) -> u64 {
        u64::from_le_bytes(self.pair(0, 0)[0])
    }

    /// The bytes at `offset` from the position, and those `distance` before them.
    #[inline(always)]
    fn pair<const N: usize>(self, distance: usize, offset: usize) -> [[u8; N]; 2] {
        let offset = offset % (PADDING / 2);
        let load =
            |at: usize| *self.bytes[at + offset..].first_chunk().expect("the view is long enough");
        [load(WINDOW), load(distance.wrapping_neg() % WINDOW)]
    }

    /// A bit for each of the [`START`](Self::START) bytes at `offset`, which is set if it matches.
    #[inline(always)]
    fn equal_bytes(self, distance: usize, offset: usize) -> u32 {
        let [here, there] = self.pair(distance, offset);
        U8x16::new(here).equals(U8x16::new(there)).to_bitmask()
    }

    #[inline(always)]
    fn common(self, distance: usize, offset: usize) -> usize {
        self.equal_bytes(distance, offset).trailing_ones() as usize
    }

    /// How many of the first [`START`](Self::START) bytes match, or 0 beyond the window.
    #[inline(always)]
    pub(super) fn match_start(self, distance: usize) -> usize {
        core::hint::select_unpredictable(distance <= self.max_distance, self.common(distance, 0), 0)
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

    /// Like [`match_length`](Self::match_length), for a candidate that is known to match. Longer steps spare it branches.
    #[inline(always)]
    pub(super) fn long_match_length(self, distance: usize) -> usize {
        const STEP: usize = 2 * View::START;

        let mut length = 0;
        loop {
            let low = self.equal_bytes(distance, length);
            let high = self.equal_bytes(distance, length + Self::START);
            let common = (high << Self::START | low).trailing_ones() as usize;
            length += common;
            if common < STEP || length >= MAX_MATCH {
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
