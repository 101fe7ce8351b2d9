//! The latest bytes of a long sequence. They are held in pages, so that memory is taken only as the sequence grows, and nothing
//! ever moves.

use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

use codec::{Result, memory};

/// Small enough to stay in a cache while it is searched, and large enough that most copies lie in one or two.
pub(super) const PAGE: usize = 64 << 10;

/// A byte's *address* is the number of bytes before it.
#[derive(Default)]
pub(super) struct Pages {
    /// All but the last are full.
    pages: VecDeque<Vec<u8>>,
    /// The address of the first, which is a multiple of [`PAGE`].
    start: u64,
    end: u64,
    /// A page that was let go, and is already mapped.
    spare: Vec<u8>,
}

impl Pages {
    /// The most memory for holding the last `len` bytes. A page may be partly used at each end, and one is spare.
    pub(super) const fn memory(len: u64) -> u64 {
        len + len / PAGE as u64 * 2 * size_of::<Vec<u8>>() as u64 + 3 * PAGE as u64
    }

    pub(super) const fn held(&self) -> Range<u64> {
        self.start..self.end
    }

    /// The bytes that the last page has room for, or a new one.
    pub(super) const fn room(&self) -> usize {
        PAGE - (self.end % PAGE as u64) as usize
    }

    fn place(&self, address: u64) -> (usize, usize) {
        (((address - self.start) / PAGE as u64) as usize, (address % PAGE as u64) as usize)
    }

    /// As much of the start of `range` as lies in one page. The range is held, and is not empty.
    pub(super) fn first_piece(&self, range: Range<u64>) -> &[u8] {
        let (page, offset) = self.place(range.start);
        let piece = &self.pages[page][offset..];
        &piece[..(range.end - range.start).min(piece.len() as u64) as usize]
    }

    /// The same for the end of `range`.
    pub(super) fn last_piece(&self, range: Range<u64>) -> &[u8] {
        let page_start = (range.end - 1) / PAGE as u64 * PAGE as u64;
        self.first_piece(page_start.max(range.start)..range.end)
    }

    /// All the pieces of `range`.
    pub(super) fn pieces(&self, mut range: Range<u64>) -> impl Iterator<Item = &[u8]> {
        core::iter::from_fn(move || {
            let piece = (!range.is_empty()).then(|| self.first_piece(range.clone()))?;
            range.start += piece.len() as u64;
            Some(piece)
        })
    }

    /// Appends as much of `bytes` as one page has room for, and returns how much that is.
    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<usize> {
        if self.pages.back().is_none_or(|last| last.len() == PAGE) {
            memory::reserve(&mut self.spare, PAGE)?;
            let bytes = self.pages.len() * size_of::<Vec<u8>>();
            self.pages.try_reserve(1).map_err(|_| memory::doubling_error(bytes))?;
            self.pages.push_back(core::mem::take(&mut self.spare));
        }
        let piece = &bytes[..bytes.len().min(self.room())];
        self.pages.back_mut().into_iter().for_each(|last| last.extend_from_slice(piece));
        self.end += piece.len() as u64;
        Ok(piece.len())
    }

    /// Lets go of the pages that lie wholly before `address`.
    pub(super) fn release_before(&mut self, address: u64) {
        while self.start + PAGE as u64 <= address.min(self.end) {
            self.spare = self.pages.pop_front().unwrap_or_default();
            self.spare.clear();
            self.start += PAGE as u64;
        }
    }
}
