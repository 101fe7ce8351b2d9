//! Reading frames, from pieces of any size.

use alloc::vec::Vec;
use core::ops::Range;
use core::{fmt, mem};

use super::Core;
use super::queue::{Decoded, Queue};
use crate::container::{Block, Item, Splitter};
use crate::far::History;
use crate::{DecodeOptions, Error, Input, Process, Progress, Result, Status};

/// Decompresses one frame, or several in a row, decoding blocks in parallel.
///
/// It gives only data that has passed its checksum, and all such data before an error. With several threads it takes some
/// blocks ahead, which come out once more follow, the input ends, or it is told to [`flush`](Process::flush). It takes no
/// byte beyond the last that it needs.
pub struct Decoder {
    options: DecodeOptions,
    splitter: Splitter,
    next: Next,
    queue: Queue,
    is_flushing: bool,
    plain: Vec<u8>,
    /// The part of `plain` that the caller has yet to take.
    ready: Range<usize>,
    history: History,
    /// What follows that, and is in the history.
    copied: Range<u64>,
    total_out: u64,
    failure: Option<Error>,
}

/// What comes next in the input.
enum Next {
    Item,
    /// A payload for which the queue has yet to make room.
    Waiting(Block),
    /// A payload, with as much of it as has come.
    Payload(Block, Vec<u8>),
    /// A payload outside the range, with the length of what has passed.
    Unwanted(Block, usize),
    /// Nothing. The blocks before a fault are good, so the fault waits for its turn.
    End(Result<()>),
}

impl Decoder {
    /// A decoder at the start of its input.
    pub fn new(options: DecodeOptions) -> Self {
        Self {
            options,
            splitter: Splitter::new(options),
            next: Next::Item,
            queue: Queue::new(options),
            is_flushing: false,
            plain: Vec::new(),
            ready: 0..0,
            history: History::new(options),
            copied: 0..0,
            total_out: 0,
            failure: None,
        }
    }

    /// Gives it the dictionary that its frames may need.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &crate::Dictionary) -> Self {
        self.queue.dictionary = Some(dictionary.clone());
        self
    }

    /// The number of coded bytes that the headers so far account for. Once finished, that is all that were taken.
    pub fn total_in(&self) -> u64 {
        self.splitter.offset()
    }

    /// The number of bytes given so far.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }

    /// While a payload is due, its buffer and the number of bytes that may be appended without allocating, so that a
    /// reader can go straight into it. If there is none, pass the input to [`Core::advance`].
    #[cfg(feature = "std")]
    pub(crate) fn payload_room(&mut self) -> Option<(&mut Vec<u8>, usize)> {
        let Next::Payload(block, payload) = &mut self.next else { return None };
        let room = payload.capacity().min(block.header.data.payload_len) - payload.len();
        (room > 0).then_some((payload, room))
    }

    /// Takes one step through the input, and returns what comes next, and whether the step stopped for lack of input.
    fn step(&mut self, input: &mut &[u8], kind: Input) -> Result<(Next, bool)> {
        let starved = |block: &Block, len: usize| match kind {
            Input::Partial => Ok(true),
            Input::Last => Err(block.truncated(len)),
        };
        Ok(match mem::replace(&mut self.next, Next::Item) {
            Next::Item => match self.splitter.next(input, kind)? {
                None => (Next::Item, true),
                Some(Item::Block(block)) if !block.is_needed(&self.options.range()) => {
                    (Next::Unwanted(block, 0), false)
                }
                Some(Item::Block(block)) => (Next::Waiting(block), false),
                Some(Item::InputEnd) => (Next::End(Ok(())), false),
                Some(Item::FrameStart(_) | Item::FrameEnd | Item::Padding) => (Next::Item, false),
            },
            Next::Waiting(block) => match self.admit(&block)? {
                Some(payload) => (Next::Payload(block, payload), false),
                None => {
                    self.take_oldest();
                    (Next::Waiting(block), false)
                }
            },
            Next::Payload(block, mut payload) => {
                let len = block.header.data.payload_len;
                let piece = split_off(input, len - payload.len());
                self.queue.or_alone(|| make_room(&mut payload, piece.len(), len))?;
                payload.extend_from_slice(piece);
                if payload.len() < len {
                    let is_starved = starved(&block, payload.len())?;
                    return Ok((Next::Payload(block, payload), is_starved));
                }
                self.queue.reserve(&mut self.history, &block, &payload)?;
                self.queue.push(block, payload);
                (Next::Item, false)
            }
            Next::Unwanted(block, passed) => {
                let len = block.header.data.payload_len;
                let passed = passed + split_off(input, len - passed).len();
                if passed < len {
                    let is_starved = starved(&block, passed)?;
                    return Ok((Next::Unwanted(block, passed), is_starved));
                }
                (Next::Item, false)
            }
            end => (end, false),
        })
    }

    /// An empty buffer for the payload of `block`, unless another block must be taken first.
    fn admit(&mut self, block: &Block) -> Result<Option<Vec<u8>>> {
        // The window of the last frame must not count against a new one.
        if block.header.start == 0 && self.history.has_reserved() {
            if !self.queue.is_empty() {
                return Ok(None);
            }
            self.history = History::new(self.options);
        }
        self.queue.reserve(&mut self.history, block, &[])?;
        self.queue.admit(block)
    }

    fn take_oldest(&mut self) {
        self.failure = self.queue.pop().and_then(|decoded| self.restore(decoded)).err();
    }

    fn restore(&mut self, Decoded { block, kept, copies }: Decoded) -> Result<()> {
        let range = self.options.range();
        if block.header.data.is_copying() {
            self.history.add_whole(&block, &copies, &kept)?;
            self.copied = block.overlap(&range);
        } else {
            self.history.add_plain(&block, &kept)?;
            self.ready = block.part(&range);
        }
        self.plain = kept;
        Ok(())
    }

    /// Makes the next piece of a block with copies ready.
    fn take_copied(&mut self) -> Result<()> {
        let (_, piece) = self.history.read(self.copied.clone())?.expect("the block is whole");
        self.plain.clear();
        self.plain.extend_from_slice(piece);
        self.ready = 0..piece.len();
        self.copied.start += piece.len() as u64;
        Ok(())
    }
}

