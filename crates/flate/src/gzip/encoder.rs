//! Writing a member.

use std::io;

use crate::adapters::{Coder, Demand};
use crate::{Compress, Compression, Crc};

#[derive(Debug)]
pub(crate) struct MemberEncoder {
    /// What is left to pass on of the header, or later of the trailer.
    framing: Vec<u8>,
    body: Compress,
    crc: Crc,
}

impl MemberEncoder {
    pub(super) fn new(header: Vec<u8>, level: Compression) -> Self {
        Self { framing: header, body: Compress::new(level, false), crc: Crc::new() }
    }
}

/// The body makes nothing until the header has gone, and the trailer waits behind the body.
impl Coder for MemberEncoder {
    fn output(&self) -> &[u8] {
        if self.body.held.is_empty() { &self.framing } else { self.body.output() }
    }

    fn consume(&mut self, count: usize) {
        if self.body.held.is_empty() {
            self.framing.drain(..count.min(self.framing.len()));
        } else {
            self.body.consume(count);
        }
    }

    fn step(&mut self, input: &[u8], demand: Demand, room: usize) -> io::Result<usize> {
        let taken = Coder::step(&mut self.body, input, demand, room)?;
        self.crc.update(&input[..taken]);
        if self.body.is_finished() {
            self.framing.extend(super::trailer(&self.crc));
        }
        Ok(taken)
    }

    fn has_ended(&self) -> bool {
        self.body.is_finished()
    }
}
