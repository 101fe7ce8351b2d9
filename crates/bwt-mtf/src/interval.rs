//! Interval coding, from Elias, "Interval and Recency Rank Source Coding" (1987): each byte is
//! sent as the distance to its last occurrence. The text is taken to follow the bytes 255 down
//! to 0, so a distance is never less than the byte's move-to-front position.

use intcodes::Code;

pub use crate::positions::Options;
use crate::{Codec, Output, Result, positions};

/// Each byte's distance, from 1.
pub fn steps(input: &[u8]) -> impl ExactSizeIterator<Item = u64> {
    let mut last: [u64; 256] = core::array::from_fn(|byte| 255 - byte as u64);
    input.iter().enumerate().map(move |(at, &byte)| {
        let now = 256 + at as u64;
        now - core::mem::replace(&mut last[usize::from(byte)], now)
    })
}

codec::one_liners!(Interval);

/// Elias's interval coding (1987): the distance to each byte's last occurrence, in an integer code.
///
/// ```
/// use bwt_mtf::{Codec, interval::Interval};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Interval::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interval {
    options: Options,
}

impl Interval {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for Interval {
    fn compress_bound(&self, len: usize) -> usize {
        self.options.bound(len, (len as u64).saturating_add(256), 0)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        positions::write(steps(input), output, |writer, distance| {
            self.options.code.write(writer, distance)
        })
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        positions::read(input, output, |reader, before| {
            let distance = self.options.code.read(reader)?;
            let len = before.len() as u64;
            if distance <= len {
                return Ok(before[(len - distance) as usize]);
            }
            u8::try_from(distance - len - 1)
                .map_err(|_| reader.corrupt("a distance reaches before the start"))
        })
    }
}
