//! The Huffman back end: a new code at each refresh.

use alloc::vec::Vec;

use huffman::decoders::{Decoder, FirstCode};
use huffman::{BitReader, BitWriter, Code, Completeness, Msb, Order};

use crate::{
    Output, Result,
    frozen::Coder,
    live::FLOOR_BITS,
    tally::{Counter, Weight},
    text::Text,
};

/// The floor keeps the codeword of a long-absent symbol short.
fn code(weights: &[impl Weight]) -> Result<Code> {
    let weights = weights.iter().map(|&weight| weight.into());
    let floor = weights.clone().sum::<u64>() >> FLOOR_BITS;
    let floored: Vec<u64> =
        weights.map(|weight| if weight == 0 { 0 } else { weight.max(floor) }).collect();
    Code::new(&huffman::lengths::huffman(&floored), Order::ShortestFirst, Completeness::Optional)
}

pub(crate) struct PrefixEncoder<'a, 'b> {
    text: Text<'a>,
    code: Code,
    writer: BitWriter<Msb, &'a mut Output<'b>>,
}

impl<'a, 'b> PrefixEncoder<'a, 'b> {
    pub(crate) fn new(text: Text<'a>, output: &'a mut Output<'b>) -> Result<Self> {
        Ok(Self { text, code: code(&[0u64; 0])?, writer: BitWriter::new(output) })
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.writer.finish().map(drop)
    }
}

impl Coder for PrefixEncoder<'_, '_> {
    fn refresh(&mut self, weights: &[impl Weight], _: u8) -> Result<()> {
        code(weights).map(|code| self.code = code)
    }

    #[inline]
    fn code(&mut self, at: usize, symbols: &mut [u8], counter: &mut impl Counter) -> Result<()> {
        for (symbol, &byte) in symbols.iter_mut().zip(&self.text.bytes[at..]) {
            *symbol = self.text.symbol_of(byte);
            self.code.write(&mut self.writer, usize::from(*symbol))?;
        }
        counter.count(at as u64 + 1, symbols.iter().copied());
        Ok(())
    }
}

pub(crate) struct PrefixDecoder<'a> {
    decoder: FirstCode,
    reader: BitReader<Msb, bitio::SliceSource<'a>>,
}

impl<'a> PrefixDecoder<'a> {
    pub(crate) fn new(input: &'a [u8], position: usize) -> Result<Self> {
        let mut reader = BitReader::new(input);
        reader.seek(8 * position as u64)?;
        Ok(Self { decoder: FirstCode::new(&code(&[0u64; 0])?), reader })
    }

    pub(crate) fn position(&self) -> usize {
        self.reader.bytes_read()
    }
}

impl Coder for PrefixDecoder<'_> {
    fn refresh(&mut self, weights: &[impl Weight], _: u8) -> Result<()> {
        code(weights).map(|code| self.decoder = FirstCode::new(&code))
    }

    #[inline]
    fn code(&mut self, at: usize, symbols: &mut [u8], counter: &mut impl Counter) -> Result<()> {
        for symbol in &mut *symbols {
            *symbol = self.decoder.read(&mut self.reader)? as u8;
        }
        counter.count(at as u64 + 1, symbols.iter().copied());
        Ok(())
    }
}
