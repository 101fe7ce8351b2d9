//! The scheme of Bentley, Sleator, Tarjan and Wei, "A Locally Adaptive Data Compression Scheme"
//! (1986), over bytes. The list starts empty; a new byte is sent as the position after the last,
//! and then spelled out.

use block_sort::parts::SplitList;
use intcodes::Code;

pub use crate::positions::Options;
use crate::{Codec, Output, Result, positions};

/// Each byte's position in the list, from 1, with the byte itself if it is new.
pub fn steps(input: &[u8]) -> impl ExactSizeIterator<Item = (u64, Option<u8>)> {
    // In a list of all bytes, those seen so far are always the first.
    let mut list = SplitList::default();
    let mut known = 0;
    input.iter().map(move |&byte| match u64::from(list.rank_of(byte)) {
        rank if rank < known => (rank + 1, None),
        _ => {
            known += 1;
            (known, Some(byte))
        }
    })
}

codec::one_liners!(Bstw);

/// Move-to-front positions in an integer code (Bentley, Sleator, Tarjan and Wei, 1986).
///
/// ```
/// use bwt_mtf::{Codec, bstw::Bstw};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Bstw::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bstw {
    options: Options,
}

impl Bstw {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for Bstw {
    fn compress_bound(&self, len: usize) -> usize {
        self.options.bound(len, 256, 8)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        positions::write(steps(input), output, |writer, (position, new)| {
            self.options.code.write(writer, position)?;
            new.map_or(Ok(()), |byte| writer.write(byte.into(), 8))
        })
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut list = SplitList::default();
        let mut known = 0;
        positions::read(input, output, |reader, _| {
            let position = self.options.code.read(reader)?;
            if position <= known {
                return Ok(list.byte_at((position - 1) as u8));
            }
            let byte = reader.read(8)? as u8;
            known += 1;
            let is_new = position == known && u64::from(list.rank_of(byte)) + 1 >= known;
            if is_new { Ok(byte) } else { Err(reader.corrupt("a position is beyond the list")) }
        })
    }
}
