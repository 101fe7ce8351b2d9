//! Saving what is intact in a damaged file.
//!
//! A first pass finds every header that passes its own check, searching byte by byte after
//! damage. A second decodes each frame's blocks in the order of their plain offsets.

use std::io::{self, Write};
use std::{fmt, vec::Vec};

use codec::Input;

use crate::container::{
    Block, BlockCoder, BlockHeader, Composer, END_MARK_LEN, END_TAG, Item, Parser,
};
use crate::{DecodeOptions, Error, Level, Pipeline};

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
/// # Errors
/// Those of `output`; an [`Error`] if a limit is reached, or no part of a frame can be found.
pub fn recover(
    input: &[u8],
    mut output: impl Write,
    options: DecodeOptions,
) -> io::Result<Vec<Loss>> {
    let (frames, strict) = (survey(input), walk(input));
    if let (true, Err((_, error))) = (frames.is_empty(), &strict) {
        return Err(error.clone().into());
    }
    let guesses: Vec<Pipeline> =
        Level::all().filter_map(|level| level.spec().parse().ok()).collect();
    let (mut coder, mut buffer) = (BlockCoder::default(), Vec::new());
    let (mut losses, mut written) = (Vec::new(), 0);
    for (frame, mut found) in (1..).zip(frames) {
        found.blocks.sort_by_key(|(header, _)| header.start);
        let mut next = 0;
        for &(header, at) in found.blocks.iter().filter(|(header, _)| header.start < 1 << 63) {
            let len = header.data.plain_len as u64;
            let payload =
                input[at..].get(..header.data.payload_len).filter(|_| header.start >= next);
            let Some(payload) = payload else { continue };
            for pipeline in found.pipeline.as_ref().map_or(&guesses[..], std::slice::from_ref) {
                let block = Block { pipeline: pipeline.clone(), header, payload_offset: at as u64 };
                block.memory_within(options.max_memory)?;
                if len > options.max_output - written {
                    return Err(Error::from(codec::Error::OutputLimit {
                        limit: options.max_output,
                    })
                    .into());
                }
                match coder.decode(&block, options.threads, payload, &mut buffer) {
                    Ok(plain) => output.write_all(plain)?,
                    Err(error @ Error::Codec(codec::Error::OutOfMemory { .. })) => {
                        return Err(error.into());
                    }
                    Err(_) => continue,
                }
                losses.extend((header.start > next).then_some(Loss::Range {
                    frame,
                    start: next,
                    end: header.start,
                }));
                (next, written) = (header.start + len, written + len);
                break;
            }
        }
        match found.plain_len() {
            Some(end) if end > next => losses.push(Loss::Range { frame, start: next, end }),
            Some(_) => {}
            None => losses.push(Loss::Tail { frame, start: next }),
        }
    }
    losses.extend((losses.is_empty() && strict.is_err()).then_some(Loss::Framing));
    Ok(losses)
}

#[derive(Default)]
struct Found {
    pipeline: Option<Pipeline>,
    /// Each header, with the offset of its payload.
    blocks: Vec<(BlockHeader, usize)>,
    end_mark: Option<[u8; END_MARK_LEN]>,
}

impl Found {
    /// The frame's plain length, if its end mark directly followed its last block.
    fn plain_len(&self) -> Option<u64> {
        let end = |(header, _): &(BlockHeader, _)| {
            header.start.saturating_add(header.data.plain_len as u64)
        };
        let end = self.blocks.last().map_or(0, end);
        let mut composer = Composer::default();
        self.blocks.iter().for_each(|(header, _)| composer.record(header.data));
        // With a header missing, the mark's checksum can say nothing about the rest.
        (self.end_mark? == composer.end_mark() || composer.plain_len() != end).then_some(end)
    }
}

/// Checks the structure strictly. An error comes with the offset that was reached.
fn walk(input: &[u8]) -> Result<(), (usize, Error)> {
    let mut parser = Parser::new(u64::MAX);
    loop {
        let at = parser.offset() as usize;
        let rest = input.get(at..).ok_or((0, Error::truncated(input.len() as u64)))?;
        if let Some((Item::InputEnd, _)) = parser.next(rest, Input::Last).map_err(|e| (at, e))? {
            return Ok(());
        }
    }
}

fn frame_start(input: &[u8]) -> Option<(Pipeline, usize)> {
    match Parser::new(0).next(input, Input::Last) {
        Ok(Some((Item::FrameStart(pipeline), len))) => Some((pipeline, len)),
        _ => None,
    }
}

fn survey(input: &[u8]) -> Vec<Found> {
    let mut frames: Vec<Found> = Vec::new();
    // `expected` is where the last sound item says that the next one starts.
    let (mut at, mut expected) = (0, 0);
    while at < input.len() {
        let rest = &input[at..];
        let open = frames.last_mut().filter(|frame| frame.end_mark.is_none());
        if let Some((pipeline, len)) = frame_start(rest) {
            let after_end = at
                .checked_sub(END_MARK_LEN)
                .is_some_and(|mark| mark == expected || input[mark] == END_TAG);
            // A frame in the midst of damage may be a stored block's data, unless it runs to the end.
            if let Some(Err((reached, _))) = (at != expected && !after_end).then(|| walk(rest)) {
                at += reached.max(len);
                continue;
            }
            frames.push(Found { pipeline: Some(pipeline), ..Found::default() });
            (at, expected) = (at + len, at + len);
        } else if let Ok((header, len)) = BlockHeader::read(rest) {
            if open.is_none() {
                frames.push(Found::default());
            }
            at += len;
            expected = at + header.data.payload_len;
            frames.last_mut().expect("a frame is open").blocks.push((header, at));
            // If no header follows, bytes may be missing from the payload: search it too.
            let follows =
                |next: &[u8]| next.first() == Some(&END_TAG) || BlockHeader::read(next).is_ok();
            if input.get(expected..).is_some_and(follows) {
                at = expected;
            }
        } else if let (true, Some(frame), Some(mark @ [END_TAG, ..])) =
            (at == expected, open, rest.first_chunk::<END_MARK_LEN>())
        {
            frame.end_mark = Some(*mark);
            (at, expected) = (at + END_MARK_LEN, at + END_MARK_LEN);
        } else {
            at += 1;
        }
    }
    frames
}
