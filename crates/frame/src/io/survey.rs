//! Finding the frames and blocks of a damaged file, by their headers' own checks.

use std::io::{self, Read, Seek};

use codec::Input;

use super::source::Source;
use crate::container::{BlockHeader, END_MARK_LEN, END_TAG, FrameHeader, Item, Parser};
use crate::{DecodeOptions, Error, MAGIC, MethodTable, Result};

/// A block whose header is sound.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) header: BlockHeader,
    pub(super) payload_offset: u64,
    /// Whether the next header stands right after it. Such blocks never overlap each other.
    pub(super) is_followed: bool,
}

/// What a survey finds.
pub(super) enum Find {
    FrameStart(FrameHeader),
    Block(Candidate),
    /// It stands where the item before it says that the next one does.
    EndMark([u8; END_MARK_LEN]),
}

/// The result of a strict reading.
pub(super) struct Walk {
    pub(super) outcome: Result<()>,
    /// How far from its start the first fault is, or 0 if a payload runs beyond the input.
    reached: u64,
    /// The bytes of headers and padding that were read.
    work: u64,
}

/// Checks the structure of `source` from `start` on, strictly.
pub(super) fn walk(
    source: &mut Source<impl Read + Seek>,
    start: u64,
    table: MethodTable,
) -> io::Result<Walk> {
    let mut parser = Parser::new(DecodeOptions::default().with_table(table));
    let mut work = 0;
    loop {
        let reached = parser.offset();
        if reached > source.len - start {
            return Ok(Walk {
                outcome: Err(Error::truncated(source.len - start)),
                reached: 0,
                work,
            });
        }
        match parser.next(source.peek(start + reached)?, Input::Last) {
            Ok(Some((Item::InputEnd, _)) | None) => {
                return Ok(Walk { outcome: Ok(()), reached, work });
            }
            Ok(Some((_, len))) => work += len as u64,
            Err(error) => return Ok(Walk { outcome: Err(error), reached, work }),
        }
    }
}

fn frame_start(input: &[u8], table: MethodTable) -> Option<(FrameHeader, usize)> {
    input.strip_prefix(&MAGIC)?;
    match Parser::new(DecodeOptions::default().with_table(table)).next(input, Input::Last) {
        Ok(Some((Item::FrameStart(header), len))) => Some((header, len)),
        _ => None,
    }
}

/// A search through the input, byte by byte where it is damaged.
pub(super) struct Survey<R> {
    pub(super) source: Source<R>,
    table: MethodTable,
    at: u64,
    /// Where the last sound item says that the next one starts.
    expected: u64,
    is_in_frame: bool,
    /// How much more may go into testing doubtful frames, which keeps the search linear.
    reread_budget: u64,
}

impl<R: Read + Seek> Survey<R> {
    pub(super) fn new(source: Source<R>, table: MethodTable) -> Self {
        let reread_budget = source.len.saturating_mul(2);
        Self { source, table, at: 0, expected: 0, is_in_frame: false, reread_budget }
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Find>> {
        while let rest @ [first, ..] = self.source.peek(self.at)? {
            let is_expected = self.at == self.expected;
            if let Some((header, len)) = frame_start(rest, self.table) {
                if let Some(nested_len) = self.nested_len(len as u64)? {
                    self.at += nested_len;
                    continue;
                }
                self.is_in_frame = true;
                self.pass(len);
                return Ok(Some(Find::FrameStart(header)));
            } else if let Ok((header, len)) = BlockHeader::read(rest) {
                self.is_in_frame = true;
                return Ok(Some(Find::Block(self.pass_block(header, len)?)));
            } else if is_expected
                && self.is_in_frame
                && let Some(&mark @ [END_TAG, ..]) = rest.first_chunk::<END_MARK_LEN>()
            {
                self.is_in_frame = false;
                self.pass(END_MARK_LEN);
                return Ok(Some(Find::EndMark(mark)));
            } else if is_expected && !self.is_in_frame && self.at > 0 && *first == 0 {
                let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
                self.pass(zeros);
            } else {
                self.at += 1;
            }
        }
        Ok(None)
    }

    /// Whether a block with copies is among those that the frame has yet to give.
    pub(super) fn has_copies_ahead(&mut self) -> io::Result<bool> {
        let place = (self.at, self.expected, self.is_in_frame);
        let has_copies = loop {
            match self.next()? {
                Some(Find::Block(block)) if !block.header.data.is_copying() => {}
                find => break matches!(find, Some(Find::Block(_))),
            }
        };
        (self.at, self.expected, self.is_in_frame) = place;
        Ok(has_copies)
    }

    fn pass(&mut self, len: usize) {
        self.at += len as u64;
        self.expected = self.at;
    }

    fn pass_block(&mut self, header: BlockHeader, len: usize) -> io::Result<Candidate> {
        /// No kind of block has a longer header.
        const LOOK_AHEAD: usize = 64;

        self.at += len as u64;
        let payload_offset = self.at;
        self.expected = self.at + header.data.payload_len as u64;
        let next = self.source.read(self.expected, LOOK_AHEAD)?;
        // If no header follows, bytes may be missing from the payload, so that is searched too.
        let is_followed = next.first() == Some(&END_TAG) || BlockHeader::read(&next).is_ok();
        if is_followed {
            self.at = self.expected;
        }
        Ok(Candidate { header, payload_offset, is_followed })
    }

    /// A frame in the midst of damage may be a stored block's data, unless it runs to the end. For
    /// one here that seems to be such data, this is how much to pass over.
    fn nested_len(&mut self, header_len: u64) -> io::Result<Option<u64>> {
        let follows_end = match self.at.checked_sub(END_MARK_LEN as u64) {
            Some(mark) => mark == self.expected || self.source.read(mark, 1)? == [END_TAG],
            None => false,
        };
        if self.at == self.expected || follows_end {
            return Ok(None);
        } else if self.reread_budget == 0 {
            return Ok(Some(header_len));
        }
        let walk = walk(&mut self.source, self.at, self.table)?;
        self.reread_budget = self.reread_budget.saturating_sub(walk.work);
        Ok(walk.outcome.is_err().then_some(walk.reached.max(header_len)))
    }
}
