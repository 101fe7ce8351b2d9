//! The tuned method: a fresh code for each segment, sent as its lengths, and then the segment in [`bulk`].

use codec::varint;

use crate::bulk::{self, Decoder, Encoder, Lengths, SEGMENT};
use crate::{Codec, Error, Output, Result, header};

/// The bits that send one codeword's length.
const LENGTH_WIDTH: u32 = 4;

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
        input.chunks(SEGMENT).map(|segment| (segment, *lengths_for(segment).as_array()))
    }
}

fn lengths_for(segment: &[u8]) -> Lengths {
    Lengths::from_counts(&codec::histogram(segment))
}

impl Codec for Huffman {
    fn compress_bound(&self, len: usize) -> usize {
        // Under its own code a byte averages under nine bits.
        let headers = len.div_ceil(SEGMENT) * (header::max_len(LENGTH_WIDTH) + bulk::OVERHEAD);
        len.saturating_add(len / 8 + headers + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        for segment in input.chunks(SEGMENT) {
            let lengths = lengths_for(segment);
            header::write(lengths.as_array(), LENGTH_WIDTH, output)?;
            Encoder::new(&lengths).encode(segment, output)?;
        }
        Ok(())
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let len = output.check_room(varint::read(input, &mut at)?)?;
        while output.len() < len {
            let plain = output.claim(SEGMENT.min(len - output.len()))?;
            let lengths = Lengths::new(header::read(input, &mut at, LENGTH_WIDTH)?);
            let lengths =
                lengths.map_err(|_| Error::corrupt(at, "the lengths make no complete code"))?;
            let used = Decoder::new(&lengths).decode_into(&input[at..], plain);
            at += used.map_err(|error| error.shifted(at as u64))?;
        }
        Ok(at)
    }
}
