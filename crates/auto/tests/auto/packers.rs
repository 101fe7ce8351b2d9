//! Writers of the formats that hold compressed data, from their specifications. zlib-rs does the compressing.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

pub(crate) fn deflate(plain: &[u8]) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
}

pub(crate) fn zlib(plain: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
}

pub(crate) fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
}

/// A member of a ZIP file whose sizes come after its data, and whose header has ZIP64's field.
pub(crate) fn zip_member(method: u8, data: &[u8]) -> Vec<u8> {
    let header = [
        &b"PK\x03\x04\x2D\0\x08\0"[..],
        &[method, 0],
        &[0; 8],
        &[0xFF; 8],
        b"\x04\0\x14\0name\x01\0\x10\0",
        &[0; 16],
    ];
    [&header.concat(), data, b"PK\x07\x08", &[0; 20]].concat()
}

pub(crate) fn base64(bytes: &[u8], width: usize, end: &str) -> Vec<u8> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    let quantum = |bytes: &[u8]| {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*bytes.get(at).unwrap_or(&0)));
        [0, 1, 2, 3]
            .map(|at| if at <= bytes.len() { DIGITS[(bits >> (18 - 6 * at)) % 64] } else { b'=' })
    };
    let digits: Vec<u8> = bytes.chunks(3).flat_map(quantum).collect();
    digits.chunks(width).flat_map(|line| [line, end.as_bytes()].concat()).collect()
}

pub(crate) fn chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let body = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes(), &body[..], &crc32fast::hash(&body).to_be_bytes()].concat()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Png {
    pub(crate) row_len: usize,
    pub(crate) colour_type: u8,
    pub(crate) bits: u8,
    pub(crate) is_interlaced: bool,
}

impl Png {
    pub(crate) const RGB: Self =
        Self { row_len: 600, colour_type: 2, bits: 8, is_interlaced: false };

    fn pixel_bits(self) -> usize {
        [1, 0, 3, 1, 2, 0, 4][usize::from(self.colour_type)] * usize::from(self.bits)
    }

    /// The rows of `pixels`, under each filter in turn.
    pub(crate) fn filtered(self, pixels: &[u8]) -> Vec<u8> {
        const ADAM7: [[usize; 4]; 7] = [
            [0, 0, 8, 8],
            [4, 0, 8, 8],
            [0, 4, 4, 8],
            [2, 0, 4, 4],
            [0, 2, 2, 4],
            [1, 0, 2, 2],
            [0, 1, 1, 2],
        ];

        let len = self.pixel_bits().div_ceil(8);
        let mut filtered = Vec::new();
        for &[left, top, across, down] in
            if self.is_interlaced { &ADAM7[..] } else { &[[0, 0, 1, 1]] }
        {
            let mut above = vec![0; len + self.row_len];
            for (index, row) in
                pixels.chunks_exact(self.row_len).skip(top).step_by(down).enumerate()
            {
                let line: Vec<u8> = [&[0; 8][..len]]
                    .into_iter()
                    .chain(row.chunks(len).skip(left).step_by(across))
                    .flatten()
                    .copied()
                    .collect();
                filtered.push((index % 5) as u8);
                for at in len..line.len() {
                    let [a, b, c] = [line[at - len], above[at], above[at - len]].map(i32::from);
                    let paeth =
                        [a, b, c].into_iter().min_by_key(|near| (a + b - c - near).abs()).unwrap();
                    filtered.push(
                        line[at].wrapping_sub([0, a, b, (a + b) / 2, paeth][index % 5] as u8),
                    );
                }
                above = line;
            }
        }
        filtered
    }

    /// A file of so many `rows`, around its IDAT `chunks`.
    pub(crate) fn around(self, rows: usize, chunks: &[u8]) -> Vec<u8> {
        let size =
            [self.row_len * 8 / self.pixel_bits(), rows].map(|side| (side as u32).to_be_bytes());
        let header =
            [size.as_flattened(), &[self.bits, self.colour_type, 0, 0, self.is_interlaced.into()]]
                .concat();
        [b"\x89PNG\r\n\x1A\n", &chunk(b"IHDR", &header)[..], chunks, &chunk(b"IEND", &[])].concat()
    }

    pub(crate) fn file(self, pixels: &[u8]) -> Vec<u8> {
        let stream = zlib(&self.filtered(pixels));
        let chunks: Vec<u8> = stream.chunks(8192).flat_map(|data| chunk(b"IDAT", data)).collect();
        self.around(pixels.len() / self.row_len, &chunks)
    }
}

/// Rows of [`Png::RGB`] that change smoothly, with some grain.
pub(crate) fn photograph(rows: usize) -> Vec<u8> {
    let grain = codec::contract::samples::noise(rows * Png::RGB.row_len, 5);
    let level = |at: usize| {
        (at / Png::RGB.row_len * (1 + at % 3) / 2 + at % Png::RGB.row_len / 7).abs_diff(100) % 248
    };
    grain.iter().enumerate().map(|(at, grain)| level(at) as u8 + grain % 4).collect()
}

/// Rows of [`Png::RGB`] with lines of glyphs on a flat ground.
pub(crate) fn screenshot(rows: usize) -> Vec<u8> {
    let text = codec::contract::samples::text(rows * 25);
    let glyphs = codec::contract::samples::noise(256 * 64, 6);
    let pixel = |at: usize| {
        let [x, y] = [at % 200, at / 200];
        let ink = glyphs[usize::from(text[y / 12 * 25 + x / 8]) * 64 + y % 12 % 8 * 8 + x % 8];
        if y % 12 < 8 && x < 160 && ink < 90 { [ink, ink / 2, 40] } else { [250, 250, 245] }
    };
    (0..rows * 200).flat_map(pixel).collect()
}
