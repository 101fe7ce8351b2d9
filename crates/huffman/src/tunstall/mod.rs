//! Tunstall's code (1967): words of varying length get codes of one length, so decoding is a
//! fixed-width copy for each code. The method uses 12-bit codes for words of up to 7 bytes.

mod dictionary;

use alloc::vec::Vec;

use bitio::{BitWriter, Lsb};
use codec::{cpu::accelerated, varint};
pub use dictionary::Dictionary;

use crate::{Codec, Error, Output, Result, header};

/// The width of a code. At eight bytes a word, the decoder's table is 32 KiB, and stays in cache.
const BITS: u32 = 12;
/// A word and its length share eight bytes.
const MAX_WORD: usize = 7;
const WEIGHT_WIDTH: u32 = 12;

codec::one_liners!(Tunstall);

fn weights(input: &[u8]) -> [u32; 256] {
    let counts = codec::histogram(input);
    let unit =
        counts.iter().fold(1, |most, &count| count.max(most)).div_ceil((1 << WEIGHT_WIDTH) - 2);
    counts.map(|count| count.div_ceil(unit) as u32)
}

/// The bytes that have a weight, and their dictionary.
fn dictionary(weights: &[u32; 256]) -> Result<(Vec<u8>, Dictionary)> {
    let (bytes, weights): (Vec<u8>, Vec<u32>) =
        (0..=255).zip(*weights).filter(|&(_, weight)| weight > 0).unzip();
    Ok((bytes, Dictionary::new(&weights, BITS, MAX_WORD)?))
}

/// Tunstall's variable-to-fixed code (1967) for bytes. It has no options.
///
/// ```
/// use huffman::{Codec, tunstall::Tunstall};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Tunstall::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tunstall;

impl Tunstall {
    /// The bytes of `input`, and the encoder's dictionary over their places in that list.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `input` is empty.
    pub fn dictionary(input: &[u8]) -> Result<(Vec<u8>, Dictionary)> {
        dictionary(&weights(input))
    }
}

impl Codec for Tunstall {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len / 2 + 1 + header::max_len(WEIGHT_WIDTH) + varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        varint::write(output, input.len() as u64)?;
        if input.is_empty() {
            return Ok(());
        }
        let weights = weights(input);
        header::write(&weights, WEIGHT_WIDTH, output)?;
        let (bytes, dictionary) = dictionary(&weights)?;
        let mut symbols = [0; 256];
        bytes.iter().enumerate().for_each(|(symbol, &byte)| symbols[usize::from(byte)] = symbol);
        let mut writer = BitWriter::<Lsb, _>::new(output);
        dictionary.parse(input.iter().map(|&byte| symbols[usize::from(byte)]), |code| {
            writer.write(code.into(), BITS)
        })?;
        writer.finish().map(drop)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        let truncated = Error::truncated(input.len());
        let len = output.check_room(varint::read(input, &mut at)?)?;
        if len == 0 {
            return Ok(at);
        }
        let (bytes, dictionary) = dictionary(&header::read(input, &mut at, WEIGHT_WIDTH)?)
            .map_err(|error| match error {
                Error::InvalidOption { .. } => Error::corrupt(at, "no byte has a weight"),
                other => other,
            })?;
        let mut words = [0u64; 1 << BITS];
        let mut count = 0;
        dictionary.for_each_word(|word| {
            words[count] =
                word.iter().rev().fold(0, |packed, &symbol| packed << 8 | u64::from(bytes[symbol]))
                    | (word.len() as u64) << 56;
            count += 1;
        });
        let coded = &input[at..];
        if len / MAX_WORD > coded.len() {
            return Err(truncated);
        }
        let plain = output.claim(len)?;
        let word_of = |codes: u64| words[codes as usize % (1 << BITS)];
        let (mut filled, mut index, mut highest) = accelerated(
            #[inline(always)]
            || {
                let mut codes = coded;
                let mut room = &mut *plain;
                let mut highest = 0;
                // Four codes from one load. Each store is whole, and the next overwrites its excess.
                while let Some(four) = codes.first_chunk()
                    && let Some(slots) = room.first_chunk_mut::<32>()
                {
                    let four = u64::from_le_bytes(*four);
                    let mut end = 0;
                    for at in 0..4 {
                        let word = word_of(four >> (at * BITS));
                        slots[end..end + 8].copy_from_slice(&word.to_le_bytes());
                        end += (word >> 56) as usize & MAX_WORD;
                        highest |= word.wrapping_sub(1);
                    }
                    codes = &codes[6..];
                    room = &mut room[end..];
                }
                (len - room.len(), (coded.len() - codes.len()) / 3 * 2, highest)
            },
        );
        while filled < len && highest >> 63 == 0 {
            let pair =
                coded.get(index + index / 2..).and_then(<[u8]>::first_chunk).ok_or(truncated)?;
            let word = word_of(u64::from(u16::from_le_bytes(*pair) >> (index % 2 * 4)));
            let size = ((word >> 56) as usize).min(len - filled);
            plain[filled..filled + size].copy_from_slice(&word.to_le_bytes()[..size]);
            filled += size;
            index += 1;
            highest = word.wrapping_sub(1);
        }
        // An unused code's entry is zero, and only that turns negative.
        if highest >> 63 == 0 {
            Ok(at + index + index.div_ceil(2))
        } else {
            Err(Error::corrupt(at + index + index / 2, "a code has no word"))
        }
    }
}
