//! Finding the frames and blocks of a damaged file, by their headers' own checks.

use std::vec::Vec;

use codec::Input;

use crate::container::{BlockHeader, Composer, END_MARK_LEN, END_TAG, FrameHeader, Item, Parser};
use crate::{DecodeOptions, Error, MethodTable, Result};

/// A block whose header is sound.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) header: BlockHeader,
    pub(super) payload_offset: usize,
    /// Whether the next header stands right after it. Such blocks never overlap each other.
    pub(super) is_followed: bool,
}

/// What is left of one frame.
#[derive(Default)]
pub(super) struct Remains {
    pub(super) header: Option<FrameHeader>,
    pub(super) blocks: Vec<Candidate>,
    end_mark: Option<[u8; END_MARK_LEN]>,
}

impl Remains {
    /// The frame's plain length, if its end mark directly followed its last block. The blocks must be
    /// sorted.
    pub(super) fn plain_len(&self) -> Option<u64> {
        let last = self.blocks.last().map(|block| block.header);
        let end = last.map_or(0, |last| last.start.saturating_add(last.data.plain_len as u64));
        let mut composer = Composer::default();
        self.blocks.iter().for_each(|block| composer.record(block.header.data));
        // With a header missing, the mark's checksum can say nothing about the rest.
        (self.end_mark? == composer.end_mark() || composer.plain_len() != end).then_some(end)
    }
}

/// The result of a strict reading.
pub(super) struct Walk {
    pub(super) outcome: Result<()>,
    /// Where the first fault is, or 0 if a payload runs beyond the input.
    reached: usize,
    /// The bytes of headers and padding that were read.
    work: usize,
}

/// Checks the structure of `input` strictly.
pub(super) fn walk(input: &[u8], table: MethodTable) -> Walk {
    let mut parser = Parser::new(DecodeOptions::default().with_table(table));
    let mut work = 0;
    loop {
        let reached = parser.offset().try_into().unwrap_or(usize::MAX);
        let Some(rest) = input.get(reached..) else {
            return Walk { outcome: Err(Error::truncated(input.len() as u64)), reached: 0, work };
        };
        match parser.next(rest, Input::Last) {
            Ok(Some((Item::InputEnd, _)) | None) => return Walk { outcome: Ok(()), reached, work },
            Ok(Some((_, len))) => work += len,
            Err(error) => return Walk { outcome: Err(error), reached, work },
        }
    }
}

fn frame_start(input: &[u8], table: MethodTable) -> Option<(FrameHeader, usize)> {
    match Parser::new(DecodeOptions::default().with_table(table)).next(input, Input::Last) {
        Ok(Some((Item::FrameStart(header), len))) => Some((header, len)),
        _ => None,
    }
}

/// A search through the input, byte by byte where it is damaged.
pub(super) struct Survey<'a> {
    input: &'a [u8],
    table: MethodTable,
    at: usize,
    /// Where the last sound item says that the next one starts.
    expected: usize,
    /// How much more may go into testing doubtful frames, which keeps the search linear.
    reread_budget: usize,
}

impl<'a> Survey<'a> {
    pub(super) fn new(input: &'a [u8], table: MethodTable) -> Self {
        Self { input, table, at: 0, expected: 0, reread_budget: input.len().saturating_mul(2) }
    }

    /// Finds the next frame. `add` puts a block on its list, or refuses for lack of memory.
    pub(super) fn next_frame(
        &mut self,
        mut add: impl FnMut(&mut Vec<Candidate>, Candidate) -> Result<()>,
    ) -> Result<Option<Remains>> {
        let mut frame: Option<Remains> = None;
        while let rest @ [_, ..] = &self.input[self.at..] {
            if let Some((header, len)) = frame_start(rest, self.table) {
                if let Some(nested_len) = self.nested_len(len) {
                    self.at += nested_len;
                    continue;
                } else if frame.is_some() {
                    self.expected = self.at;
                    break;
                }
                frame = Some(Remains { header: Some(header), ..Remains::default() });
                self.pass(len);
            } else if let Ok((header, len)) = BlockHeader::read(rest) {
                let block = self.pass_block(header, len);
                add(&mut frame.get_or_insert_default().blocks, block)?;
            } else if self.at == self.expected
                && let Some(frame) = &mut frame
                && let Some(mark @ [END_TAG, ..]) = rest.first_chunk::<END_MARK_LEN>()
            {
                frame.end_mark = Some(*mark);
                self.pass(END_MARK_LEN);
                self.pass(self.input[self.at..].iter().take_while(|&&byte| byte == 0).count());
                break;
            } else {
                self.at += 1;
            }
        }
        Ok(frame)
    }

    fn pass(&mut self, len: usize) {
        self.at += len;
        self.expected = self.at;
    }

    fn pass_block(&mut self, header: BlockHeader, len: usize) -> Candidate {
        self.at += len;
        let payload_offset = self.at;
        self.expected = self.at + header.data.payload_len;
        let starts_item =
            |next: &[u8]| next.first() == Some(&END_TAG) || BlockHeader::read(next).is_ok();
        // If no header follows, bytes may be missing from the payload, so that is searched too.
        let is_followed = self.input.get(self.expected..).is_some_and(starts_item);
        if is_followed {
            self.at = self.expected;
        }
        Candidate { header, payload_offset, is_followed }
    }

    /// A frame in the midst of damage may be a stored block's data, unless it runs to the end. For
    /// one here that seems to be such data, this is how much to pass over.
    fn nested_len(&mut self, header_len: usize) -> Option<usize> {
        let follows_end = |mark: usize| mark == self.expected || self.input[mark] == END_TAG;
        if self.at == self.expected || self.at.checked_sub(END_MARK_LEN).is_some_and(follows_end) {
            return None;
        } else if self.reread_budget == 0 {
            return Some(header_len);
        }
        let walk = walk(&self.input[self.at..], self.table);
        self.reread_budget = self.reread_budget.saturating_sub(walk.work);
        walk.outcome.is_err().then_some(walk.reached.max(header_len))
    }
}
