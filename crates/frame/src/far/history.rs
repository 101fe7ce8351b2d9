//! The data that a decoder has restored, as far back as a copy may reach.
//!
//! It may have gaps: a reader that seeks restores only what it needs, and a recovery only what is intact. The bytes that are
//! present lie side by side, so a gap takes no memory. Each has a *position* in the data, and an *address* among the pages.

use alloc::{borrow::ToOwned, collections::VecDeque, vec::Vec};
use core::ops::Range;

use codec::memory;

use super::copies::{CopyList, Source};
use super::pages::{PAGE, Pages};
use super::spill::Spill;
use crate::container::Block;
use crate::{DecodeOptions, Error, Result};

/// A header may claim any window. Where there is a file, no more than this stays in memory.
const MAX_RESIDENT: u64 = 1 << 30;

/// Data that is present, with no gap.
#[derive(Clone, Copy)]
struct Run {
    position: u64,
    address: u64,
    len: u64,
}

impl Run {
    const fn end(self) -> u64 {
        self.position + self.len
    }
}

pub(crate) struct History {
    pages: Pages,
    /// The pages before those.
    spill: Option<Spill>,
    /// The most bytes that stay in memory, if there is a spill.
    resident: u64,
    runs: VecDeque<Run>,
    max_memory: u64,
    /// The most memory that [`reserve`](Self::reserve) has asked for.
    reserved: u64,
    window: u64,
    /// The address of the current block, all of which is held until the next starts.
    block_address: u64,
    /// The bytes on their way from the file, or from one page to another.
    piece: Vec<u8>,
}

impl History {
    pub(crate) fn new(options: DecodeOptions) -> Self {
        Self {
            pages: Pages::default(),
            spill: options.window_file.map(Spill::new),
            resident: MAX_RESIDENT,
            runs: VecDeque::new(),
            max_memory: options.max_memory,
            reserved: 0,
            window: 0,
            block_address: 0,
            piece: Vec::new(),
        }
    }

    /// Gets ready for a later `block`, whose decoding takes `other` bytes, and returns the memory that must stay free for the
    /// history. If the two do not fit in the limit, the history moves to its file.
    pub(crate) fn reserve(&mut self, block: &Block, other: u64) -> Result<u64> {
        let data = block.header.data;
        if block.window > 0 && self.resident > 0 {
            let whole = if data.is_copying() { data.plain_len as u64 } else { 0 };
            let so_far = block.header.start.saturating_add(data.plain_len as u64);
            let held = so_far.min(block.window).max(whole);
            self.reserved = self.reserved.max(Pages::memory(held + PAGE as u64));
        }
        let needed = other.saturating_add(self.reserved);
        if needed > self.max_memory && self.reserved > 0 {
            if self.spill.is_none() {
                return Err(Error::MemoryLimit { needed, limit: self.max_memory });
            }
            self.move_to_file()?;
        }
        Ok(self.reserved)
    }

    /// Whether any memory has been reserved for it.
    pub(crate) fn has_reserved(&self) -> bool {
        self.reserved > 0
    }

    /// From now on, only the page that is being filled stays in memory.
    fn move_to_file(&mut self) -> Result<()> {
        self.resident = 0;
        self.reserved = 0;
        self.make_room()
    }

    /// Starts on `block`, and lets go of what it cannot copy from.
    pub(crate) fn start(&mut self, block: &Block) {
        self.window = block.window;
        self.block_address = self.pages.held().end;
        let first = block.position.saturating_sub(block.window);
        while self.runs.pop_front_if(|run| run.end() <= first).is_some() {}
    }

    /// Adds a block that is whole and has no copies. Only what a later one may copy from is held.
    pub(crate) fn add_plain(&mut self, block: &Block, data: &[u8]) -> Result<()> {
        let len @ 1.. = block.window.min(block.header.data.plain_len as u64) else { return Ok(()) };
        self.start(block);
        // Nothing is read back, so the block need not be held.
        self.block_address = u64::MAX;
        self.append(block.end() - len, &data[data.len() - len as usize..])
    }

    /// Adds a block with copies, all of whose sources are present, and checks it.
    pub(crate) fn add_whole(&mut self, block: &Block, list: &CopyList, kept: &[u8]) -> Result<()> {
        self.start(block);
        self.add(list, Some(kept), block.position..block.end())?;
        self.check(block)
    }

    /// Compares the current block with its checksum.
    pub(crate) fn check(&mut self, block: &Block) -> Result<()> {
        if !self.matches(block)? {
            return Err(Error::corrupt(block.payload_offset, "a block's data fails its checksum"));
        }
        Ok(())
    }

