//! A plain decoder, written from `docs/formats/lz-huffman.md`. It trusts its input.

use bitio::{BitReader, Lsb};
use byte_filters::planes::Planes;
use codec::{Codec, Output, varint};

struct Reader<'a>(&'a [u8], usize);

impl Reader<'_> {
    fn number(&mut self) -> usize {
        varint::read(self.0, &mut self.1).unwrap() as usize
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        varint::take(self.0, &mut self.1, len).unwrap().into()
    }

    fn array(&mut self) -> Vec<u8> {
        let header = self.number();
        let mut piece = vec![0; header / 2];
        if header.is_multiple_of(2) {
            piece = self.bytes(header / 2);
        } else {
            self.1 += huffman::Huffman::default()
                .decode_first(&self.0[self.1..], &mut Output::fixed(&mut piece))
                .unwrap();
        }
        if piece.len() == 32_768 { [piece, self.array()].concat() } else { piece }
    }

    fn sequences(&mut self, text: &mut Vec<u8>) {
        let mut literals = self.array().into_iter();
        let tokens = self.array();
        if !tokens.is_empty() {
            let [symbols, runs, lengths] = [(); 3].map(|()| self.array());
            let raw_len = self.number();
            let raw = self.bytes(raw_len);
            let mut raw = BitReader::<Lsb, _>::new(&raw);
            let mut distances = vec![1; 16];
            for symbol in symbols.into_iter().map(usize::from) {
                let width = symbol.saturating_sub(16) / 8;
                let new =
                    8 * ((1 << width) + raw.read(width as u32).unwrap() as usize) + symbol % 8 - 7;
                distances.push(if symbol < 16 {
                    distances[distances.len() - 1 - symbol]
                } else {
                    new
                });
            }
            let mut complete = |short: u8| {
                usize::from(short) + if short == 255 { raw.read(18).unwrap() as usize } else { 0 }
            };
            let [mut runs, mut lengths] = [runs, lengths].map(|shorts| {
                shorts.into_iter().map(&mut complete).collect::<Vec<_>>().into_iter()
            });
            for (token, &distance) in tokens.into_iter().map(usize::from).zip(&distances[16..]) {
                let run = token % 8 + if token % 8 == 7 { runs.next().unwrap() } else { 0 };
                let length =
                    2 + token / 8 + if token / 8 == 31 { lengths.next().unwrap() } else { 0 };
                text.extend(literals.by_ref().take(run));
                (0..length).for_each(|_| text.push(text[text.len() - distance]));
            }
        }
        text.extend(literals);
    }
}

pub(crate) fn decode(stream: &[u8]) -> Vec<u8> {
    let mut reader = Reader(stream, 0);
    let len = reader.number();
    let mut text = Vec::new();
    while text.len() < len {
        match reader.bytes(1)[0] {
            0 => text.extend(reader.bytes((len - text.len()).min(1 << 18))),
            1 => reader.sequences(&mut text),
            _ => {
                let layout = Planes::from_byte(reader.bytes(1)[0]).unwrap();
                let mut planes = Vec::new();
                reader.sequences(&mut planes);
                let start = text.len();
                text.resize(start + planes.len(), 0);
                layout.join(&planes, &mut text[start..]);
            }
        }
    }
    text
}
