//! The resumable cores, for either tree.

use bitio::{BitReader, BitWriter, Msb, PartialByte};
use codec::{Input, Resumable, Status, Step};

use super::{ESCAPE, Node, Tree};
use crate::{Output, Result};

/// The most bits that one symbol can take, with the value of a new byte.
pub(super) const MAX_SYMBOL_BITS: u64 = 48;

#[derive(Clone, Debug)]
pub struct Encoder<T> {
    tree: T,
    partial: PartialByte,
}

impl<T: Tree> Encoder<T> {
    pub(super) fn new() -> Self {
        Self { tree: T::new(), partial: PartialByte::default() }
    }
}

impl<T: Tree> Resumable for Encoder<T> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut writer = BitWriter::<Msb, _>::resume(output, self.partial);
        for &byte in input {
            let word = self.tree.encode(byte.into());
            writer.write(word.bits, word.length)?;
        }
        if kind == Input::Last {
            let word = self.tree.codeword(ESCAPE);
            writer.write(word.bits, word.length).and_then(|()| writer.align())?;
        }
        self.partial = writer.suspend()?.1;
        Ok(Step {
            consumed: input.len(),
            status: if kind == Input::Last { Status::Finished } else { Status::NeedsInput },
        })
    }

    fn reset(&mut self) {
        *self = Self::new();
    }
}

#[derive(Clone, Debug)]
pub struct Decoder<T> {
    tree: T,
    /// The bits already read of the first unconsumed byte.
    read: u64,
}

impl<T: Tree> Decoder<T> {
    pub(super) fn new() -> Self {
        Self { tree: T::new(), read: 0 }
    }
}

impl<T: Tree> Resumable for Decoder<T> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut reader = BitReader::<Msb, _>::new(input);
        reader.seek(self.read)?;
        let status = loop {
            if kind == Input::Partial && reader.remaining() < MAX_SYMBOL_BITS {
                break Status::NeedsInput;
            } else if output.len() >= output.pause_at() {
                break Status::NeedsOutput;
            }
            reader.refill()?;
            let mut window = !reader.window();
            let mut length = 0;
            let mut at = 0;
            let mut symbol = loop {
                match self.tree.node(at) {
                    Node::Inner(child) => at = child + (window >> 63) as usize,
                    Node::Leaf(symbol) => break symbol,
                }
                window <<= 1;
                length += 1;
            };
            if length > reader.buffered() {
                return Err(reader.truncated());
            }
            reader.consume(length);
            if symbol == ESCAPE {
                symbol = reader.read(super::SPELLING_BITS)? as usize;
                if symbol == ESCAPE {
                    reader.align();
                    break Status::Finished;
                } else if symbol > ESCAPE || self.tree.leaf(symbol).is_some() {
                    return Err(reader.corrupt("an escape brings no new byte"));
                }
            }
            output.push(symbol as u8)?;
            self.tree.update(symbol);
        };
        self.read = reader.position() % 8;
        Ok(Step { consumed: (reader.position() / 8) as usize, status })
    }

    fn reset(&mut self) {
        *self = Self::new();
    }
}
