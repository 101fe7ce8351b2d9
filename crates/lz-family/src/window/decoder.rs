//! The decoder of every window format: a fast loop for literals and plain copies, and a careful
//! step for the rest.

use alloc::vec::Vec;

use bitio::{BitReader, SliceSource};
use codec::{Input, Resumable, Status, Step, cpu::accelerated, matching::repeat, memory};

use super::{Format, Item, Token};
use crate::{Output, Result, Warning};

/// The fast loop copies this many bytes whatever the length.
const SHORT: usize = 16;
const BATCH: usize = 1 << 14;

type Reader<'a, F> = BitReader<<F as Format>::Order, SliceSource<'a>>;

#[derive(Clone, Debug)]
pub(crate) struct Decoder<F> {
    initial: F,
    format: F,
    /// The bits of the next input byte that are already read.
    skip: u64,
    /// The count of output bytes that no copy may reach before.
    floor: u64,
    /// The tokens read, when they are asked for.
    log: Option<Vec<Token>>,
    warning: Option<Warning>,
}

impl<F: Format> Decoder<F> {
    pub(crate) fn new(format: F) -> Self {
        Self { initial: format, format, skip: 0, floor: 0, log: None, warning: None }
    }

    pub(crate) fn tokens(mut self, stream: &[u8], limit: usize) -> Result<Vec<Token>> {
        self.log = Some(Vec::new());
        Output::collect(limit, |output| self.run(stream, output).map(drop))?;
        Ok(self.log.unwrap_or_default())
    }

    pub(crate) fn decode_exact(mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        match self.run(input, output) {
            Err(error) if !self.format.may_stop(output.len() as u64) => Err(error),
            outcome => output.ended_by_size(outcome, input.len()),
        }
    }

    /// Decodes for as long as the items are ordinary, and the buffers' ends are far.
    #[inline(always)]
    fn decode_fast(
        &mut self,
        input: &[u8],
        reader: &mut Reader<'_, F>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let mut at = output.len();
        let drained = output.drained();
        let floor = self.floor.saturating_sub(drained) as usize;
        let buffer = output.window(BATCH)?;
        let end = buffer.len().min(at + BATCH);
        let buffer = &mut buffer[..end];
        let mut format = self.format;
        let mut bits = reader.clone();
        let rest = &input[(bits.position() / 8) as usize..];
        if let Some((read, written)) = format.read_bulk(rest, buffer, at, drained + at as u64) {
            output.set_len(at + written);
            return reader.seek(bits.position() + 8 * read as u64);
        }
        while at + SHORT <= buffer.len() {
            bits.refill()?;
            let mut next = format;
            let (item, width) = next.read(bits.window(), bits.buffered(), drained + at as u64);
            match item {
                _ if width > bits.buffered() => break,
                Item::Token(Token::Literal(byte)) => {
                    buffer[at] = byte;
                    at += 1;
                }
                Item::Token(Token::Copy { distance, length }) if distance <= at - floor => {
                    if length <= SHORT.min(distance) {
                        buffer.copy_within(at - distance..at - distance + SHORT, at);
                    } else if length <= buffer.len() - at {
                        repeat(buffer, at, distance, length);
                    } else {
                        break;
                    }
                    at += length;
                }
                Item::Framing => {}
                _ => break,
            }
            format = next;
            bits.consume(width);
        }
        self.format = format;
        *reader = bits;
        output.set_len(at);
        Ok(())
    }

    /// Decodes one item, and returns a status if that ends the step.
    fn decode_one(
        &mut self,
        reader: &mut Reader<'_, F>,
        kind: Input,
        output: &mut Output<'_>,
    ) -> Result<Option<Status>> {
        reader.refill()?;
        let mut next = self.format;
        let produced = output.drained() + output.len() as u64;
        let (item, width) = next.read(reader.window(), reader.buffered(), produced);
        match item {
            _ if width > reader.buffered() => {
                return match kind {
                    Input::Partial => Ok(Some(Status::NeedsInput)),
                    Input::Last if self.format.may_end(reader.buffered(), produced) => {
                        reader.consume(reader.buffered());
                        Ok(Some(Status::Finished))
                    }
                    Input::Last => {
                        let is_excused =
                            self.format.starts_end_mark(reader.window(), reader.buffered());
                        self.warning = is_excused.then_some(Warning::MissingEnd);
                        Err(reader.truncated())
                    }
                };
            }
            Item::Token(Token::Literal(byte)) => output.push(byte)?,
            Item::Token(Token::Copy { distance, length })
            | Item::Extension { distance, length } => {
                let missing = (distance as u64).saturating_sub(produced - self.floor) as usize;
                let fill = match self.format.fill() {
                    None if missing > 0 => {
                        return Err(reader.corrupt("a copy starts before the data"));
                    }
                    fill => fill.unwrap_or_default().0,
                };
                let filled = missing.min(length).min(output.room());
                output.claim(filled)?.fill(fill);
                output.repeat_to_limit(distance, length - filled)?;
            }
            Item::Fault(reason) => return Err(reader.corrupt(reason)),
            Item::Framing | Item::Border | Item::End => {}
        }
        self.format = next;
        reader.consume(width);
        match (item, &mut self.log) {
            (Item::Token(token), Some(log)) => memory::push(log, token)?,
            (Item::Extension { length: more, .. }, Some(log)) => {
                if let Some(Token::Copy { length, .. }) = log.last_mut() {
                    *length += more;
                }
            }
            (Item::Border | Item::End, _) => {
                reader.align();
                self.floor = if self.format.keeps_history() { 0 } else { produced };
            }
            _ => {}
        }
        Ok(matches!(item, Item::End).then_some(Status::Finished))
    }
}

impl<F: Format> Resumable for Decoder<F> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut reader = BitReader::new(input);
        reader.seek(self.skip)?;
        let status = loop {
            if output.len() >= output.pause_at() {
                break Status::NeedsOutput;
            }
            if self.log.is_none() {
                accelerated(
                    #[inline(always)]
                    || self.decode_fast(input, &mut reader, output),
                )?;
            }
            if let Some(status) = self.decode_one(&mut reader, kind, output)? {
                break status;
            }
        };
        self.skip = reader.position() % 8;
        Ok(Step { consumed: (reader.position() / 8) as usize, status })
    }

    fn is_quick(&self, len: usize) -> bool {
        len <= crate::MAX_QUICK_LEN
    }

    fn reset(&mut self) {
        *self = Self { log: self.log.take(), ..Self::new(self.initial) };
    }

    fn warning(&self) -> Option<Warning> {
        self.warning
    }

    fn history(&self) -> usize {
        // A ring's decoder can reach one byte further than its encoder does.
        self.format.window() + 1
    }
}
