//! A block's list of far copies.

use alloc::vec::Vec;
use core::ops::Range;

use codec::{memory, varint};

use crate::container::Block;
use crate::{Error, Result};

const CHECKSUM_LEN: usize = 4;

/// Bytes that equal earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FarCopy {
    /// The position of the first.
    pub(super) start: u64,
    pub(super) len: u64,
    /// How far back their source is.
    pub(super) distance: u64,
}

impl FarCopy {
    pub(super) const fn end(self) -> u64 {
        self.start + self.len
    }
}

/// Where a piece of a block's data comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    /// The bytes that the block keeps, from this offset on.
    Kept(usize),
    /// The data from this position on.
    Earlier(u64),
}

/// The list for a block at `position` that has `copies`. None of them may overlap its source.
pub(super) fn write(position: u64, copies: &[FarCopy]) -> codec::Result<Vec<u8>> {
    let mut list = Vec::new();
    let mut last = FarCopy { start: position, len: 0, distance: 0 };
    for &copy in copies {
        let change = varint::zigzag(copy.distance as i64 - last.distance as i64);
        for number in [copy.start - last.end(), copy.len, change] {
            varint::bytes(number).try_for_each(|byte| memory::push(&mut list, byte))?;
        }
        last = copy;
    }
    let checksum = crc32fast::hash(&list).to_le_bytes();
    memory::extend(&mut list, &checksum).map(|()| list)
}

/// The copies of one block, known to lie inside it and to reach no further back than they may.
#[derive(Debug, Default)]
pub(crate) struct CopyList {
    block_position: u64,
    /// Each copy, after the number of kept bytes before it.
    copies: Vec<(usize, FarCopy)>,
}

impl CopyList {
    /// The most memory for a list of `len` bytes and its copies, each of which takes three bytes or more.
    pub(crate) const fn memory(len: usize) -> u64 {
        len as u64 + (len / 3) as u64 * size_of::<(usize, FarCopy)>() as u64
    }

    /// Reads the list that the `payload` of `block` starts with. It is empty if that is no block with copies.
    pub(crate) fn read(block: &Block, payload: &[u8]) -> Result<Self> {
        let data = block.header.data;
        let mut list = Self { block_position: block.position, copies: Vec::new() };
        if !data.is_copying() {
            return Ok(list);
        }
        let wrong = |reason| Error::corrupt(block.payload_offset, reason);
        let (bytes, _) = payload[..data.list_len()]
            .split_last_chunk::<CHECKSUM_LEN>()
            .filter(|(bytes, checksum)| crc32fast::hash(bytes).to_le_bytes() == **checksum)
            .ok_or(wrong("a block's list of copies fails its checksum"))?;
        let numbers = bytes.iter().filter(|byte| byte.is_ascii()).count();
        memory::reserve(&mut list.copies, numbers / 3)?;
        list.fill(block, bytes).ok_or(wrong("a block's copies are impossible"))?;
        Ok(list)
    }

    fn fill(&mut self, block: &Block, bytes: &[u8]) -> Option<()> {
        let mut last = FarCopy { start: block.position, len: 0, distance: 0 };
        let mut kept = 0;
        let mut at = 0;
        while at < bytes.len() {
            let mut number = || varint::read(bytes, &mut at).ok();
            let room = block.end() - last.end();
            let gap = number().filter(|&gap| gap < room)?;
            let len = number().filter(|len| (1..=room - gap).contains(len))?;
            let distance = last.distance.checked_add_signed(varint::unzigzag(number()?))?;
            last = FarCopy { start: last.end() + gap, len, distance };
            let before = block.header.start.saturating_add(last.start - block.position);
            (len..=block.window.min(before).min(last.start)).contains(&distance).then_some(())?;
            kept += gap as usize;
            self.copies.push((kept, last));
        }
        (kept + (block.end() - last.end()) as usize == block.header.data.kept_len()).then_some(())
    }

    /// The pieces that make up `part`, which lies in the block.
    pub(crate) fn pieces(
        &self,
        mut part: Range<u64>,
    ) -> impl Iterator<Item = (Range<u64>, Source)> {
        let mut next = self.copies.partition_point(|(_, copy)| copy.end() <= part.start);
        core::iter::from_fn(move || {
            let start = Some(part.start).filter(|&start| start < part.end)?;
            let (end, source) = match self.copies.get(next) {
                Some((_, copy)) if copy.start <= start => {
                    next += 1;
                    (copy.end(), Source::Earlier(start - copy.distance))
                }
                following => {
                    let last = next.checked_sub(1).map(|last| self.copies[last]);
                    let (kept, gap_start) =
                        last.map_or((0, self.block_position), |(kept, copy)| (kept, copy.end()));
                    let end = following.map_or(part.end, |(_, copy)| copy.start);
                    (end, Source::Kept(kept + (start - gap_start) as usize))
                }
            };
            part.start = end;
            Some((start..end.min(part.end), source))
        })
    }
}
