//! The transform of Burrows and Wheeler, "A Block-sorting Lossless Data Compression Algorithm"
//! (1994).
//!
//! The codec uses the suffix form: it sorts the text's suffixes, the empty one first, and sends
//! the byte before each, leaving out the row of the whole text. That row's number goes in the
//! header, with those of some more suffixes, so the inverse can follow several chains at once.

mod inverse;
#[cfg(feature = "libsais")]
mod kernel;
pub mod rotations;
mod x86;

use alloc::{vec, vec::Vec};

use codec::{parallel::Threads, varint};

use crate::suffix_array::check_len;
use crate::{Codec, Error, Output, Result};

const MAX_CHAINS: usize = 32;

/// The distance between the suffixes whose rows are stored.
fn chain_len(len: usize) -> usize {
    len.div_ceil(MAX_CHAINS).next_power_of_two().max(1 << 16)
}

/// Fills `last` with the last column, and `rows` with the row of every `stride`th suffix.
#[cfg(any(test, not(feature = "libsais")))]
fn forward(text: &[u8], stride: usize, last: &mut [u8], rows: &mut [u32]) -> Result<()> {
    last[0] = text[text.len() - 1];
    let mut filled = 1;
    for (row, start) in (1..).zip(crate::suffix_array(text)?) {
        let start = start as usize;
        if start & (stride - 1) == 0 {
            rows[start / stride] = row;
        }
        if start > 0 {
            last[filled] = text[start - 1];
            filled += 1;
        }
    }
    Ok(())
}

#[cfg(not(feature = "libsais"))]
use self::forward as transform;
#[cfg(feature = "libsais")]
use kernel::forward as transform;

codec::one_liners!(Bwt);

/// What the encoder may do to a text before sorting it. The stream records what was done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Turn the distances in x86 calls into addresses, if the text looks like such code. That takes
    /// a copy of the text.
    #[default]
    Auto,
    /// Nothing.
    None,
}

/// The codec. Each direction takes four bytes of memory for each byte of text.
#[derive(Clone, Debug, Default)]
pub struct Bwt {
    filter: Filter,
    threads: Threads,
}

impl Bwt {
    /// A codec with the given filter.
    pub const fn new(filter: Filter) -> Self {
        Self { filter, threads: Threads::ONE }
    }
}

impl Codec for Bwt {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(4 * MAX_CHAINS + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        check_len(input.len() as u64)?;
        let mut filtered = Vec::new();
        if self.filter == Filter::Auto && x86::pays(input) {
            codec::memory::reserve(&mut filtered, input.len())?;
            filtered.extend_from_slice(input);
            x86::apply(&mut filtered);
        }
        varint::write(output, (input.len() as u64) << 1 | u64::from(!filtered.is_empty()))?;
        let input = if filtered.is_empty() { input } else { &filtered };
        if input.is_empty() {
            return Ok(());
        }
        let stride = chain_len(input.len());
        let mut rows = vec![0; input.len().div_ceil(stride)];
        let (header, last) =
            output.claim(4 * rows.len() + input.len())?.split_at_mut(4 * rows.len());
        transform(input, stride, last, &mut rows)?;
        header
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(rows)
            .for_each(|(bytes, row)| *bytes = row.to_le_bytes());
        Ok(())
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut at = 0;
        let field = varint::read(input, &mut at)?;
        let (len, is_filtered) = (field >> 1, field & 1 == 1);
        check_len(len)?;
        let len = output.check_room(len)?;
        let (stride, truncated) = (chain_len(len), Error::truncated(input.len()));
        let (header, last) =
            input[at..].split_at_checked(4 * len.div_ceil(stride)).ok_or(truncated)?;
        if last.len() < len {
            return Err(truncated);
        } else if last.len() > len {
            return Err(Error::corrupt(at + header.len() + len, "data follows the transform"));
        }
        let rows: Vec<_> =
            header.as_chunks().0.iter().map(|&row| u32::from_le_bytes(row)).collect();
        inverse::invert(last, &rows, stride, self.threads, output.claim(len)?)
            .map_err(|error| error.shifted(at as u64))?;
        if is_filtered {
            x86::undo(output.written_mut());
        }
        Ok(())
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
