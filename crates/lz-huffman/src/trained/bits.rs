//! A message's sequences as one stream of bits.

use alloc::vec::Vec;

use bitio::{BitReader, BitWriter, Lsb, SliceSink, SliceSource};
use codec::cpu::accelerated;
use codec::matching::{SLACK, repeat, repeat_with_slack};
use codec::memory;

use super::codes::{Codes, Counts, Field, MAX_CODEWORD};
use crate::format::{
    self, EXCESS_ESCAPE, FIRST_DISTANCE, LENGTH_ESCAPE, LONG_EXCESS_BITS, MIN_MATCH, NewDistance,
    RECENT, RUN_BITS, RUN_ESCAPE, Sequence,
};
use crate::{Error, Result};

/// The codewords that one refill of the bits covers.
const AT_ONCE: usize = (bitio::WINDOW_BITS / MAX_CODEWORD) as usize;

/// Where fields go: into bits, or into counts.
trait Fields {
    /// Adds a symbol, and `width` raw bits.
    fn put(&mut self, field: Field, symbol: u8, raw: u32, width: u32) -> Result<()>;

    #[inline(always)]
    fn put_excess(&mut self, value: usize, escape: usize) -> Result<()> {
        match value.checked_sub(escape) {
            None => Ok(()),
            Some(excess @ ..EXCESS_ESCAPE) => self.put(Field::Excess, excess as u8, 0, 0),
            Some(excess) => self.put(
                Field::Excess,
                EXCESS_ESCAPE as u8,
                (excess - EXCESS_ESCAPE) as u32,
                LONG_EXCESS_BITS,
            ),
        }
    }

    #[inline(always)]
    fn put_run(&mut self, literals: &[u8], length: u32) -> Result<()> {
        self.put(Field::Token, format::token(literals.len() as u32, length), 0, 0)?;
        self.put_excess(literals.len(), RUN_ESCAPE)?;
        self.put_literals(literals)
    }

    fn put_literals(&mut self, literals: &[u8]) -> Result<()> {
        literals.iter().try_for_each(|&byte| self.put(Field::Literal, byte, 0, 0))
    }

    #[inline(always)]
    fn put_message(&mut self, mut text: &[u8], sequences: &[Sequence]) -> Result<()> {
        let mut recent = [FIRST_DISTANCE; 2];
        for &Sequence { literals, length, distance } in sequences {
            self.put_run(&text[..literals as usize], length)?;
            let new = NewDistance::of(distance);
            let is_recent = recent.contains(&distance);
            let symbol = if is_recent { u8::from(distance != recent[0]) } else { new.symbol };
            let (raw, width) = if is_recent { (0, 0) } else { (new.raw, new.raw_bits) };
            self.put(Field::Distance, symbol, raw, width)?;
            self.put_excess(length as usize, MIN_MATCH + LENGTH_ESCAPE)?;
            recent = [distance, recent[0]];
            text = &text[(literals + length) as usize..];
        }
        if text.is_empty() { Ok(()) } else { self.put_run(text, MIN_MATCH as u32) }
    }
}

impl Fields for Counts {
    fn put(&mut self, field: Field, symbol: u8, _: u32, _: u32) -> Result<()> {
        self.0[field as usize][usize::from(symbol)] += 1;
        Ok(())
    }
}

impl Counts {
    pub(crate) fn add(&mut self, text: &[u8], sequences: &[Sequence]) -> Result<()> {
        self.put_message(text, sequences)
    }
}

impl Fields for (&Codes, BitWriter<Lsb, SliceSink<'_>>) {
    #[inline(always)]
    fn put(&mut self, field: Field, symbol: u8, raw: u32, width: u32) -> Result<()> {
        let (codes, writer) = self;
        let word = codes.words[field as usize][usize::from(symbol)];
        writer.append(
            u64::from(raw) << word.length | u64::from(word.value),
            u32::from(word.length) + width,
        );
        writer.spill()
    }

    #[inline(always)]
    fn put_literals(&mut self, literals: &[u8]) -> Result<()> {
        let (codes, writer) = self;
        for group in literals.chunks(AT_ONCE) {
            for &byte in group {
                let word = codes.words[Field::Literal as usize][usize::from(byte)];
                writer.append(word.value.into(), word.length.into());
            }
            writer.spill()?;
        }
        Ok(())
    }
}

