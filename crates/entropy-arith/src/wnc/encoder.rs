//! Incremental output. The paper fills bytes from the bottom, while its registers shift out from
//! the top, so the bits are written top first and each byte is then mirrored.

use bitio::{BitWriter, Msb, PartialByte};
use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use super::registers::{CODE_BITS, QUARTER, Registers};
use super::{END, new_model};
use crate::{Model, Output, Result, models::FrequencyOrdered};

type Writer<'a, 'b> = BitWriter<Msb, &'a mut Output<'b>>;

/// The resumable encoder.
#[derive(Clone, Debug)]
pub struct Encoder {
    model: FrequencyOrdered,
    registers: Registers,
    deferred: u64,
    partial: PartialByte,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self {
            model: new_model(),
            registers: Registers::WHOLE,
            deferred: 0,
            partial: PartialByte::default(),
        }
    }

    #[inline(always)]
    fn encode(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<()> {
        let mut writer = Writer::resume(output, self.partial);
        let mut registers = self.registers;
        let mut deferred = self.deferred;
        for at in 0..input.len() + usize::from(kind == Input::Last) {
            let symbol = input.get(at).map_or(END, |&byte| byte.into());
            registers.narrow(self.model.span(symbol), self.model.total());
            self.model.update(symbol);
            let low = registers.low;
            let (settled, more) = registers.expand();
            send(&mut writer, low >> (CODE_BITS - settled), settled, &mut deferred)?;
            deferred += u64::from(more);
        }
        if kind == Input::Last {
            send(&mut writer, u32::from(registers.low >= QUARTER), 1, &mut (deferred + 1))?;
            // The program always writes one more byte, even if it holds no bit.
            writer.write_bit(false).and_then(|()| writer.align())?;
        }
        self.registers = registers;
        self.deferred = deferred;
        self.partial = writer.suspend()?.1;
        Ok(())
    }
}

/// Sends `count` settled bits, with the deferred ones, inverted, after the first.
#[inline(always)]
fn send(writer: &mut Writer<'_, '_>, bits: u32, count: u32, deferred: &mut u64) -> Result<()> {
    let pending = if count > 0 { *deferred } else { 0 };
    *deferred -= pending;
    if pending <= 32 {
        // Adding the run of ones turns a first 0 into 011…1, and a first 1 into 100…0.
        writer
            .append(u64::from(bits) + (((1 << pending) - 1) << count >> 1), count + pending as u32);
        return writer.spill();
    }
    core::hint::cold_path();
    let first = bits >> (count - 1) == 1;
    writer.write_bit(first)?;
    writer.write_run(!first, pending)?;
    writer.write(bits.into(), count - 1)
}

impl Resumable for Encoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let start = output.len();
        accelerated(
            #[inline(always)]
            || {
                self.encode(input, kind, output)?;
                output.written_mut()[start..]
                    .iter_mut()
                    .for_each(|byte| *byte = byte.reverse_bits());
                let status =
                    if kind == Input::Last { Status::Finished } else { Status::NeedsInput };
                Ok(Step { consumed: input.len(), status })
            },
        )
    }

    fn reset(&mut self) {
        *self = Self::new();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_underflow_run_follows_the_first_bit() {
        for (bits, expected) in
            [(0b010, [0x7F, 0xFF, 0xFF, 0xFF, 0xFF, 0xC0]), (0b110, [0x80, 0, 0, 0, 0, 0x40])]
        {
            let coded = Output::collect(9, |output| {
                let mut writer = Writer::new(output);
                send(&mut writer, bits, 3, &mut 40)?;
                writer.align()
            });
            assert_eq!(coded.unwrap(), expected);
        }
    }
}
