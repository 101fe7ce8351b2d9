//! Incremental input. The decoder reads 16 bits ahead, of which 14 may lie past the stream's end.

use bitio::{BitReader, Msb, Source};
use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use super::registers::{CODE_BITS, Registers};
use super::{END, new_model};
use crate::{Error, Model, Output, Result, models::FrequencyOrdered};

const MAX_MISSING_BITS: u64 = CODE_BITS as u64 - 2;

/// The resumable decoder.
#[derive(Clone, Debug)]
pub struct Decoder {
    model: FrequencyOrdered,
    registers: Registers,
    /// The paper's `value` less `low`, which no doubling has to adjust; `None` before the start.
    offset: Option<u32>,
    /// The bits already read of the input left unconsumed.
    read: u64,
}

impl Decoder {
    pub(super) fn new() -> Self {
        Self { model: new_model(), registers: Registers::WHOLE, offset: None, read: 0 }
    }

    #[inline(always)]
    fn decode(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut reader =
            BitReader::<Msb, _>::from_source(Mirrored { input, position: 0 }).zero_padded();
        reader.skip(self.read)?;
        let mut registers = self.registers;
        let mut read = self.read;
        let available = input.len() as u64 * 8;
        let is_short =
            |read: u64| kind == Input::Partial && read + u64::from(CODE_BITS) > available;
        let mut offset = match self.offset {
            Some(offset) => offset,
            None if is_short(0) => return Ok(Step { consumed: 0, status: Status::NeedsInput }),
            None => {
                read = CODE_BITS.into();
                reader.read(CODE_BITS)? as u32
            }
        };
        let status = loop {
            if is_short(read) {
                break Status::NeedsInput;
            } else if output.len() >= output.pause_at() {
                break Status::NeedsOutput;
            }
            let total = self.model.total();
            let (symbol, span) = self.model.find(((offset + 1) * total - 1) / registers.range);
            offset -= registers.narrow(span, total);
            let (settled, deferred) = registers.expand();
            offset = offset << (settled + deferred) | reader.read(settled + deferred)? as u32;
            read += u64::from(settled + deferred);
            if read > available + MAX_MISSING_BITS {
                return Err(Error::truncated(input.len()));
            } else if symbol == END {
                break Status::Finished;
            }
            output.push(symbol as u8)?;
            self.model.update(symbol);
        };
        // The bits read ahead stay unconsumed, since they may belong to whatever follows the stream.
        let behind = (read - MAX_MISSING_BITS) / 8;
        self.registers = registers;
        self.offset = Some(offset);
        self.read = read - 8 * behind;
        Ok(Step {
            consumed: input.len().min(behind as usize + usize::from(status == Status::Finished)),
            status,
        })
    }
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        accelerated(
            #[inline(always)]
            || self.decode(input, kind, output),
        )
    }

    fn reset(&mut self) {
        *self = Self::new();
    }
}

/// Bytes with their bits reversed, a word at a time and off the decoder's critical path.
struct Mirrored<'a> {
    input: &'a [u8],
    position: usize,
}

impl Source for Mirrored<'_> {
    type Error = Error;

    #[inline(always)]
    fn peek_word(&self) -> Option<[u8; 8]> {
        Some(
            u64::from_le_bytes(*self.input[self.position..].first_chunk()?)
                .reverse_bits()
                .to_be_bytes(),
        )
    }

    #[inline(always)]
    fn advance(&mut self, count: usize) {
        self.position += count;
    }

    #[inline(always)]
    fn next_byte(&mut self) -> Result<Option<u8>> {
        Ok(self
            .input
            .get(self.position)
            .map(|byte| byte.reverse_bits())
            .inspect(|_| self.position += 1))
    }

    #[inline(always)]
    fn position(&self) -> u64 {
        self.position as u64
    }
}