/// Writes `text` as `sequences` into `buffer`, and says how many bytes that takes. It fails if they do not fit.
pub(crate) fn write(
    codes: &Codes,
    text: &[u8],
    sequences: &[Sequence],
    buffer: &mut [u8],
) -> Result<usize> {
    accelerated(
        #[inline(always)]
        move || {
            let mut fields = (codes, BitWriter::from_slice(buffer));
            fields.put_message(text, sequences)?;
            Ok(fields.1.finish()?.into_written().len())
        },
    )
}

struct Reader<'a> {
    codes: &'a Codes,
    bits: BitReader<Lsb, SliceSource<'a>>,
}

impl Reader<'_> {
    /// The bits must have been refilled.
    #[inline(always)]
    fn symbol(&mut self, field: Field) -> u8 {
        let entry =
            self.codes.symbols[field as usize][self.bits.window() as usize % (1 << MAX_CODEWORD)];
        self.bits.consume(entry.length.into());
        entry.value
    }

    #[inline(always)]
    fn raw(&mut self, width: u32) -> u32 {
        let bits = self.bits.window() & !(u64::MAX << width);
        self.bits.consume(width);
        bits as u32
    }

    /// `value`, with its excess if it is the `escape`.
    #[inline(always)]
    fn with_excess(&mut self, value: usize, escape: usize) -> Result<usize> {
        if value < escape {
            return Ok(value);
        }
        self.bits.refill()?;
        let excess = usize::from(self.symbol(Field::Excess));
        Ok(value
            + excess
            + if excess == EXCESS_ESCAPE { self.raw(LONG_EXCESS_BITS) as usize } else { 0 })
    }

    /// Fills the first `len` bytes of `text`, which has [`SLACK`] more.
    #[inline(always)]
    fn read(&mut self, dictionary: &[u8], text: &mut [u8], len: usize) -> Result<Option<()>> {
        /// Most copies from the dictionary are no longer, and take one move.
        const BURST: usize = 32;

        let mut distances = [FIRST_DISTANCE; RECENT];
        let mut count = 0usize;
        let mut at = 0;
        while at < len {
            self.bits.refill()?;
            let token = usize::from(self.symbol(Field::Token));
            let run = self.with_excess(token & RUN_ESCAPE, RUN_ESCAPE)?;
            let Some(literals) = text[..len].get_mut(at..at + run) else { return Ok(None) };
            for group in literals.chunks_mut(AT_ONCE) {
                self.bits.refill()?;
                group.iter_mut().for_each(|byte| *byte = self.symbol(Field::Literal));
            }
            at += run;
            if at == len {
                break;
            }
            self.bits.refill()?;
            let symbol = self.symbol(Field::Distance);
            let new = NewDistance::join(symbol, self.raw(NewDistance::raw_bits(symbol).into()));
            let recent = distances[count.wrapping_sub(usize::from(symbol) + 1) % RECENT];
            distances[count % RECENT] = if usize::from(symbol) < RECENT { recent } else { new };
            let distance = distances[count % RECENT] as usize;
            count += 1;
            let length = MIN_MATCH + self.with_excess(token >> RUN_BITS, LENGTH_ESCAPE)?;
            if length > len - at || distance == 0 {
                return Ok(None);
            } else if distance <= at {
                repeat_with_slack(text, at, distance, length as u32);
            } else {
                let source =
                    (dictionary.len() + at).checked_sub(distance).map(|start| &dictionary[start..]);
                let Some(source) = source else { return Ok(None) };
                match (source.first_chunk::<BURST>(), text[at..].first_chunk_mut()) {
                    (Some(&burst), Some(room)) if length <= BURST => *room = burst,
                    _ => {
                        let preset = length.min(source.len());
                        text[at..][..preset].copy_from_slice(&source[..preset]);
                        repeat(text, at + preset, distance, length - preset);
                    }
                }
            }
            at += length;
        }
        Ok(Some(()))
    }
}

/// Decodes `len` bytes from `input[*at]` into the start of `buffer`.
pub(crate) fn read(
    codes: &Codes,
    dictionary: &[u8],
    input: &[u8],
    at: &mut usize,
    len: usize,
    buffer: &mut Vec<u8>,
) -> Result<()> {
    memory::lengthen(buffer, 0, len + SLACK)?;
    accelerated(
        #[inline(always)]
        || {
            let mut reader = Reader { codes, bits: BitReader::new(&input[*at..]).zero_padded() };
            let outcome = reader.read(dictionary, buffer, len)?;
            if reader.bits.overrun() > 0 {
                return Err(Error::truncated(input.len()));
            }
            *at += reader.bits.position().div_ceil(8) as usize;
            outcome
                .ok_or(Error::corrupt(*at, "a sequence does not fit the message or the dictionary"))
        },
    )
}
