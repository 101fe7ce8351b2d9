//! The encoder of every window format. It gathers blocks of a fixed length, so the stream does
//! not depend on how the input arrives.

use alloc::vec::Vec;

use bitio::{BitWriter, PartialByte, SliceSink};
use codec::{Input, Resumable, Status, Step, cpu::accelerated, memory};

use super::nearest::Nearest;
use super::parser::{Arrival, Block};
use super::rival::Rival;
use super::{Format, MatchFinder, Parser, Search};
use crate::{Ending, Output, Result};

#[derive(Clone, Debug)]
pub(crate) struct Encoder<F> {
    pub(crate) initial: F,
    pub(crate) search: Search,
    format: F,
    finder: MatchFinder,
    nearest: Nearest,
    arrivals: Vec<Arrival>,
    rival: Option<Rival>,
    /// The history, and from `start` on the block being gathered.
    text: Vec<u8>,
    start: usize,
    coded: Vec<u8>,
    literal_run: usize,
    /// `None` until the header is written.
    partial: Option<PartialByte>,
}

impl<F: Format> Encoder<F> {
    pub(crate) fn new(format: F, search: Search) -> Self {
        let mut encoder = Self {
            initial: format,
            search,
            format,
            finder: MatchFinder::new(search, format.window(), format.min_length(0)),
            nearest: Nearest::default(),
            arrivals: Vec::new(),
            rival: Rival::new(&format).filter(|_| search.parser == Parser::Optimal),
            text: Vec::new(),
            start: 0,
            coded: Vec::new(),
            literal_run: 0,
            partial: None,
        };
        encoder.reset();
        encoder
    }

    /// The bytes that are gathered beyond a block, so that the rival's last copy can run over its end.
    fn lookahead(&self) -> usize {
        if self.rival.is_some() { self.format.max_length(0) } else { 0 }
    }

    /// Codes the gathered block, and keeps what the next may copy from.
    fn code_block(&mut self, kind: Input, output: &mut Output<'_>) -> Result<()> {
        // Literals held over from the last block are within the margin.
        let bound = self.format.compress_bound(self.text.len() - self.start) + 64;
        memory::lengthen(&mut self.coded, 0, bound)?;
        let mut end = self.text.len();
        let stop = if kind == Input::Last { end } else { end - self.lookahead() };
        if let Some(rival) = &mut self.rival {
            end = rival.parse(&self.format, &self.text, self.start, stop)?;
        }
        // The format and the writer are locals, so that they can live in registers.
        let (format, (sink, partial)) = accelerated(
            #[inline(always)]
            || {
                let mut format = self.format;
                let mut writer = BitWriter::resume(
                    SliceSink::new(&mut self.coded),
                    self.partial.unwrap_or_default(),
                );
                if self.partial.is_none() {
                    format.write_header(&mut writer)?;
                }
                let block = Block {
                    writer: &mut writer,
                    format: &mut format,
                    finder: &mut self.finder,
                    text: &self.text[..end],
                    start: self.start,
                };
                match self.search.parser {
                    Parser::Fast => block.parse_fast(&mut self.nearest),
                    Parser::Greedy => block.parse_forward::<false>(&mut self.literal_run),
                    Parser::Lazy => block.parse_forward::<true>(&mut self.literal_run),
                    Parser::Optimal => {
                        block.parse_optimally(&mut self.arrivals, self.rival.as_ref())
                    }
                }?;
                match kind {
                    Input::Partial => format.write_between_blocks(&mut writer),
                    Input::Last => format.write_end(&mut writer).and_then(|()| writer.align()),
                }?;
                writer.suspend().map(|written| (format, written))
            },
        )?;
        output.extend(sink.into_written())?;
        self.format = format;
        self.partial = (kind == Input::Partial).then_some(partial);
        self.start = if format.keeps_history() { format.window().min(end) } else { 0 };
        self.text.drain(..end - self.start);
        Ok(())
    }
}

/// After a finished stream, a further step starts another that copies from the first.
impl<F: Format> Resumable for Encoder<F> {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut rest = input;
        loop {
            let room = self.start + self.format.block_len() + self.lookahead() - self.text.len();
            let taken;
            (taken, rest) = rest.split_at(room.min(rest.len()));
            memory::extend(&mut self.text, taken)?;
            if rest.is_empty() {
                break;
            }
            self.code_block(Input::Partial, output)?;
        }
        let status = match kind {
            Input::Partial => Status::NeedsInput,
            Input::Last => self.code_block(kind, output).map(|()| Status::Finished)?,
        };
        Ok(Step { consumed: input.len(), status })
    }

    /// Where two streams in a row are one, this ends a stream and goes on.
    fn flush(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<Step> {
        let step = self.step(input, Input::Partial, output)?;
        if self.format.ending() == Ending::Appendable && self.text.len() > self.start {
            self.code_block(Input::Last, output)?;
            self.literal_run = 0;
        }
        Ok(step)
    }

    fn reset(&mut self) {
        let (fill, len) = self.initial.fill().unwrap_or_default();
        self.text.clear();
        self.text.resize(len, fill);
        self.format = self.initial;
        self.start = len;
        self.literal_run = 0;
        self.partial = None;
    }
}
