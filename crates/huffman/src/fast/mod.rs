//! The tuned method: a fresh code for each segment, short enough for one table, and several
//! streams, so that their look-ups overlap.

mod decode;
mod encode;
mod kernel;

use codec::varint;

use crate::{Codec, Output, Result, header};

/// The bytes under one code: enough to pay for its table, and few enough to follow the data.
const SEGMENT: usize = 32 << 10;
/// Enough to hide the latency of a look-up, and few enough to stay in registers.
const STREAMS: usize = 4;
/// The longest codeword. Five of them fit in one refill.
const CAP: u32 = 11;
const PER_REFILL: usize = 5;
const LENGTH_WIDTH: u32 = 4;

static_assertions::const_assert!(CAP * PER_REFILL as u32 <= bitio::WINDOW_BITS);
static_assertions::const_assert!(SEGMENT / STREAMS * CAP as usize / 8 <= u16::MAX as usize);

/// The codewords for valid `lengths`, mirrored so that the first bit is the lowest.
fn mirrored_words(lengths: &[u32; 256]) -> [u32; 256] {
    // Most bytes have no codeword, and counting them would make a long chain of stores.
    let used = || lengths.iter().enumerate().filter(|&(_, &length)| length > 0);
    let mut next = [0u16; 17];
    let mut words = [0; 256];
    used().for_each(|(_, &length)| next[length as usize % 16 + 1] += 1);
    (2..=CAP as usize).for_each(|at| next[at] = 2 * (next[at - 1] + next[at]));
    for (byte, &length) in used() {
        let word = &mut next[length as usize % 16];
        words[byte] = u32::from(word.reverse_bits()).wrapping_shr(16 - length);
        *word += 1;
    }
    words
}

/// Static Huffman coding (1952) of bytes, laid out for speed after Collet's huff0. It has no
/// options.
///
/// ```
/// use huffman::{Codec, Huffman};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Huffman::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Huffman;

impl Huffman {
    /// For each segment of `input`, its bytes and the codeword lengths that the encoder gives them.
    pub fn segments(input: &[u8]) -> impl Iterator<Item = (&[u8], [u32; 256])> {
        input
            .chunks(SEGMENT)
            .map(|segment| (segment, encode::capped_lengths(&codec::histogram(segment))))
    }
}

impl Codec for Huffman {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(
            len / 8
                + len.div_ceil(SEGMENT) * (header::max_len(LENGTH_WIDTH) + 3 * STREAMS)
                + varint::MAX_LEN,
        )
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        Self::segments(input)
            .try_for_each(|(segment, lengths)| encode::segment(segment, &lengths, output))
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        while output.len() < len {
            at = decode::segment(input, at, output.claim(SEGMENT.min(len - output.len()))?)?;
        }
        Ok(at)
    }
}
