//! Describing frames without decoding them.

use std::io::{self, BufReader, Read};
use std::vec::Vec;

use super::next_item;
use crate::container::{BlockKind, FrameHeader, Item, Splitter};
use crate::{DecodeOptions, Pipeline};

/// What a frame's headers say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The methods that coded it.
    pub pipeline: Pipeline,
    /// How far back its blocks may copy from, or 0 if they are independent.
    pub window: u64,
    /// The [identity](crate::Dictionary::id) of the dictionary that it needs.
    pub dictionary: Option<u32>,
    /// Blocks that went through the pipeline.
    pub coded_blocks: u64,
    /// Blocks kept as they were, because coding would not have shrunk them.
    pub stored_blocks: u64,
    /// The length of the frame.
    pub coded_len: u64,
    /// The length of its data.
    pub plain_len: u64,
}

/// Describes each frame of `input`. It checks the structure, and decodes no block.
///
/// # Errors
/// Those of `input`, and an [`Error`](crate::Error) if it is not a sequence of whole frames.
pub fn summarize(input: impl Read) -> io::Result<Vec<FrameSummary>> {
    let mut frames = Vec::new();
    for frame in summaries(input, DecodeOptions::default()) {
        codec::memory::push(&mut frames, frame?).map_err(crate::Error::from)?;
    }
    Ok(frames)
}

/// Like [`summarize`], a frame at a time and in constant memory, and with the table of methods and
/// the output limit of `options`. An error is the last item.
pub fn summaries(
    input: impl Read,
    options: DecodeOptions,
) -> impl Iterator<Item = io::Result<FrameSummary>> {
    let mut source = Some((Splitter::new(options.without_range()), super::buffered(input)));
    core::iter::from_fn(move || {
        let (splitter, reader) = source.as_mut()?;
        next_frame(splitter, reader).inspect_err(|_| source = None).transpose()
    })
}

fn next_frame(
    splitter: &mut Splitter,
    reader: &mut BufReader<impl Read>,
) -> io::Result<Option<FrameSummary>> {
    let (start, FrameHeader { pipeline, format, dictionary }) = loop {
        let start = splitter.offset();
        match next_item(splitter, reader)? {
            Item::FrameStart(header) => break (start, header),
            Item::Padding => {}
            _ => return Ok(None),
        }
    };
    let mut frame = FrameSummary {
        pipeline,
        window: format.window(),
        dictionary,
        coded_blocks: 0,
        stored_blocks: 0,
        coded_len: 0,
        plain_len: 0,
    };
    while let Item::Block(block) = next_item(splitter, reader)? {
        let len = block.header.data.payload_len;
        let passed = io::copy(&mut reader.by_ref().take(len as u64), &mut io::sink())? as usize;
        if passed < len {
            return Err(block.truncated(passed).into());
        }
        frame.plain_len += block.header.data.plain_len as u64;
        match block.header.data.kind {
            _ if block.header.data.is_metadata() => {}
            BlockKind::Coded => frame.coded_blocks += 1,
            BlockKind::Stored => frame.stored_blocks += 1,
        }
    }
    frame.coded_len = splitter.offset() - start;
    Ok(Some(frame))
}
