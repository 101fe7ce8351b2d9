//! The decoder of every dialect: a fast loop for short phrases, and a careful step for the rest.

use bitio::{BitOrder, BitReader, Lsb, Msb};
use codec::{Input, Resumable, Status, Step, cpu::accelerated};

use super::layout::{CodeWidth, Framing, Layout, NineBits, Order};
use super::phrases::{Phrases, SHORT};
use super::{tiff, unix};
use crate::{Error, Output, Result, Warning};

/// The codes in one turn of the fast loop, whose room is claimed at once.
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
    code_width: Option<CodeWidth>,
    /// The next code's place in the input, in bits. Padding may put it beyond the end.
    position: u64,
    has_output: bool,
    /// Whether to look for an end once the output is full, because its size is known.
    knows_size: bool,
    warning: Option<Warning>,
}

impl Decoder {
    pub(super) fn new(layout: Layout) -> Self {
        Self {
            configured: layout,
            layout,
            phrases: Phrases::default(),
            code_width: None,
            position: 0,
            has_output: false,
            knows_size: false,
            warning: None,
        }
    }

    pub(super) fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.knows_size = self.configured.is_unix();
        let outcome = self.run(input, output);
        self.knows_size = false;
        if !self.configured.is_image() {
            self.configured.ending().check_rest(input, outcome?)?;
        }
        // Image readers stop at the last pixel, so writers get away with anything after it.
        output.ended_by_size(outcome, input.len())
    }

    /// Reads what opens the stream, unless more input is needed for that.
    fn start(&mut self, input: &[u8], kind: Input) -> Result<Option<CodeWidth>> {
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
        self.layout = layout;
        self.position = header_len as u64 * 8;
        self.has_output = false;
        Ok(Some(CodeWidth::new(&layout)))
    }

    #[inline(always)]
    fn decode<O: BitOrder>(
        &mut self,
        code_width: &mut CodeWidth,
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
            let mut wanted = code_width.steady(&self.layout).min(BATCH);
            if self.knows_size {
                let room = output.room().checked_sub(self.phrases.pending());
                if room == Some(0) && self.completes_its_byte::<O>(input) {
                    self.position = input.len() as u64 * 8;
                    return Ok(Status::Finished);
                }
                wanted = wanted.min(room.unwrap_or(0) / SHORT);
            }
            if self.may_overflow(code_width) {
                wanted = 0;
            }
            let count =
                self.phrases.expand_short::<O>(input, self.position, code_width.width, wanted)?;
            if count > 0 {
                self.count_phrases(code_width, count, output)?;
            }
            if count > 0 && count == wanted {
                continue;
            }

            if self.knows_size && count > 0 {
                continue;
            }

            let mut reader = BitReader::<O, _>::new(input);
            let code = reader.seek(self.position).and_then(|()| reader.read(code_width.width));
            let code = match (code, kind) {
                (Ok(code), _) => code as usize,
                (Err(_), Input::Partial) => return Ok(Status::NeedsInput),
                (Err(_), Input::Last) => return self.end_without_code::<O>(input),
            };
            let width = u64::from(code_width.width);
            if Some(code) == self.layout.end_code(code_width.width) {
                self.position = (self.position + width).next_multiple_of(8);
                return Ok(Status::Finished);
            } else if Some(code) == self.layout.clear_code()
                && (self.has_output || !self.layout.is_unix())
            {
                self.position += width + code_width.clear(&self.layout) as u64;
                self.clear(output)?;
            } else if self.phrases.expand(code)? {
                if code == 0 && self.may_overflow(code_width) {
                    self.warning = Some(Warning::OverflowedCode);
                }
                self.count_phrases(code_width, 1, output)?;
            } else {
                return Err(Error::corrupt((self.position / 8) as usize, self.fault(code)));
            }
        }
    }

    /// With a full 9-bit table, ncompress 4.2 makes one entry too many, and writes its code as 0.
    fn may_overflow(&self, code_width: &CodeWidth) -> bool {
        self.layout.is_unix()
            && self.layout.max_width == 9
            && code_width.phrases > self.layout.capacity()
    }

    /// Whether the rest of the current byte is zeros, as a writer leaves it after its last code.
    fn completes_its_byte<O: BitOrder>(&self, input: &[u8]) -> bool {
        let mut reader = BitReader::<O, _>::new(input);
        let spare = (self.position.wrapping_neg() % 8) as u32;
        reader.seek(self.position).and_then(|()| reader.read(spare)).unwrap_or(0) == 0
    }

    /// Judges an input that has run out. In a `.Z` file, only a whole byte more that is not blank
    /// reveals a cut.
    fn end_without_code<O: BitOrder>(&mut self, input: &[u8]) -> Result<Status> {
        let rest = input.get(self.position.div_ceil(8) as usize..).unwrap_or_default();
        let warning = match self.layout.framing {
            Framing::Unix { .. } if rest.iter().all(|&byte| byte == 0) => {
                self.position = input.len() as u64 * 8;
                return Ok(Status::Finished);
            }
            Framing::Unix { .. } => Some(Warning::StrayBytes),
            Framing::Pdf if self.has_output => Some(Warning::MissingEnd),
            _ => None,
        };
        self.warning = warning.filter(|_| self.completes_its_byte::<O>(input));
        Err(Error::truncated(input.len()))
    }

    #[inline]
    fn count_phrases(
        &mut self,
        code_width: &mut CodeWidth,
        count: usize,
        output: &mut Output<'_>,
    ) -> Result<()> {
        self.has_output = true;
        self.position +=
            (count * code_width.width as usize + code_width.advance(&self.layout, count)) as u64;
        if code_width.phrases == 0 { self.clear(output) } else { Ok(()) }
    }

    fn clear(&mut self, output: &mut Output<'_>) -> Result<()> {
        self.phrases.flush(output).map(|()| self.phrases.clear())
    }

    fn fault(&self, code: usize) -> &'static str {
        match self.layout.framing {
            _ if code < self.layout.roots => "a symbol does not fit in a byte",
            Framing::Unix { nine_bits, .. } if self.layout.limit == 1 << 9 => match nine_bits {
                NineBits::Wide => {
                    "a code is beyond the table; 9-bit streams have two dialects, so try compress:nine=narrow"
                }
                NineBits::Narrow => {
                    "a code is beyond the table; 9-bit streams have two dialects, so try compress:nine=wide"
                }
            },
            _ => "a code is beyond the table",
        }
    }
}

impl Resumable for Decoder {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        if self.code_width.is_none() {
            self.code_width = self.start(input, kind)?;
        }
        let Some(mut code_width) = self.code_width else {
            return Ok(Step { consumed: 0, status: Status::NeedsInput });
        };
        let status = accelerated(
            #[inline(always)]
            || match self.layout.order {
                Order::LsbFirst => self.decode::<Lsb>(&mut code_width, input, kind, output),
                Order::MsbFirst => self.decode::<Msb>(&mut code_width, input, kind, output),
            },
        );
        // The bytes before a fault are good, and may be all that the caller wants.
        self.phrases.flush(output)?;
        let consumed = (self.position / 8).min(input.len() as u64);
        self.code_width = Some(code_width);
        self.position -= consumed * 8;
        Ok(Step { consumed: consumed as usize, status: status? })
    }

    fn is_quick(&self, len: usize) -> bool {
        len <= crate::MAX_QUICK_LEN
    }

    fn reset(&mut self) {
        self.code_width = None;
        self.warning = None;
    }

    fn warning(&self) -> Option<Warning> {
        self.warning
    }
}
