//! Saving what is intact in a damaged file.
//!
//! A [`Survey`] finds each frame's blocks, which are then decoded in the order of their plain offsets.

use std::io::{self, Write};
use std::{fmt, vec::Vec};

use super::survey::{Candidate, Remains, Survey, walk};
use crate::container::{Block, BlockCoder};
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

/// Writes every intact block of `input` in order, and returns what is lost: nothing, if the file
/// is sound. Where a frame's header is gone, the levels' pipelines are tried in its place.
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
        losses: Vec::new(),
        index_memory: 0,
        written: 0,
        wasted: 0,
        reread_budget: input.len().saturating_mul(MAX_OVERLAP),
    };
    let mut survey = Survey::new(input, options.table);
    let mut frames = 0;
    while let Some(remains) = survey.next_frame(|blocks, block| recovery.list(blocks, block))? {
        frames += 1;
        recovery.frame(frames, remains)?;
    }
    match walk(input, options.table).outcome {
        Err(error) if frames == 0 => Err(error.into()),
        Err(_) if recovery.losses.is_empty() => Ok([Loss::Framing].into()),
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

    fn frame(&mut self, frame: usize, mut remains: Remains) -> io::Result<()> {
        remains.blocks.sort_unstable_by_key(|block| (block.header.start, block.payload_offset));
        let pipelines =
            remains.pipeline.clone().map_or_else(|| self.guesses.clone(), |own| [own].into());
        let mut next = 0;
        for &block in &remains.blocks {
            let start = block.header.start;
            let Some(end) = start.checked_add(block.header.data.plain_len as u64) else { continue };
            if start >= next && self.save(block, &pipelines)? {
                if start > next {
                    self.report(Loss::Range { frame, start: next, end: start })?;
                }
                next = end;
            }
        }
        match remains.plain_len() {
            Some(end) if end > next => self.report(Loss::Range { frame, start: next, end })?,
            Some(_) => {}
            None => self.report(Loss::Tail { frame, start: next })?,
        }
        self.index_memory = 0;
        Ok(())
    }

    /// Writes a block, if it is intact under one of `pipelines`.
    fn save(&mut self, candidate: Candidate, pipelines: &[Pipeline]) -> io::Result<bool> {
        let Candidate { header, payload_offset, is_followed } = candidate;
        let payload = self.input[payload_offset..].get(..header.data.payload_len);
        let Some(payload) =
            payload.filter(|payload| is_followed || payload.len() <= self.reread_budget)
        else {
            return Ok(false);
        };
        let len = header.data.plain_len as u64;
        let limit = self.options.max_output;
        if len > limit - self.written || self.wasted > limit {
            return Err(Error::from(codec::Error::OutputLimit { limit }).into());
        }
        for pipeline in pipelines {
            let block = Block {
                pipeline: pipeline.clone(),
                header,
                payload_offset: payload_offset as u64,
                position: self.written,
            };
            if self.try_write(&block, payload)? {
                self.written += len;
                return Ok(true);
            }
        }
        self.wasted += len;
        self.reread_budget -= if is_followed { 0 } else { payload.len() };
        Ok(false)
    }

    fn try_write(&mut self, block: &Block, payload: &[u8]) -> io::Result<bool> {
        let mut threads = self.options.threads;
        if self.options.limits_memory() {
            let spare = self.spare_after(block.memory_within(payload, u64::MAX)?)?;
            threads = block.pipeline.threads_within(threads, spare);
        }
        let is_intact = match self.coder.decode(block, threads, payload, &mut self.buffer) {
            Ok(plain) => self.output.write_all(plain).map(|()| true)?,
            Err(error @ Error::Codec(codec::Error::OutOfMemory { .. })) => return Err(error.into()),
            Err(_) => false,
        };
        if self.options.limits_memory() {
            self.coder = BlockCoder::default();
            self.buffer = Vec::new();
        }
        Ok(is_intact)
    }
}
