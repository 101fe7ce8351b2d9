//! The Huffman back end: a new code at each refresh.

use alloc::vec::Vec;

use huffman::decoders::{Decoder, FirstCode};
use huffman::{BitReader, BitWriter, Code, Completeness, Msb, Order};

use crate::{Output, Result, frozen::Coder, live::FLOOR_BITS, text::Text};

/// The floor keeps the codeword of a long-absent symbol short.
fn code(weights: &[u64]) -> Result<Code> {
    let floor = weights.iter().sum::<u64>() >> FLOOR_BITS;
    let floored: Vec<u64> =
        weights.iter().map(|&weight| if weight == 0 { 0 } else { weight.max(floor) }).collect();
    Code::new(&huffman::lengths::huffman(&floored), Order::ShortestFirst, Completeness::Optional)
}

pub(crate) struct PrefixEncoder<'a, 'b> {
    text: Text<'a>,
    code: Code,
    writer: BitWriter<Msb, &'a mut Output<'b>>,
}

impl<'a, 'b> PrefixEncoder<'a, 'b> {
    pub(crate) fn new(text: Text<'a>, output: &'a mut Output<'b>) -> Result<Self> {
        Ok(Self { text, code: code(&[])?, writer: BitWriter::new(output) })
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.writer.finish().map(drop)
    }
}

impl Coder for PrefixEncoder<'_, '_> {
    fn refresh(&mut self, weights: &[u64], _: u8) -> Result<()> {
        code(weights).map(|code| self.code = code)
    }

    #[inline]
    fn code(&mut self, at: usize) -> Result<u8> {
        let symbol = self.text.symbol(at);
        self.code.write(&mut self.writer, symbol.into()).map(|()| symbol)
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
        Ok(Self { decoder: FirstCode::new(&code(&[])?), reader })
    }

    pub(crate) fn position(&self) -> usize {
        self.reader.bytes_read()
    }
}

impl Coder for PrefixDecoder<'_> {
    fn refresh(&mut self, weights: &[u64], _: u8) -> Result<()> {
        code(weights).map(|code| self.decoder = FirstCode::new(&code))
    }

    #[inline]
    fn code(&mut self, _: usize) -> Result<u8> {
        self.decoder.read(&mut self.reader).map(|symbol| symbol as u8)
    }
}
