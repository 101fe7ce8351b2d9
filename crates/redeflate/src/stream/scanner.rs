//! Inflating without predicting, for a program that must find streams, and cut long ones into parts that stand alone.

use alloc::{vec, vec::Vec};

use super::alphabets::{END_OF_BLOCK, Lengths, WINDOW, fullness};
use super::header::{Header, MANY_ZEROS, PRECODE_SYMBOLS, Run, Sink};
use super::{Block, Kind, Reader, Stop, write};
use crate::writer::MINIZ_BATCH;
use crate::{Output, Result};

/// What some bytes hold.
#[derive(Clone, Debug)]
pub struct Scan {
    /// How many whole bytes are sound.
    pub len: usize,
    /// Whether some bits of the next byte were read too.
    pub ends_inside_byte: bool,
    /// Why no more were read.
    pub stop: Stop,
    /// Whether it has a stored block, or a complete code of its own. Other data seldom does, but may pass for fixed codewords.
    pub is_certain: bool,
    /// If the input ran out, bytes that make a stream of their own with the input that follows. Their text is the last that
    /// was read, and ends where the text of that input starts.
    pub lead: Option<Vec<u8>>,
    /// The length of that text.
    pub lead_text_len: usize,
}

/// The tables for scanning, which serve one stream after another.
#[derive(Clone, Debug, Default)]
pub struct Scanner(Reader);

impl Scanner {
    /// Appends the text of the stream that `input` starts with, as far as it is sound and fits.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn scan(&mut self, input: &[u8], text: &mut Output<'_>) -> Result<Scan> {
        let reader = &mut self.0;
        reader.restart();
        let floor = text.len();
        let mut is_certain = false;
        let stop = loop {
            let (segment, stop) = reader.segment(input, text, floor, None)?;
            is_certain |= segment.is_some_and(|segment| match segment.block.kind {
                Kind::Stored { .. } => true,
                Kind::Fixed => false,
                Kind::Dynamic(header) => fullness(&header.lengths.litlen).is_eq(),
            });
            if let Some(stop) = stop {
                break stop;
            }
        };
        let text = &text.written()[floor..];
        // One writer's matches depend on their place in a batch, which the lead keeps.
        let window = &text[text.len().saturating_sub(WINDOW + text.len() % MINIZ_BATCH)..];
        let lead = (stop == Stop::Starved)
            .then(|| Output::collect(usize::MAX, |lead| write_lead(reader, window, input, lead)))
            .transpose()?;
        let len = (reader.position / 8) as usize;
        Ok(Scan {
            len,
            ends_inside_byte: !reader.position.is_multiple_of(8),
            stop,
            is_certain,
            lead,
            lead_text_len: window.len(),
        })
    }
}

/// Writes `window` as a stored block, then the header of the open block, and the bits of `input` that have not been read.
/// Empty blocks after the first bring those bits to their own place in a byte.
fn write_lead(reader: &Reader, window: &[u8], input: &[u8], lead: &mut Output<'_>) -> Result<()> {
    /// An empty block under the fixed codes, which has 10 bits.
    const EMPTY: (u64, u32) = (0b010, 10);

    let phase = reader.position % 8;
    let mut open_bits = 0;
    if let Some(block @ Block { kind: Kind::Fixed | Kind::Dynamic(_), .. }) = &reader.open {
        Output::collect(usize::MAX, |scratch| {
            let mut sink = Sink::new(scratch);
            write::start_block(block, &mut sink).map(|()| open_bits = sink.position())
        })?;
    }
    let mut sink = Sink::new(lead);
    let kind = Kind::Stored { padding: 0, len: window.len() };
    write::start_block(&Block { is_last: false, kind }, &mut sink)?;
    write::write_bytes(window, &mut sink)?;
    if (open_bits + phase) % 2 == 1 {
        write::start_block(&odd_block(), &mut sink)?;
        sink.write_bit(false)?;
    }
    while (sink.position() + open_bits) % 8 != phase {
        sink.write(EMPTY.0, EMPTY.1)?;
    }
    if let Some(block) = &reader.open {
        write::start_block(block, &mut sink)?;
    }
    if let Some((&first, rest)) = input[(reader.position / 8) as usize..].split_first() {
        sink.write(u64::from(first) >> phase, 8 - phase as u32)?;
        write::write_bytes(rest, &mut sink)?;
    }
    sink.finish().map(drop)
}

/// The header of an empty block that has 95 bits, with the single bit of its end.
fn odd_block() -> Block {
    let mut lengths = Lengths::default();
    lengths.litlen[END_OF_BLOCK] = 1;
    let mut precode = [0; PRECODE_SYMBOLS];
    precode[..2].fill(2);
    precode[usize::from(MANY_ZEROS)] = 1;
    let run = |symbol, count| Run { symbol, count };
    let header = Header {
        lengths,
        litlen_count: END_OF_BLOCK + 1,
        distance_count: 1,
        precode_count: PRECODE_SYMBOLS,
        precode,
        runs: vec![run(MANY_ZEROS, 128), run(MANY_ZEROS, 128), run(1, 1), run(0, 1)],
    };
    Block { is_last: false, kind: Kind::Dynamic(header) }
}
