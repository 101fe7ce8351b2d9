//! Where each block of a file is, and its saved form.
//!
//! That form is the file less its payloads, with runs of padding as counts. So the parser that checks a file checks a
//! saved index too.

use std::vec::Vec;

use codec::{memory, varint};

use crate::container::{Block, Item, Parser, Role};
use crate::{DecodeOptions, Error, Input, Result};

/// Its last byte is the layout's version.
const MAGIC: [u8; 5] = *b"\x89PWI\x01";
/// Comes before the length of some padding. No header or mark starts with it.
const PADDING_TAG: u8 = 0;

/// The most end marks that loading an index compares with the file.
const CHECKED_MARKS: usize = 4;

/// A saved index, as it was read.
pub(super) struct Saved<'a> {
    pub(super) index: Index,
    /// It stands after the last item.
    pub(super) parser: Parser,
    /// Items that the file must have, each after its offset: a few end marks, whose checksums cover their frames' data, and the
    /// last item.
    pub(super) samples: Vec<(u64, &'a [u8])>,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    blocks: Vec<Block>,
    /// The headers and marks, as they are saved.
    framing: Vec<u8>,
    /// The zeros since the last of those.
    padding: u64,
    /// The length of the frames, once all are known.
    pub(super) coded_len: Option<u64>,
}

impl Index {
    /// The length of the data that is known so far.
    pub(super) fn plain_len(&self) -> u64 {
        self.blocks.last().map_or(0, Block::end)
    }

    /// The block that holds the byte at `position`, if it is known.
    pub(super) fn find(&self, position: u64) -> Option<&Block> {
        self.blocks.get(self.blocks.partition_point(|block| block.end() <= position))
    }

    /// The blocks of metadata with this `tag` that are known.
    pub(super) fn metadata(&self, tag: u64) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(move |block| block.header.data.role == Role::Metadata { tag })
    }

    /// Adds the next `item`, which consists of `bytes` and ends at `offset`.
    pub(super) fn add(
        &mut self,
        item: Item,
        bytes: &[u8],
        offset: u64,
        options: DecodeOptions,
    ) -> Result<()> {
        if matches!(item, Item::Padding) {
            self.padding += bytes.len() as u64;
            return Ok(());
        } else if let zeros @ 1.. = core::mem::take(&mut self.padding) {
            [PADDING_TAG]
                .into_iter()
                .chain(varint::bytes(zeros))
                .try_for_each(|byte| memory::push(&mut self.framing, byte))?;
        }
        // Both vectors may double.
        let needed = 2 * (size_of_val(&self.blocks[..]) + self.framing.len()) as u64;
        if needed > options.max_memory {
            return Err(Error::MemoryLimit { needed, limit: options.max_memory });
        }
        memory::extend(&mut self.framing, bytes)?;
        match item {
            Item::Block(block) => memory::push(&mut self.blocks, block)?,
            Item::InputEnd => self.coded_len = Some(offset),
            _ => {}
        }
        Ok(())
    }

    /// The saved form, as far as the file is known.
    pub(super) fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = memory::with_capacity(MAGIC.len() + self.framing.len() + size_of::<u32>())?;
        bytes.extend(MAGIC.iter().chain(&self.framing));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    /// Reads the saved index of a file that now has `file_len` bytes.
    pub(super) fn from_bytes(
        saved: &[u8],
        file_len: u64,
        options: DecodeOptions,
    ) -> Result<Saved<'_>> {
        let (body, checksum) = saved.split_last_chunk().ok_or(Error::WrongIndex)?;
        let is_intact = crc32fast::hash(body) == u32::from_le_bytes(*checksum);
        let mut rest = body.strip_prefix(&MAGIC).filter(|_| is_intact).ok_or(Error::WrongIndex)?;
        let mut index = Self::default();
        let mut marks = Vec::new();
        let mut parser = Parser::new(options);
        let mut last = None;
        while !rest.is_empty() && index.coded_len.is_none() {
            let start = parser.offset();
            let (item, mut len) = match parser.next(rest, Input::Last) {
                Ok(Some(next)) => next,
                Err(error @ (Error::Spec(_) | Error::Codec(codec::Error::OutputLimit { .. }))) => {
                    return Err(error);
                }
                _ => return Err(Error::WrongIndex),
            };
            if matches!(item, Item::Padding) {
                let tag_len = len;
                let zeros = varint::read(rest, &mut len).map_err(|_| Error::WrongIndex)?;
                if tag_len > 1 || zeros > file_len {
                    return Err(Error::WrongIndex);
                }
                parser.pad(zeros - 1);
                index.padding += zeros;
            } else {
                match item {
                    Item::FrameEnd => memory::push(&mut marks, (start, &rest[..len]))?,
                    _ => last = Some((start, &rest[..len])),
                }
                index.add(item, &rest[..len], parser.offset(), options)?;
            }
            rest = &rest[len..];
            if parser.offset() > file_len {
                return Err(Error::WrongIndex);
            }
        }
        let spread = marks.iter().rev().step_by(marks.len().div_ceil(CHECKED_MARKS).max(1)).rev();
        let last = last.filter(|&(offset, _)| marks.last().is_none_or(|&(mark, _)| mark < offset));
        Ok(Saved { index, parser, samples: spread.copied().chain(last).collect() })
    }
}
