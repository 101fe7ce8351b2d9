//! The decoder of every dialect: a fast loop for short phrases, and a careful step for the rest.

use bitio::{BitOrder, BitReader, Lsb, Msb};
use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use super::layout::{Clock, Framing, Layout, Order};
use super::phrases::Phrases;
use super::{tiff, unix};
use crate::{Error, Output, Result};

const BATCH: usize = 1024;
/// Decoded bytes move to the output while they are still in the cache.
const FLUSH_LEN: usize = 16 << 10;

/// The resumable decoder of any dialect.
#[derive(Clone, Debug)]
pub struct Decoder {
    configured: Layout,
    /// The layout as the stream's first bytes have settled it.
    layout: Layout,
    phrases: Phrases,
    /// `None` before the stream starts.
    clock: Option<Clock>,
    /// The next code's place in the input, in bits. Padding may put it beyond the end.
    position: usize,
    has_output: bool,
}

impl Decoder {
    pub(super) fn new(layout: Layout) -> Self {
        Self {
            configured: layout,
            layout,
            phrases: Phrases::default(),
            clock: None,
            position: 0,
            has_output: false,
        }
    }

    /// Reads what opens the stream, unless more input is needed for that.
    fn start(&mut self, input: &[u8], kind: Input) -> Result<Option<Clock>> {
        let opening = match self.configured.framing {
            Framing::Unix { nine_bits, .. } => {
                unix::read_header(input, nine_bits).map(|layout| (layout, unix::HEADER_LEN))
            }
            Framing::Tiff => tiff::detect(input).map(|layout| (layout, 0)),
            _ => Ok((self.configured, 0)),
        };
        let (layout, header_len) = match opening {
            Err(Error::Truncated { .. }) if kind == Input::Partial => return Ok(None),
            opening => opening?,
        };
        self.phrases.prepare(&layout)?;
        (self.layout, self.position, self.has_output) = (layout, header_len * 8, false);
        Ok(Some(Clock::new(&layout)))
    }

    #[inline(always)]
    fn decode<O: BitOrder>(
        &mut self,
        clock: &mut Clock,
        input: &[u8],
        kind: Input,
        output: &mut Output<'_>,
    ) -> Result<Status> {
        loop {
            if self.phrases.pending() >= FLUSH_LEN {
                self.phrases.flush(output)?;
            }
            if output.len() >= output.pause_at() {
                return Ok(Status::NeedsOutput);
            }
            let wanted = clock.steady(&self.layout).min(BATCH);
            let count =
                self.phrases.expand_short::<O>(input, self.position, clock.width, wanted)?;
            if count > 0 {
                self.count_phrases(clock, count, output)?;
            }
            if count == wanted {
                continue;
            }

            let mut reader = BitReader::<O, _>::new(input);
            let code = reader.seek(self.position as u64).and_then(|()| reader.read(clock.width));
            let code = match (code, kind) {
                (Ok(code), _) => code as usize,
                (Err(_), Input::Partial) => return Ok(Status::NeedsInput),
                (Err(_), Input::Last)
                    if self.layout.is_unix() && unix::may_end(input, self.position) =>
                {
                    self.position = input.len() * 8;
                    return Ok(Status::Finished);
                }
                (Err(truncated), Input::Last) => return Err(truncated),
            };
            if Some(code) == self.layout.end_code(clock.width) {
                self.position = (self.position + clock.width as usize).next_multiple_of(8);
                return Ok(Status::Finished);
            } else if Some(code) == self.layout.clear_code()
                && (self.has_output || !self.layout.is_unix())
            {
                self.position += clock.width as usize + clock.clear(&self.layout);
                self.clear(output)?;
            } else if self.phrases.expand(code)? {
                self.count_phrases(clock, 1, output)?;
            } else {
                return Err(Error::corrupt(self.position / 8, self.fault(code)));
            }
        }
    }

    #[inline]
    fn count_phrases(
        &mut self,
        clock: &mut Clock,
        count: usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        self.has_output = true;
        self.position += count * clock.width as usize + clock.advance(&self.layout, count);
        if clock.phrases == 0 { self.clear(output) } else { Ok(()) }
    }

    fn clear(&mut self, output: &mut Output<'_>) -> Result<()> {
        self.phrases.flush(output).map(|()| self.phrases.clear())
    }

    fn fault(&self, code: usize) -> &'static str {
        if code < self.layout.roots {
            "a symbol does not fit in a byte"
        } else if self.layout.is_unix() && self.layout.limit == 512 {
            "a code is beyond the table; 9-bit streams have two dialects, so try the other (nine=narrow or nine=wide)"
        } else {
            "a code is beyond the table"
        }
    }
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        if self.clock.is_none() {
            self.clock = self.start(input, kind)?;
        }
        let Some(mut clock) = self.clock else {
            return Ok(Step { consumed: 0, status: Status::NeedsInput });
        };
        let status = accelerated(
            #[inline(always)]
            || match self.layout.order {
                Order::LsbFirst => self.decode::<Lsb>(&mut clock, input, kind, output),
                Order::MsbFirst => self.decode::<Msb>(&mut clock, input, kind, output),
            },
        );
        // The bytes before a fault are good, and may be all that the caller wants.
        self.phrases.flush(output)?;
        let consumed = (self.position / 8).min(input.len());
        (self.clock, self.position) = (Some(clock), self.position - consumed * 8);
        Ok(Step { consumed, status: status? })
    }

    fn reset(&mut self) {
        self.clock = None;
    }
}
