//! Static coding of bytes at table speed, with the range variant of Duda's asymmetric numeral
//! systems (2013). Each segment sends its counts, and then runs several states in turn so that
//! their work overlaps.

mod interleaved;

use alloc::vec::Vec;

use codec::varint;

use crate::models::{read_counts, scale_counts, write_counts};
use crate::{Codec, Output, Result};

/// The bytes that share one table of counts.
pub const SEGMENT: usize = 256 << 10;

codec::one_liners!(Range);

/// The counts that the encoder sends for a segment, scaled to 2¹⁴ in all; zeros if it is empty.
/// Only the first [`SEGMENT`] bytes count.
pub fn counts(segment: &[u8]) -> [u32; 256] {
    let mut counts =
        codec::histogram(&segment[..segment.len().min(SEGMENT)]).map(|count| count as u32);
    scale_counts(&mut counts, interleaved::TOTAL);
    counts
}

/// Static order-0 coding of bytes by interleaved rANS (Duda, 2013). It has no options, and keeps
/// its scratch space between calls.
///
/// ```
/// use entropy_arith::{Codec, range::Range};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Range::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), entropy_arith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Range {
    words: Vec<[u8; 2]>,
}

impl Codec for Range {
    fn compress_bound(&self, len: usize) -> usize {
        // Under its own scaled counts a byte averages just over 8 bits. A count takes up to 3 bytes.
        let segments = len.div_ceil(SEGMENT) * (3 * 256 + interleaved::STATES_LEN);
        len.saturating_add(len / 8).saturating_add(segments + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        for segment in input.chunks(SEGMENT) {
            let counts = counts(segment);
            write_counts(&counts, output)?;
            interleaved::encode(&counts, segment, &mut self.words, output)?;
        }
        Ok(())
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut position = 0;
        let len = output.check_room(varint::read(input, &mut position)?)?;
        while output.len() < len {
            let counts = read_counts(input, &mut position, interleaved::TOTAL)?;
            position = interleaved::decode(
                &counts,
                input,
                position,
                output.claim(SEGMENT.min(len - output.len()))?,
            )?;
        }
        Ok(position)
    }
}
