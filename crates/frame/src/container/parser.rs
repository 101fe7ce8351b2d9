//! Reading the structure of a sequence of frames.

use core::ops::Range;

use codec::Input;

use super::composer::{Composer, END_MARK_LEN, END_TAG};
use super::{BlockHeader, BlockKind, Foreign, Format, FrameHeader, MAGIC, Role, header, take};
use crate::far::CopyList;
use crate::{DecodeOptions, Dictionary, Error, Pipeline, Result, Streams};

/// A block whose payload comes next in the input.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) pipeline: Pipeline,
    /// How far back the blocks of its frame may copy from.
    pub(crate) window: u64,
    /// The identity of its frame's dictionary.
    pub(crate) dictionary: Option<u32>,
    pub(crate) header: BlockHeader,
    pub(crate) payload_offset: u64,
    /// How many plain bytes of all frames come before it.
    pub(crate) position: u64,
}

impl Block {
    /// The position after its data.
    pub(crate) fn end(&self) -> u64 {
        self.position + self.header.data.plain_len as u64
    }

    /// The positions of its data that lie in `range`.
    pub(crate) fn overlap(&self, range: &Range<u64>) -> Range<u64> {
        let within = |position: u64| position.clamp(self.position, self.end());
        within(range.start)..within(range.end)
    }

    /// The same as offsets in its data.
    pub(crate) fn part(&self, range: &Range<u64>) -> Range<usize> {
        let Range { start, end } = self.overlap(range);
        (start - self.position) as usize..(end - self.position) as usize
    }

    /// Whether a reader that goes through the blocks in order must decode it, to give the data in `range`. Such a reader cannot
    /// know which blocks of a frame with a window will be copied from.
    pub(crate) fn is_needed(&self, range: &Range<u64>) -> bool {
        match self.header.data.role {
            Role::Metadata { .. } => range.start == 0,
            Role::Data | Role::Copying { .. } => self.window > 0 || !self.part(range).is_empty(),
        }
    }

    /// Fails if its data needs a dictionary, and that is not `given`.
    pub(crate) fn check_dictionary(&self, given: Option<&Dictionary>) -> Result<()> {
        let given = given.map(Dictionary::id);
        match (self.dictionary, self.header.data.role) {
            (Some(needed), Role::Data | Role::Copying { .. }) if given != Some(needed) => {
                Err(Error::WrongDictionary { needed, given })
            }
            _ => Ok(()),
        }
    }

    /// The error for a payload of which there were only `len` bytes.
    pub(crate) fn truncated(&self, len: usize) -> Error {
        Error::truncated(self.payload_offset + len as u64)
    }

    /// The memory that decoding it takes on one thread, if that is within `limit`. Its `payload` may show that this is more
    /// than its header does, and is empty until it has been read.
    pub(crate) fn memory_within(&self, payload: &[u8], limit: u64) -> Result<u64> {
        let data = self.header.data;
        let len = data.kept_len() as u64;
        let stream = payload.get(data.list_len()..).unwrap_or_default();
        let extent =
            || self.pipeline.extent_of(stream).map_or(len, |extent| len.max(extent as u64));
        let decoding = match data.kind {
            BlockKind::Coded => self.pipeline.decoding_memory(extent()),
            BlockKind::Stored => len,
        };
        // The list is read once the models are freed.
        let needed = match data.role {
            Role::Copying { list_len, .. } => decoding.max(2 * len + CopyList::memory(list_len)),
            Role::Data | Role::Metadata { .. } => decoding,
        };
        if needed <= limit { Ok(needed) } else { Err(Error::MemoryLimit { needed, limit }) }
    }
}

#[derive(Debug)]
pub(crate) enum Item {
    FrameStart(#[cfg_attr(not(feature = "std"), expect(dead_code))] FrameHeader),
    Block(Block),
    FrameEnd,
    /// Zeros after a frame, as tapes and `bsdtar` add.
    Padding,
    /// The end of the input, or of all that the options want of it.
    InputEnd,
}

/// Checks everything but the payloads, which the caller takes after each [`Item::Block`].
#[derive(Clone, Debug)]
pub(crate) struct Parser {
    frame: Option<(FrameHeader, Composer)>,
    offset: u64,
    /// The plain bytes in the blocks so far.
    position: u64,
    options: DecodeOptions,
}

impl Parser {
    pub(crate) fn new(options: DecodeOptions) -> Self {
        Self { frame: None, offset: 0, position: 0, options }
    }

