//! Describing frames without decoding them.

use std::io::{self, Read};
use std::vec::Vec;

use super::source::Source;
use crate::Pipeline;
use crate::container::{BlockKind, Item};

/// What a frame's headers say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The methods that coded it.
    pub pipeline: Pipeline,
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
    let (mut source, mut payload) = (Source::new(input, u64::MAX), Vec::new());
    let mut frames: Vec<FrameSummary> = Vec::new();
    let mut frame_start = 0;
    loop {
        match (source.next_item()?, frames.last_mut()) {
            (Item::FrameStart(pipeline), _) => frames.push(FrameSummary {
                pipeline,
                coded_blocks: 0,
                stored_blocks: 0,
                coded_len: 0,
                plain_len: 0,
            }),
            (Item::Block(block), Some(frame)) => {
                source.read_payload(&block, &mut payload)?;
                frame.plain_len += block.header.data.plain_len as u64;
                match block.header.data.kind {
                    BlockKind::Coded => frame.coded_blocks += 1,
                    BlockKind::Stored => frame.stored_blocks += 1,
                }
            }
            (Item::FrameEnd, Some(frame)) => {
                frame.coded_len = source.parser.offset() - frame_start;
                frame_start = source.parser.offset();
            }
            _ => return Ok(frames),
        }
    }
}