/// Takes up to `count` bytes from the front of `input`.
fn split_off<'a>(input: &mut &'a [u8], count: usize) -> &'a [u8] {
    input.split_off(..count.min(input.len())).unwrap_or_default()
}

/// Makes room for `additional` bytes and some more, in a payload that is to have `len`. Memory is taken as the bytes
/// arrive, so a false `len` costs little.
fn make_room(payload: &mut Vec<u8>, additional: usize, len: usize) -> codec::Result<()> {
    /// What a false length can cost before any byte has arrived.
    const FIRST_STEP: usize = 64 << 10;

    let needed = payload.len() + additional;
    if needed < payload.capacity() {
        return Ok(());
    }
    codec::memory::reserve(
        payload,
        needed.saturating_mul(2).max(FIRST_STEP).min(len) - payload.len(),
    )
}

impl Core for Decoder {
    fn advance(&mut self, input: &mut &[u8], kind: Input) -> Result<Status> {
        loop {
            if let Some(failure) = &self.failure {
                return Err(failure.clone());
            } else if !self.ready.is_empty() {
                return Ok(Status::NeedsOutput);
            } else if !self.copied.is_empty() {
                self.failure = self.take_copied().err();
                continue;
            }
            self.queue.recycle(mem::take(&mut self.plain));
            self.is_flushing &= !self.queue.is_empty();
            match &self.next {
                Next::End(outcome) if self.queue.is_empty() => {
                    return outcome.clone().map(|()| Status::Finished);
                }
                Next::End(_) => self.take_oldest(),
                _ if self.is_flushing || self.queue.is_full() => self.take_oldest(),
                _ => {
                    let is_starved;
                    (self.next, is_starved) = self
                        .step(input, kind)
                        .unwrap_or_else(|error| (Next::End(Err(error)), false));
                    if is_starved {
                        return Ok(Status::NeedsInput);
                    }
                }
            }
        }
    }

    fn output(&self) -> &[u8] {
        self.plain.get(self.ready.clone()).unwrap_or_default()
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.ready.len());
        self.ready.start += count;
        self.total_out += count as u64;
    }
}

impl Process for Decoder {
    type Error = Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        super::process(self, input, kind, output)
    }

    /// Asks for the blocks in hand, before it takes more input.
    fn flush(&mut self) {
        self.is_flushing = true;
    }

    fn input_stalled(&mut self) -> bool {
        self.flush();
        !self.queue.is_empty()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("total_out", &self.total_out).finish_non_exhaustive()
    }
}
