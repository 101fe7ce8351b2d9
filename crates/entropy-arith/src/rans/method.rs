//! The method: a fresh table for each segment.

use codec::varint;

use super::{Decoder, Encoder, Frequencies, States};
use crate::{Codec, Error, Output, Result};

/// The bytes under one table: enough to pay for it and for the 32 states, and few enough to follow the data.
const SEGMENT: usize = 96 << 10;
/// The most that a stream may put under one table, which bounds what a few bytes of it can claim.
const MAX_SEGMENT: usize = 1 << 20;

/// Static order-0 coding of bytes by rANS (Duda, 2013), with 32 states in vector registers. It has no options.
///
/// ```
/// use entropy_arith::{Codec, rans::Rans};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Rans::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), entropy_arith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rans;

impl Rans {
    /// For each segment of `input`, its bytes and the frequencies that the encoder gives them.
    pub fn segments(input: &[u8]) -> impl Iterator<Item = (&[u8], Frequencies)> {
        let segments = input.chunks(codec::parts::even_len(input.len(), SEGMENT));
        segments.map(|segment| (segment, Frequencies::from_counts(&codec::histogram(segment))))
    }
}

impl Codec for Rans {
    fn compress_bound(&self, len: usize) -> usize {
        // Under its own frequencies a byte averages just over 8 bits. A frequency takes up to 2 bytes.
        let headers = len.div_ceil(SEGMENT) * (varint::MAX_LEN + 2 * 256 + size_of::<States>());
        len.saturating_add(len / 8).saturating_add(headers + 1)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        for (segment, frequencies) in Self::segments(input) {
            varint::write(output, segment.len() as u64)?;
            frequencies.write(output)?;
            Encoder::new(&frequencies).encode(segment, output)?;
        }
        output.push(0)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        while let len @ 1.. = varint::read(input, &mut at)? {
            if len > MAX_SEGMENT as u64 {
                return Err(Error::corrupt(at, "a segment is too long"));
            }
            let decoder = Decoder::new(&Frequencies::read(input, &mut at)?);
            let used = decoder.decode_into(&input[at..], output.claim(len as usize)?);
            at += used.map_err(|error| error.shifted(at as u64))?;
        }
        Ok(at)
    }
}