    /// Adds `part` of the current block, apart from the copies of what is not present. Without `kept`, it adds only copies.
    pub(crate) fn add(
        &mut self,
        list: &CopyList,
        kept: Option<&[u8]>,
        part: Range<u64>,
    ) -> Result<()> {
        for (piece, source) in list.pieces(part) {
            let len = piece.end - piece.start;
            match (source, kept) {
                (Source::Kept(_), None) => {}
                (Source::Kept(offset), Some(kept)) => {
                    self.append(piece.start, &kept[offset..][..len as usize])?;
                }
                (Source::Earlier(start), _) => {
                    self.copy(start..start + len, piece.start - start)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the current block passes its checksum.
    pub(crate) fn matches(&mut self, block: &Block) -> Result<bool> {
        let mut hasher = crc32fast::Hasher::new();
        self.for_each(block.position..block.end(), |piece| {
            hasher.update(piece);
            Ok::<_, Error>(())
        })?;
        Ok(hasher.finalize() == block.header.data.checksum)
    }

    /// Whether all of `range` is present.
    #[cfg(feature = "std")]
    pub(crate) fn has_all(&self, range: &Range<u64>) -> bool {
        self.first_run(range).is_some_and(|run| run.len == range.end - range.start)
    }

    /// The first part of `range` that is present.
    fn first_run(&self, range: &Range<u64>) -> Option<Run> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end() <= range.start))?;
        let position = run.position.max(range.start);
        let len = run.end().min(range.end).checked_sub(position).filter(|&len| len > 0)?;
        Some(Run { position, address: run.address + (position - run.position), len })
    }

    /// The first bytes of `range` that are present, and their position. They must be in the current block or its window.
    pub(crate) fn read(&mut self, range: Range<u64>) -> Result<Option<(u64, &[u8])>> {
        let Some(run) = self.first_run(&range) else { return Ok(None) };
        let addresses = run.address..run.address + run.len;
        let piece = match &mut self.spill {
            Some(spill) if run.address < self.pages.held().start => {
                spill.read(addresses, &mut self.piece)?;
                &self.piece
            }
            _ => self.pages.first_piece(addresses),
        };
        Ok(Some((run.position, piece)))
    }

    /// Gives `take` all that is present of `range`, piece by piece.
    pub(crate) fn for_each<E: From<Error>>(
        &mut self,
        mut range: Range<u64>,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        while let Some((position, piece)) = self.read(range.clone())? {
            take(piece)?;
            range.start = position + piece.len() as u64;
        }
        Ok(())
    }

    fn copy(&mut self, mut source: Range<u64>, distance: u64) -> Result<()> {
        while let Some(run) = self.first_run(&source) {
            let addresses = run.address..run.address + run.len;
            let mut piece = core::mem::take(&mut self.piece);
            match &mut self.spill {
                Some(spill) if run.address < self.pages.held().start => {
                    spill.read(addresses, &mut piece)?;
                }
                _ => self.pages.first_piece(addresses).clone_into(&mut piece),
            }
            self.append(run.position + distance, &piece)?;
            source.start = run.position + piece.len() as u64;
            self.piece = piece;
        }
        Ok(())
    }

    fn append(&mut self, position: u64, mut bytes: &[u8]) -> Result<()> {
        self.note(Run { position, address: self.pages.held().end, len: bytes.len() as u64 })?;
        while !bytes.is_empty() {
            match self.pages.append(bytes) {
                Ok(len) => bytes = &bytes[len..],
                Err(_) if self.spill.is_some() && self.resident > 0 => self.move_to_file()?,
                Err(error) => return Err(error.into()),
            }
            self.make_room()?;
        }
        Ok(())
    }

    fn note(&mut self, run: Run) -> Result<()> {
        if let Some(last) = self.runs.back_mut()
            && last.end() == run.position
            && last.address + last.len == run.address
        {
            last.len += run.len;
            return Ok(());
        }
        let bytes = self.runs.len() * size_of::<Run>();
        let needed = 2 * bytes as u64;
        if needed > self.max_memory {
            return Err(Error::MemoryLimit { needed, limit: self.max_memory });
        }
        self.runs.try_reserve(1).map_err(|_| memory::doubling_error(bytes))?;
        self.runs.push_back(run);
        Ok(())
    }

    /// Lets go of the pages that nothing can need, and moves those to the file that may not stay in memory.
    fn make_room(&mut self) -> Result<()> {
        let end = self.pages.held().end;
        let first = end.saturating_sub(self.window).min(self.block_address);
        self.pages.release_before(first);
        let Some(spill) = &mut self.spill else { return Ok(()) };
        spill.release_before(first);
        while let start = self.pages.held().start
            && end - start >= self.resident + PAGE as u64
        {
            spill.push(start, self.pages.first_piece(start..end))?;
            self.pages.release_before(start + PAGE as u64);
        }
        Ok(())
    }
}
