//! Saving what is intact in a damaged file.
//!
//! A [`Survey`] finds each frame's blocks, which are then decoded in the order of their plain offsets, a few thousand at a time. A block with copies may be
//! saved in part, since its list and the bytes that it keeps have checksums of their own.

use std::io::{self, Read, Seek, Write};
use std::{borrow::ToOwned, fmt, vec::Vec};

use super::source::Source;
use super::survey::{Candidate, Find, Survey, walk};
use crate::container::{Block, BlockCoder, Composer, END_MARK_LEN, FrameHeader};
use crate::far::{CopyList, History};
use crate::limits::MAX_WINDOW;
use crate::{DecodeOptions, Dictionary, Error, Level, Pipeline, Result};

/// Blocks that no header follows may overlap each other without end. They are tried until those that
/// failed add up to this many times the input, which real damage never reaches.
const MAX_OVERLAP: u64 = 4;
/// Once so many blocks of a frame wait, the first half of them are saved. A block is put in its place if it has moved by less
/// than that.
const MAX_LISTED: usize = 1 << 13;

/// Damage that [`recover`] met. Offsets count plain bytes from the start of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// These bytes are missing from the output.
    Range {
        /// The frame's number, from 1.
        frame: usize,
        /// The first byte lost.
        start: u64,
        /// The first byte after those lost.
        end: u64,
    },
    /// The frame's end is gone, and with it any data from `start` on.
    Tail {
        /// The frame's number, from 1.
        frame: usize,
        /// The first byte that may be lost.
        start: u64,
    },
    /// The container is damaged, but every block was found.
    Framing,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame = match *self {
            Self::Range { frame, start, end } => {
                write!(f, "lost bytes {start} to {}", end.saturating_sub(1)).map(|()| frame)
            }
            Self::Tail { frame, start } => {
                write!(f, "lost any bytes from {start} to the end").map(|()| frame)
            }
            Self::Framing => return f.write_str("the framing is damaged, but no block is lost"),
        }?;
        if frame > 1 { write!(f, " of frame {frame}") } else { Ok(()) }
    }
}

/// Writes every intact block of `input` in order, less any copies of what is lost, and returns what is lost: nothing, if
/// the file is sound. Where a frame's header is gone, the levels' pipelines are tried in its place.
///
/// The memory limit covers a frame's list of blocks and the losses too, but not `input`.
///
/// # Errors
/// Those of `output`; an [`Error`] if a limit is reached, or no part of a frame can be found.
pub fn recover(input: &[u8], output: impl Write, options: DecodeOptions) -> io::Result<Vec<Loss>> {
    recover_from(io::Cursor::new(input), output, None, options)
}

/// Like [`recover`], from where `input` stands, and for frames that may need `dictionary`. However long the input is, it holds
/// one block at a time, and the window of a frame that has copies.
///
/// # Errors
/// As for [`recover`], those of `input`, and [`Error::WrongDictionary`].
pub fn recover_from(
    input: impl Read + Seek,
    output: impl Write,
    dictionary: Option<&Dictionary>,
    options: DecodeOptions,
) -> io::Result<Vec<Loss>> {
    let source = Source::new(input)?;
    let mut recovery = Recovery {
        reread_budget: source.len.saturating_mul(MAX_OVERLAP),
        survey: Survey::new(source, options.table),
        dictionary,
        output,
        options,
        guesses: guesses(dictionary),
        coder: BlockCoder::default(),
        buffer: Vec::new(),
        frame: 0,
        window: 0,
        history: History::new(options),
        next: 0,
        has_damaged_metadata: false,
        losses: Vec::new(),
        index_memory: 0,
        written: 0,
        wasted: 0,
    };
    recovery.save_all()?;
    match walk(&mut recovery.survey.source, 0, options.table)?.outcome {
        Err(error) if recovery.frame == 0 => Err(error.into()),
        Err(_) if recovery.losses.is_empty() => Ok([Loss::Framing].into()),
        Ok(()) if recovery.losses.is_empty() && recovery.has_damaged_metadata => {
            Ok([Loss::Framing].into())
        }
        _ => Ok(recovery.losses),
    }
}

/// A pipeline, and the identity of its dictionary.
type Coding = (Pipeline, Option<u32>);

/// What a frame with no header is likely to have: the levels' pipelines, and their lean ones, which were the levels of the first
/// release.
fn guesses(dictionary: Option<&Dictionary>) -> Vec<Coding> {
    let specs = Level::all().map(Level::spec);
    let primed = dictionary
        .into_iter()
        .flat_map(|dictionary| Level::all().map(|level| (level.spec(), Some(dictionary.id()))));
    let plain = specs.chain(Level::all().rev().map(Level::lean_spec)).map(|spec| (spec, None));
    let mut guesses = Vec::new();
    for guess in primed.chain(plain).filter_map(|(spec, id)| Some((spec.parse().ok()?, id))) {
        if !guesses.contains(&guess) {
            guesses.push(guess);
        }
    }
    guesses
}

