//! Move-to-front over bytes: each becomes its rank in a list, from 0, and moves to the front.

pub use block_sort::ByteList;

use crate::{Codec, Output, Result};

codec::one_liners!(Mtf);

/// Move-to-front ranks of bytes (Ryabko, 1980; Bentley and others, 1986). It has no options.
///
/// ```
/// use bwt_mtf::{Codec, mtf::Mtf};
///
/// let plain = [2, 2, 0, 2];
/// let mut codec = Mtf::default();
/// let coded = codec.compress(&plain)?;
/// assert_eq!(coded, [2, 0, 1, 1]);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mtf;

impl Codec for Mtf {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.append(input).map(|copy| ByteList::default().to_ranks(copy))
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        output.append(input).map(|copy| ByteList::default().to_bytes(copy))
    }
}
