//! Cutting an input with a window into blocks.
//!
//! The block size counts only the bytes that a block keeps. So ten versions of a project may be one block, whose model sees what
//! is new in each beside the first.

use alloc::vec::Vec;
use core::ops::Range;

use codec::{Result, memory};
use methods::cutting::{Cut, Cutter};

use super::copies::{self, FarCopy};
use super::finder::{Finder, MIN_LEN};
use super::pages::{PAGE, Pages};
use super::strays;
use crate::container::{Coded, Role};
use crate::limits::MAX_BLOCK_SIZE;

/// What a block with copies has beside the bytes that it keeps.
pub(crate) struct Copies {
    pub(crate) list: Vec<u8>,
    plain_len: usize,
    checksum: u32,
}

impl Copies {
    /// Describes the whole block, given how its `kept` bytes were coded.
    pub(crate) fn around(&self, kept: Coded) -> Coded {
        let list_len = self.list.len();
        Coded {
            kind: kept.kind,
            role: Role::Copying {
                list_len,
                kept_len: kept.plain_len,
                kept_checksum: kept.checksum,
            },
            plain_len: self.plain_len,
            payload_len: list_len + kept.payload_len,
            checksum: self.checksum,
        }
    }
}

/// What it decides depends on the data and on the places of flushes, and not on the pieces that the data came in.
pub(crate) struct Planner {
    window: u64,
    block_size: usize,
    /// Whether the pipeline loses more than the bytes themselves where some are taken out.
    minds_holes: bool,
    pages: Pages,
    finder: Finder,
    /// The position of the next block.
    start: u64,
}

/// The fresh bytes that a block waits for: its own, and those that show which of its repeats are strays.
fn max_fresh(block_size: usize) -> u64 {
    block_size as u64 + strays::MAX_STRAY.min(block_size as u64 / 4)
}

/// The most bytes that are in no block yet. A decoder holds a block whole, which within the window takes no more memory.
fn max_pending(window: u64, block_size: usize) -> u64 {
    /// A block with more would delay the first output of a pipe, and gain little.
    const MAX_EXPANSION: u64 = 16;

    window.min(MAX_EXPANSION * block_size as u64).max(max_fresh(block_size))
}

impl Planner {
    pub(crate) fn new(window: u64, block_size: usize, minds_holes: bool) -> Self {
        let finder = Finder::new(window);
        Self { window, block_size, minds_holes, pages: Pages::default(), finder, start: 0 }
    }

    /// The most memory that one takes.
    pub(crate) fn memory(window: u64, block_size: usize) -> u64 {
        let pending = max_pending(window, block_size) + PAGE as u64;
        // The copies of a block are chosen in two more lists like the finder's.
        Pages::memory(pending.max(window + PAGE as u64)) + Finder::memory(window, 3 * pending)
    }

    /// Whether any input is in no block yet.
    pub(crate) fn has_pending(&self) -> bool {
        self.start < self.pages.held().end
    }

    /// Whether the next block can be cut without more input.
    pub(crate) fn is_ready(&self) -> bool {
        let pending = self.finder.end - self.start;
        pending - self.finder.repeated >= max_fresh(self.block_size)
            || pending >= max_pending(self.window, self.block_size)
    }

    /// Takes up to a page from the front of `input`.
    pub(crate) fn take(&mut self, input: &mut &[u8]) -> Result<()> {
        if self.pages.room() == PAGE {
            self.search()?;
            if self.is_ready() {
                return Ok(());
            }
        }
        *input = &input[self.pages.append(input)?..];
        Ok(())
    }

    fn search(&mut self) -> Result<()> {
        while self.finder.end < self.pages.held().end {
            self.finder.advance(&self.pages, self.start)?;
        }
        self.pages.release_before(self.start.min(self.finder.end.saturating_sub(self.window)));
        Ok(())
    }

    /// The copies in all the input that is in no block yet.
    fn choose_copies(&mut self) -> Result<Vec<FarCopy>> {
        self.search()?;
        let repeats = &self.finder.repeats;
        if self.minds_holes {
            strays::choose(&self.pages, repeats, self.start..self.finder.end)
        } else {
            memory::collect(repeats.iter().copied().filter(|repeat| repeat.len >= MIN_LEN))
        }
    }

