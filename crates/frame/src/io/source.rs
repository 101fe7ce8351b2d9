//! Feeding the parser from a reader.

use std::io::{self, ErrorKind, Read};
use std::vec::Vec;

use codec::Input;

use crate::container::{Block, Item, Parser};
use crate::{DecodeOptions, Error};

#[derive(Debug)]
pub(super) struct Source<R> {
    pub(super) inner: R,
    pub(super) parser: Parser,
    /// Bytes read ahead; those before `used` are spent.
    ahead: Vec<u8>,
    used: usize,
    kind: Input,
}

impl<R: Read> Source<R> {
    pub(super) fn new(inner: R, options: DecodeOptions) -> Self {
        let parser = Parser::new(options.table, options.max_output);
        Self { inner, parser, ahead: Vec::new(), used: 0, kind: Input::Partial }
    }

    pub(super) fn next_item(&mut self) -> io::Result<Item> {
        loop {
            if let Some((item, len)) = self.parser.next(&self.ahead[self.used..], self.kind)? {
                self.used += len;
                return Ok(item);
            }
            let mut chunk = [0; 4096];
            match self.inner.read(&mut chunk) {
                Ok(0) => self.kind = Input::Last,
                Ok(count) => {
                    self.ahead.drain(..core::mem::take(&mut self.used));
                    self.ahead.extend_from_slice(&chunk[..count]);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// The next block of any frame, or `None` at the end of the input.
    pub(super) fn next_block(&mut self) -> io::Result<Option<Block>> {
        loop {
            match self.next_item()? {
                Item::Block(block) => return Ok(Some(block)),
                Item::InputEnd => return Ok(None),
                Item::FrameStart(_) | Item::FrameEnd | Item::Padding => {}
            }
        }
    }

    /// Completes the payload of the block just parsed, of which `payload` holds what earlier calls read.
    pub(super) fn read_payload(&mut self, block: &Block, payload: &mut Vec<u8>) -> io::Result<()> {
        let len = block.header.data.payload_len;
        let ahead = &self.ahead[self.used..];
        let ahead = &ahead[..ahead.len().min(len - payload.len())];
        codec::memory::reserve(payload, ahead.len()).map_err(Error::from)?;
        payload.extend_from_slice(ahead);
        self.used += ahead.len();
        super::fill(&mut self.inner, payload, len)?;
        check_whole(block, payload.len() as u64)
    }

    /// Passes over the payload of the block just parsed.
    pub(super) fn skip_payload(&mut self, block: &Block) -> io::Result<()> {
        let len = block.header.data.payload_len;
        let ahead = len.min(self.ahead.len() - self.used);
        self.used += ahead;
        let mut rest = self.inner.by_ref().take((len - ahead) as u64);
        check_whole(block, ahead as u64 + io::copy(&mut rest, &mut io::sink())?)
    }
}

fn check_whole(block: &Block, read: u64) -> io::Result<()> {
    if read < block.header.data.payload_len as u64 {
        return Err(Error::truncated(block.payload_offset + read).into());
    }
    Ok(())
}