/// What has been found of one frame.
struct Remains {
    header: Option<FrameHeader>,
    /// Only then is its data kept in a window.
    has_copies: bool,
    has_looked_ahead: bool,
    /// Those that are yet to be saved.
    blocks: Vec<Candidate>,
    /// It has followed the others, and so knows the end mark that they would give. The last of them ends at `end`.
    composer: Composer,
    end: u64,
}

struct Recovery<'a, R, W> {
    survey: Survey<R>,
    dictionary: Option<&'a Dictionary>,
    output: W,
    options: DecodeOptions,
    guesses: Vec<Coding>,
    coder: BlockCoder,
    buffer: Vec<u8>,
    /// The current frame's number, window and data, and the offset after what has been written of it.
    frame: usize,
    window: u64,
    history: History,
    next: u64,
    has_damaged_metadata: bool,
    losses: Vec<Loss>,
    /// The bytes that the current frame's list of blocks takes.
    index_memory: u64,
    written: u64,
    /// The plain bytes of the blocks that failed, which the output limit bounds too.
    wasted: u64,
    /// How many more payload bytes may fail in blocks that no header follows.
    reread_budget: u64,
}

impl<R: Read + Seek, W: Write> Recovery<'_, R, W> {
    /// The memory left once `wanted` more bytes are taken.
    fn spare_after(&self, wanted: u64) -> Result<u64> {
        let lists = self.index_memory + (self.losses.capacity() * size_of::<Loss>()) as u64;
        let needed = lists.saturating_add(wanted);
        let limit = self.options.max_memory;
        limit.checked_sub(needed).ok_or(Error::MemoryLimit { needed, limit })
    }

    /// Checks that `items` can take one more, for which a full vector doubles.
    fn check_growth<T>(&self, items: &Vec<T>) -> Result<()> {
        let is_full = items.len() == items.capacity();
        self.spare_after(if is_full { size_of_val(&items[..]) as u64 } else { 0 }).map(drop)
    }

    fn list(&mut self, blocks: &mut Vec<Candidate>, block: Candidate) -> Result<()> {
        self.check_growth(blocks)?;
        codec::memory::push(blocks, block)?;
        self.index_memory = (blocks.capacity() * size_of::<Candidate>()) as u64;
        Ok(())
    }

    fn report(&mut self, loss: Loss) -> Result<()> {
        self.check_growth(&self.losses)?;
        Ok(codec::memory::push(&mut self.losses, loss)?)
    }

    /// Moves on to `position` in the frame, and reports what lies before it as lost.
    fn skip_to(&mut self, position: u64) -> Result<()> {
        match core::mem::replace(&mut self.next, position) {
            start if start < position => {
                self.report(Loss::Range { frame: self.frame, start, end: position })
            }
            _ => Ok(()),
        }
    }

    fn save_all(&mut self) -> io::Result<()> {
        let mut frame = None;
        while let Some(find) = self.survey.next()? {
            match find {
                Find::FrameStart(header) => {
                    self.end_frame(frame.take(), None)?;
                    frame = Some(self.start_frame(Some(header)));
                }
                Find::Block(block) => {
                    let remains = frame.get_or_insert_with(|| self.start_frame(None));
                    remains.has_copies |= block.header.data.is_copying();
                    if remains.blocks.len() == MAX_LISTED {
                        if !core::mem::replace(&mut remains.has_looked_ahead, true) {
                            remains.has_copies |= self.survey.has_copies_ahead()?;
                        }
                        self.save_first(remains, MAX_LISTED / 2)?;
                    }
                    self.list(&mut remains.blocks, block)?;
                }
                Find::EndMark(mark) => self.end_frame(frame.take(), Some(mark))?,
            }
        }
        self.end_frame(frame, None)
    }

    fn start_frame(&mut self, header: Option<FrameHeader>) -> Remains {
        self.frame += 1;
        self.window = 0;
        self.history = History::new(self.options);
        self.next = 0;
        Remains {
            header,
            has_copies: false,
            has_looked_ahead: false,
            blocks: Vec::new(),
            composer: Composer::default(),
            end: 0,
        }
    }

    /// Saves the `count` blocks of the list that come first in the data.
    fn save_first(&mut self, remains: &mut Remains, count: usize) -> io::Result<()> {
        remains.blocks.sort_unstable_by_key(|block| (block.header.start, block.payload_offset));
        if remains.has_copies {
            self.window =
                remains.header.as_ref().map_or(MAX_WINDOW, |header| header.format.window());
        }
        let own = |header: &FrameHeader| [(header.pipeline.clone(), header.dictionary)].into();
        let codings = remains.header.as_ref().map_or_else(|| self.guesses.clone(), own);
        for block in remains.blocks.drain(..count) {
            let end = block.header.start.checked_add(block.header.data.plain_len as u64);
            remains.composer.record(block.header.data);
            remains.end = end.unwrap_or(u64::MAX);
            if block.header.start >= self.next && end.is_some() {
                self.save(block, &codings)?;
            }
        }
        Ok(())
    }

    fn end_frame(
        &mut self,
        frame: Option<Remains>,
        mark: Option<[u8; END_MARK_LEN]>,
    ) -> io::Result<()> {
        let Some(mut remains) = frame else { return Ok(()) };
        let count = remains.blocks.len();
        self.save_first(&mut remains, count)?;
        // With a header missing, the mark's checksum can say nothing about the rest.
        let lacks_header = remains.composer.plain_len() != remains.end;
        if mark.is_some_and(|mark| mark == remains.composer.end_mark() || lacks_header) {
            self.skip_to(remains.end)?;
        } else {
            self.report(Loss::Tail { frame: self.frame, start: self.next })?;
        }
        self.index_memory = 0;
        Ok(())
    }

    /// Writes what is intact of a block under one of `codings`.
    fn save(&mut self, candidate: Candidate, codings: &[Coding]) -> io::Result<()> {
        let Candidate { header, payload_offset, is_followed } = candidate;
        let data = header.data;
        let present = self.survey.source.present(payload_offset, data.payload_len);
        let is_whole = present == data.payload_len;
        // Of a payload that is cut short, only a list of copies can be of use.
        let payload_len = if is_whole { present } else { data.list_len() };
        let is_of_use = is_whole || (data.is_copying() && payload_len <= present);
        if !is_of_use || (!is_followed && payload_len as u64 > self.reread_budget) {
            return Ok(());
        }
        let len = data.plain_len as u64;
        let limit = self.options.max_output;
        if len > limit - self.written || self.wasted > limit {
            return Err(Error::from(codec::Error::OutputLimit { limit }).into());
        }
        self.spare_after(payload_len as u64)?;
        let payload = &self.survey.source.read(payload_offset, payload_len)?;
        let block = |(pipeline, dictionary): &Coding| Block {
            dictionary: *dictionary,
            pipeline: pipeline.clone(),
            window: self.window,
            header,
            payload_offset,
            position: header.start,
        };
        let blocks: Vec<_> = codings.iter().map(block).collect();
        for block in blocks.iter().filter(|_| is_whole) {
            if self.try_write(block, payload)? {
                return Ok(());
            }
        }
        if let Some(block) = blocks.first().filter(|_| data.is_copying()) {
            self.history.reserve(block, CopyList::memory(data.list_len()))?;
            self.write_copying(block, payload, None)?;
        }
        self.has_damaged_metadata |= data.is_metadata();
        self.wasted += len;
        self.reread_budget -= if is_followed { 0 } else { payload_len as u64 };
        Ok(())
    }

    /// Writes a block, if the bytes that it keeps are intact.
    fn try_write(&mut self, block: &Block, payload: &[u8]) -> io::Result<bool> {
        let mut threads = self.options.threads;
        if self.options.limits_memory() {
            let spare = self.spare_after(block.memory_within(payload, u64::MAX)?)?;
            let reserved = self.history.reserve(block, self.options.max_memory - spare)?;
            threads = block.pipeline.threads_within(threads, spare - reserved);
        }
        let mut buffer = core::mem::take(&mut self.buffer);
        let is_intact =
            match self.coder.decode(block, self.dictionary, threads, payload, &mut buffer) {
                Ok(kept) if block.header.data.is_copying() => {
                    self.write_copying(block, payload, Some(kept)).map(|()| true)?
                }
                Ok(_) if block.header.data.is_metadata() => true,
                Ok(plain) => {
                    self.history.add_plain(block, plain)?;
                    self.skip_to(block.position)?;
                    self.write(plain).map(|()| true)?
                }
                Err(
                    error @ (Error::Codec(codec::Error::OutOfMemory { .. })
                    | Error::WrongDictionary { .. }),
                ) => return Err(error.into()),
                Err(_) => false,
            };
        if self.options.limits_memory() {
            self.coder = BlockCoder::default();
        } else {
            self.buffer = buffer;
        }
        Ok(is_intact)
    }

    /// Writes the copies of a block whose sources are there, and the bytes that it keeps if they are.
    fn write_copying(
        &mut self,
        block: &Block,
        payload: &[u8],
        kept: Option<&[u8]>,
    ) -> io::Result<()> {
        let copies = match CopyList::read(block, payload) {
            Err(error @ Error::Codec(codec::Error::OutOfMemory { .. })) => return Err(error.into()),
            Err(_) => return Ok(()),
            Ok(copies) => copies,
        };
        let mut rest = block.position..block.end();
        self.history.start(block);
        self.history.add(&copies, kept, rest.clone())?;
        if self.history.has_all(&rest) && !self.history.matches(block)? {
            // The block and the data before it are of different frames, whose border was lost.
            self.history = History::new(self.options);
            return Ok(());
        }
        let mut piece = Vec::new();
        while let Some((position, bytes)) = self.history.read(rest.clone())? {
            bytes.clone_into(&mut piece);
            self.skip_to(position)?;
            self.write(&piece)?;
            rest.start = self.next;
        }
        Ok(())
    }

    fn write(&mut self, plain: &[u8]) -> io::Result<()> {
        self.next += plain.len() as u64;
        self.written += plain.len() as u64;
        self.output.write_all(plain)
    }
}
