//! Decoding. The caller's thread reads the Huffman codes, and workers undo the other stages and check each block.
//!
//! Only reading a block's codes tells where it ends. Other parallel decoders search ahead for the next block's mark,
//! which can also occur inside a block. Reading the codes is about a sixth of the work, so here it is simply done in
//! order, and nothing is guessed.

mod block;
mod parser;
mod reader;
mod recover;
mod tables;

use codec::pool::{Pool, Position};

use crate::{Error, Input, Output, Result, Resumable, Status, Step, Streams, Threads};
use block::Block;
use parser::{Event, Parser};
pub use recover::recover;

/// The resumable decoder. It holds one block for each thread, and two more.
///
/// No byte of a block is written until the block's checksum is verified. With several threads, the blocks in hand come
/// out when more follow them, or when the input ends.
#[derive(Debug)]
pub struct Decoder {
    parser: Parser,
    pool: Pool<Block>,
    /// The block that is being written.
    current: Option<Block>,
    /// How the input ended. It is told once the blocks before it are written.
    end: Option<Result<()>>,
}

impl Decoder {
    pub(crate) fn new(streams: Streams, threads: Threads) -> Self {
        Self { parser: Parser::new(streams), pool: Pool::new(threads), current: None, end: None }
    }
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut consumed = 0;
        let status = loop {
            if let Some(block) = &mut self.current {
                if !block.write(output)? {
                    break Status::NeedsOutput;
                }
                self.parser.recycle(self.current.take());
            }
            if self.pool.is_full() || self.end.is_some() {
                self.current = self.pool.take().expect("restoring a block does not panic");
            }
            match self.end {
                _ if self.current.is_some() => {}
                Some(Ok(())) => break Status::Finished,
                Some(Err(Error::Truncated { .. })) => return Err(Error::truncated(input.len())),
                Some(Err(error)) => return Err(error.shifted(consumed as u64)),
                None => match self.parser.next(input, &mut consumed, kind) {
                    Ok(Event::Block(block)) => self.pool.submit(Position::NotLast, block),
                    Ok(Event::NeedsInput) => break Status::NeedsInput,
                    end => self.end = Some(end.map(drop)),
                },
            }
        };
        Ok(Step { consumed, status })
    }

    fn reset(&mut self) {
        *self = Self::new(self.parser.streams(), self.pool.threads());
    }

    fn set_threads(&mut self, threads: Threads) {
        self.pool.set_threads(threads);
    }
}
