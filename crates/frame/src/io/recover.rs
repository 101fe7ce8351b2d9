//! Saving what is intact in a damaged file.
//!
//! A [`Survey`] finds each frame's blocks, which are then decoded in the order of their plain offsets. A block with copies may be
//! saved in part, since its list and the bytes that it keeps have checksums of their own.

use std::io::{self, Write};
use std::{borrow::ToOwned, fmt, vec::Vec};

use super::survey::{Candidate, Remains, Survey, walk};
use crate::container::{Block, BlockCoder};
use crate::far::{CopyList, History};
use crate::limits::MAX_WINDOW;
use crate::{DecodeOptions, Error, Level, Pipeline, Result};

/// Blocks that no header follows may overlap each other without end. They are tried until those that
/// failed add up to this many times the input, which real damage never reaches.
const MAX_OVERLAP: usize = 4;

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
    let mut recovery = Recovery {
        input,
        output,
        options,
        guesses: guesses(),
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
        reread_budget: input.len().saturating_mul(MAX_OVERLAP),
    };
    let mut survey = Survey::new(input, options.table);
    while let Some(remains) = survey.next_frame(|blocks, block| recovery.list(blocks, block))? {
        recovery.save_frame(remains)?;
    }
    match walk(input, options.table).outcome {
        Err(error) if recovery.frame == 0 => Err(error.into()),
        Err(_) if recovery.losses.is_empty() => Ok([Loss::Framing].into()),
        Ok(()) if recovery.losses.is_empty() && recovery.has_damaged_metadata => {
            Ok([Loss::Framing].into())
        }
        _ => Ok(recovery.losses),
    }
}

/// The pipelines that a frame with no header is likely to have: the levels', and their lean ones, which were the
/// levels of the first release.
fn guesses() -> Vec<Pipeline> {
    let mut guesses = Vec::new();
    for pipeline in Level::all()
        .map(Level::spec)
        .chain(Level::all().rev().map(Level::lean_spec))
        .filter_map(|spec| spec.parse().ok())
    {
        if !guesses.contains(&pipeline) {
            guesses.push(pipeline);
        }
    }
    guesses
}

struct Recovery<'a, W> {
    input: &'a [u8],
    output: W,
    options: DecodeOptions,
    guesses: Vec<Pipeline>,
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
    reread_budget: usize,
}

impl<W: Write> Recovery<'_, W> {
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

    fn save_frame(&mut self, mut remains: Remains) -> io::Result<()> {
        remains.blocks.sort_unstable_by_key(|block| (block.header.start, block.payload_offset));
        let header = remains.header.clone();
        let has_copies = remains.blocks.iter().any(|block| block.header.data.is_copying());
        let window = header.as_ref().map_or(MAX_WINDOW, |header| header.format.window());
        self.frame += 1;
        self.window = if has_copies { window } else { 0 };
        self.history = History::new(self.options);
        self.next = 0;
        let pipelines = header.map_or_else(|| self.guesses.clone(), |own| [own.pipeline].into());
        for &block in &remains.blocks {
            let start = block.header.start;
            if start >= self.next && start.checked_add(block.header.data.plain_len as u64).is_some()
            {
                self.save(block, &pipelines)?;
            }
        }
        match remains.plain_len() {
            Some(end) => self.skip_to(end)?,
            None => self.report(Loss::Tail { frame: self.frame, start: self.next })?,
        }
        self.index_memory = 0;
        Ok(())
    }

    /// Writes what is intact of a block under one of `pipelines`.
    fn save(&mut self, candidate: Candidate, pipelines: &[Pipeline]) -> io::Result<()> {
        let Candidate { header, payload_offset, is_followed } = candidate;
        let data = header.data;
        let rest = &self.input[payload_offset..];
        // Of a payload that is cut short, only a list of copies can be of use.
        let payload = rest.get(..data.payload_len).or(rest.get(..data.list_len()));
        let Some(payload) =
            payload.filter(|payload| is_followed || payload.len() <= self.reread_budget)
        else {
            return Ok(());
        };
        let is_whole = payload.len() == data.payload_len;
        if !is_whole && !data.is_copying() {
            return Ok(());
        }
        let len = data.plain_len as u64;
        let limit = self.options.max_output;
        if len > limit - self.written || self.wasted > limit {
            return Err(Error::from(codec::Error::OutputLimit { limit }).into());
        }
        let block = |pipeline: &Pipeline| Block {
            pipeline: pipeline.clone(),
            window: self.window,
            header,
            payload_offset: payload_offset as u64,
            position: header.start,
        };
        let blocks: Vec<_> = pipelines.iter().map(block).collect();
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
        self.reread_budget -= if is_followed { 0 } else { payload.len() };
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
        let is_intact = match self.coder.decode(block, threads, payload, &mut buffer) {
            Ok(kept) if block.header.data.is_copying() => {
                self.write_copying(block, payload, Some(kept)).map(|()| true)?
            }
            Ok(_) if block.header.data.is_metadata() => true,
            Ok(plain) => {
                self.history.add_plain(block, plain)?;
                self.skip_to(block.position)?;
                self.write(plain).map(|()| true)?
            }
            Err(error @ Error::Codec(codec::Error::OutOfMemory { .. })) => return Err(error.into()),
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
