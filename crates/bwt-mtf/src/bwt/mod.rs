//! The transform of Burrows and Wheeler, "A Block-sorting Lossless Data Compression Algorithm"
//! (1994).
//!
//! The codec uses the suffix form: it sorts the text's suffixes, the empty one first, and sends
//! the byte before each, leaving out the row of the whole text. That row's number goes in the
//! header, with those of some more suffixes, so the inverse can follow several chains at once.

mod inverse;
#[cfg(feature = "libsais")]
mod kernel;

use alloc::{vec, vec::Vec};

use block_sort::parts::check_len;
pub use block_sort::rotations;
use byte_filters::{repeats::Repeats, x86};
use codec::{parallel::Threads, varint};

use crate::{Codec, Error, Output, Result};

/// The chains that the inverse follows at once: enough misses to keep the memory system busy.
const MAX_CHAINS: usize = 32;

/// The header's first field is the text's length above these flags.
const FLAG_BITS: u32 = 2;
const HAS_CALLS: u64 = 1;
const HAS_REPEATS: u64 = 2;

/// The distance between the suffixes whose rows are stored.
fn chain_len(len: usize) -> usize {
    /// Shorter chains would cost more in the header than they save in a text that fits the cache.
    const MIN_CHAIN_LEN: usize = 1 << 14;

    len.div_ceil(MAX_CHAINS).next_power_of_two().max(MIN_CHAIN_LEN)
}

/// Turns `text` into the last column, and fills `rows` with the row of every `stride`th suffix.
#[cfg(any(test, not(feature = "libsais")))]
fn forward(text: &mut [u8], stride: usize, rows: &mut [u32], threads: Threads) -> Result<()> {
    use block_sort::parts::{Marks, preceding_bytes};

    preceding_bytes(text, Marks { first: 0, stride_bits: stride.ilog2(), ranks: rows }, threads)?;
    // The empty suffix sorts first, and the byte before it is in the row of the whole text.
    rows.iter_mut().for_each(|row| *row += 1);
    text[..rows[0] as usize].rotate_right(1);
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
    /// Where it pays, remove long repeats, and turn the distances in x86 calls into addresses.
    #[default]
    Auto,
    /// Nothing.
    None,
}

/// The Burrows-Wheeler transform (1994) of a whole buffer. Each direction takes four bytes of
/// memory for each byte of text, and encoding up to two more where the text is close to noise.
///
/// ```
/// use bwt_mtf::{Codec, bwt::Bwt};
///
/// let plain = *b"banana";
/// let mut codec = Bwt::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.ends_with(b"annbaa"));
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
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

    /// Like [`encode`](Codec::encode), but it drops `source` before it sorts, which is when it takes the most memory.
    ///
    /// # Errors
    /// As for [`encode`](Codec::encode).
    pub fn encode_owned(&self, source: impl AsRef<[u8]>, output: &mut Output<'_>) -> Result<()> {
        let input = source.as_ref();
        check_len(input.len() as u64)?;
        let filters = self.filter == Filter::Auto;
        let repeats = if filters { Repeats::find(input)? } else { Repeats::none(input.len()) };
        let len = repeats.kept_len();
        let flags_at = output.len();
        varint::write(output, (input.len() as u64) << FLAG_BITS)?;
        if len < input.len() {
            output.written_mut()[flags_at] |= HAS_REPEATS as u8;
            repeats.write(output)?;
        }
        if input.is_empty() {
            return Ok(());
        }
        let stride = chain_len(len);
        let mut rows = vec![0; len.div_ceil(stride)];
        // Everything happens in the output, which saves a copy of the text.
        let (header, text) = output.claim(4 * rows.len() + len)?.split_at_mut(4 * rows.len());
        repeats.remove(input, &mut Output::fixed(text))?;
        drop(source);
        let has_calls = filters && x86::pays(text);
        if has_calls {
            x86::convert(text);
        }
        transform(text, stride, &mut rows, self.threads)?;
        header
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(rows)
            .for_each(|(bytes, row)| *bytes = row.to_le_bytes());
        if has_calls {
            output.written_mut()[flags_at] |= HAS_CALLS as u8;
        }
        Ok(())
    }
}

impl Codec for Bwt {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(4 * MAX_CHAINS + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encode_owned(input, output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let field = varint::read(input, &mut at)?;
        check_len(field >> FLAG_BITS)?;
        let whole_len = output.check_room(field >> FLAG_BITS)?;
        let repeats = match field & HAS_REPEATS {
            0 => Repeats::none(whole_len),
            _ => Repeats::read(input, &mut at, whole_len)?,
        };
        let len = repeats.kept_len();
        let stride = chain_len(len);
        let truncated = Error::truncated(input.len());
        let (header, rest) =
            input[at..].split_at_checked(4 * len.div_ceil(stride)).ok_or(truncated)?;
        let last = rest.get(..len).ok_or(truncated)?;
        let rows: Vec<_> =
            header.as_chunks().0.iter().map(|&row| u32::from_le_bytes(row)).collect();
        let whole = output.claim(whole_len)?;
        let text = &mut whole[whole_len - len..];
        inverse::invert(last, &rows, stride, self.threads, text)
            .map_err(|error| error.shifted(at as u64))?;
        if field & HAS_CALLS != 0 {
            x86::restore(text);
        }
        repeats.restore(whole)?;
        Ok(at + header.len() + len)
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
