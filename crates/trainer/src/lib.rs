#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod cover;

use alloc::vec::Vec;

use codec::{Codec, memory};
pub use codec::{Error, Result};
use cover::Strings;
use lz_huffman::{Dictionary, LzHuffman};

/// The lengths of piece that are tried. Short ones waste less, and long ones give longer copies.
const PIECE_LENS: [usize; 3] = [64, 256, 1024];
/// One sample in so many is kept out of the text. Those choose among the tries, and the codes are fitted to them.
const HELD_OUT_SHARE: usize = 8;
/// A longer sample counts as several. Only the start of a long input gains from a dictionary.
const MAX_SAMPLE_LEN: usize = 16 << 10;
/// Of more bytes than this for each of the dictionary, an even share of the samples is used.
const MAX_BYTES_PER_BYTE: usize = 256;
/// A shorter dictionary would be mostly codes.
const MIN_LEN: usize = 1 << 10;

/// A dictionary of at most `len` bytes for messages like `samples`. The same samples always give the same bytes.
///
/// Samples of a hundred times `len` in all are plenty. With too few, the dictionary comes out shorter.
///
/// # Errors
/// [`Error::InvalidOption`] if `len` is not from 1 KiB to 1 GiB, or if the samples have no strings in common; and
/// [`Error::OutOfMemory`].
pub fn train(samples: &[impl AsRef<[u8]>], len: usize) -> Result<Vec<u8>> {
    if !(MIN_LEN..=lz_huffman::MAX_LEN).contains(&len) {
        return Err(Error::invalid_option("dictionary size", "1 KiB to 1 GiB"));
    }
    let all = samples.iter().flat_map(|sample| sample.as_ref().chunks(MAX_SAMPLE_LEN));
    let all = all.filter(|sample| sample.len() >= cover::STRING_LEN);
    let total: usize = all.clone().map(<[u8]>::len).sum();
    let used = memory::collect(
        all.step_by(total.div_ceil(len.saturating_mul(MAX_BYTES_PER_BYTE)).max(1)),
    )?;
    let share = |is_held_out: bool| {
        let numbered = used
            .iter()
            .zip(1..)
            .filter(|(_, number)| (number % HELD_OUT_SHARE == 0) == is_held_out);
        memory::collect(numbered.map(|(&sample, _)| sample))
    };
    let sources = share(false)?;
    let held_out = if used.len() < HELD_OUT_SHARE { share(false)? } else { share(true)? };

    let mut best = (usize::MAX, Vec::new());
    for piece_len in PIECE_LENS {
        let text =
            Strings::count(&sources)?.cover(&sources, len - Dictionary::CODES_LEN, piece_len)?;
        if text.is_empty() {
            return Err(Error::invalid_option("samples", "several that have strings in common"));
        }
        let bytes = Dictionary::with_codes(&text, held_out.iter().copied())?;
        let mut codec = LzHuffman::default().with_dictionary(Dictionary::new(&bytes)?);
        let size = held_out
            .iter()
            .map(|sample| Ok(codec.compress(sample)?.len()))
            .sum::<Result<usize>>()?;
        best = core::cmp::min_by_key(best, (size, bytes), |&(size, _)| size);
    }
    Ok(best.1)
}