    /// Whether the input so far repeats enough compressed data to need copies, even if it fits in a block. A coder that opens
    /// such data would open each repeat anew.
    pub(crate) fn repeats_compressed_data(&mut self) -> Result<bool> {
        /// A smaller share of the input is not worth a newer format.
        const ONE_IN: u64 = 500;

        let copies = self.choose_copies()?;
        let compressed = copies.iter().filter(|&&copy| strays::is_compressed(&self.pages, copy));
        Ok(compressed.map(|copy| copy.len).sum::<u64>() * ONE_IN > self.finder.end)
    }

    /// Cuts the next block, and sets `kept` to the bytes that it keeps. If memory runs out, it may be called again.
    pub(crate) fn next_block(
        &mut self,
        cutter: &mut dyn Cutter,
        kept: &mut Vec<u8>,
    ) -> Result<(Cut, Option<Copies>)> {
        let mut copies = self.choose_copies()?;
        let limit = self.finder.end.min(self.start + MAX_BLOCK_SIZE as u64);
        let mut end = self.end_after(&copies, self.block_size).min(limit);
        let kept_len = gaps(&copies, self.start..end).map(|gap| (gap.end - gap.start) as usize);
        kept.clear();
        memory::reserve(kept, kept_len.sum())?;
        for gap in gaps(&copies, self.start..end) {
            self.pages.pieces(gap).for_each(|piece| kept.extend_from_slice(piece));
        }
        let cut = match kept.len() {
            0 => Cut { len: 0, has_contents: false, codec: None },
            _ => cutter.cut(kept)?,
        };
        kept.truncate(cut.len);
        end = end.min(self.end_after(&copies, cut.len));

        copies.retain(|copy| copy.start < end);
        if let Some(last) = copies.last_mut().filter(|last| last.end() > end) {
            last.len = end - last.start;
            // A stump would not pay for its entry, so all of that copy goes to the next block.
            end = copies.pop_if(|last| last.len < MIN_LEN).map_or(end, |stump| stump.start);
        }
        let copies = (!copies.is_empty()).then(|| self.describe(&copies, end)).transpose()?;
        self.start = end;
        self.finder.forget_before(end);
        Ok((cut, copies))
    }

    /// The furthest end of a block that keeps `len` bytes.
    fn end_after(&self, copies: &[FarCopy], len: usize) -> u64 {
        let mut end = self.start + len as u64;
        for copy in copies {
            if copy.start > end {
                break;
            }
            end += copy.len;
        }
        end
    }

    fn describe(&self, copies: &[FarCopy], end: u64) -> Result<Copies> {
        let mut hasher = crc32fast::Hasher::new();
        self.pages.pieces(self.start..end).for_each(|piece| hasher.update(piece));
        let copies =
            memory::collect(copies.iter().flat_map(|&copy| without_overlap(copy, self.window)))?;
        Ok(Copies {
            list: copies::write(self.start, &copies)?,
            plain_len: (end - self.start) as usize,
            checksum: hasher.finalize(),
        })
    }
}

/// What `copies` leave of `range`.
fn gaps(copies: &[FarCopy], range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let starts = [range.start].into_iter().chain(copies.iter().map(|copy| copy.end()));
    let ends = copies.iter().map(|copy| copy.start).chain([range.end]);
    starts
        .zip(ends)
        .map(move |(start, end)| start..end.min(range.end))
        .take_while(|gap| gap.start <= gap.end)
}

/// Cuts a copy into pieces that do not overlap their sources. Its data has a period, so the distance can double each time.
fn without_overlap(mut rest: FarCopy, window: u64) -> impl Iterator<Item = FarCopy> {
    core::iter::from_fn(move || {
        let piece = FarCopy { len: rest.len.min(rest.distance), ..rest };
        let distance = if 2 * rest.distance <= window { 2 * rest.distance } else { rest.distance };
        rest = FarCopy { start: piece.end(), len: rest.len - piece.len, distance };
        (piece.len > 0).then_some(piece)
    })
}