    /// Passes over `count` zeros after a frame.
    #[cfg(feature = "std")]
    pub(crate) fn pad(&mut self, count: u64) {
        self.offset += count;
    }

    /// The offset of the next item.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// Reads the item at the start of `input`, and returns it with its length, or `None` if it
    /// is incomplete and more input may follow. An error leaves the parser as it was.
    pub(crate) fn next(&mut self, input: &[u8], kind: Input) -> Result<Option<(Item, usize)>> {
        match self.read_item(input, kind) {
            Ok((item, len)) => {
                self.offset += len as u64;
                if let Item::Block(block) = &item {
                    self.offset += block.header.data.payload_len as u64;
                }
                Ok(Some((item, len)))
            }
            Err(Error::Codec(codec::Error::Truncated { .. })) if kind == Input::Partial => Ok(None),
            Err(Error::Codec(error)) => Err(error.shifted(self.offset).into()),
            Err(error) => Err(error),
        }
    }

    fn read_item(&mut self, input: &[u8], kind: Input) -> Result<(Item, usize)> {
        let range = self.options.range();
        if self.offset > 0 && self.position >= range.end {
            return Ok((Item::InputEnd, 0));
        }
        let Some((frame, composer)) = &mut self.frame else {
            return self.read_frame_start(input, kind);
        };
        if input.first() == Some(&END_TAG) {
            if take(input, &mut 0)? != composer.end_mark() {
                return Err(Error::corrupt(0, "the end mark does not match the blocks before it"));
            }
            self.frame = None;
            return Ok((Item::FrameEnd, END_MARK_LEN));
        }
        let (header, len) = BlockHeader::read(input)?;
        if header.start != composer.plain_len() {
            return Err(Error::corrupt(0, "a block is missing, repeated or out of order"));
        }
        let payload_offset = self.offset + len as u64;
        if frame.format == Format::First && header.data.role != Role::Data {
            return Err(Error::corrupt(0, "format 1 has no such kind of block"));
        }
        let block = Block {
            pipeline: frame.pipeline.clone(),
            window: frame.format.window(),
            dictionary: frame.dictionary,
            header,
            payload_offset,
            position: self.position,
        };
        if block.end().min(range.end).saturating_sub(range.start) > self.options.max_output {
            return Err(codec::Error::OutputLimit { limit: self.options.max_output }.into());
        }
        self.position = block.end();
        composer.record(header.data);
        Ok((Item::Block(block), len))
    }

    fn read_frame_start(&mut self, input: &[u8], kind: Input) -> Result<(Item, usize)> {
        let first = self.offset == 0;
        if !first
            && (self.options.streams == Streams::First || (input.is_empty() && kind == Input::Last))
        {
            let start = self.options.range().start;
            if start > self.position {
                return Err(Error::RangeBeyondEnd { start, len: self.position });
            }
            Ok((Item::InputEnd, 0))
        } else if input.starts_with(&MAGIC) {
            let (frame, len) = header::read(input, self.options.table)?;
            self.frame = Some((frame.clone(), Composer::default()));
            Ok((Item::FrameStart(frame), len))
        } else if input.first() == Some(&0) && !first {
            Ok((Item::Padding, input.iter().take_while(|&&byte| byte == 0).count()))
        } else if MAGIC.starts_with(input)
            || (kind == Input::Partial && input.len() < Foreign::MAGIC_LEN)
        {
            Err(Error::truncated(input.len() as u64))
        } else if first {
            Err(Foreign::detect(input).map_or(Error::NotAFrame, Error::Foreign))
        } else {
            Err(Error::TrailingData { offset: self.offset })
        }
    }
}
