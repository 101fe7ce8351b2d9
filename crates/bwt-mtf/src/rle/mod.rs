//! Run lengths over bytes, made for what follows a BWT and move-to-front, where most runs are of
//! zeros.
//!
//! The bytes 0 and 1 are the digits of a run of zeros in bijective base 2, lowest first, as
//! Wheeler proposed. Other bytes move up by one. Byte 255 escapes a varint: 0 or 1 for the bytes
//! 254 and 255, or else a count of repeats of the last byte, for long runs of anything.

mod fast;

use codec::varint;

use crate::{Codec, Error, Output, Result};

/// Introduces the two highest bytes and long runs. After move-to-front it is the rarest rank.
const ESCAPE: u8 = 255;
const MIN_REPEATS: usize = 8;
/// The most bytes that one run may stand for, which bounds the expansion.
const MAX_RUN: usize = 1 << 16;

/// Each run's symbol and length.
#[inline]
pub fn runs<T: PartialEq>(input: &[T]) -> impl Iterator<Item = (&T, usize)> {
    input.chunk_by(|a, b| a == b).map(|run| (&run[0], run.len()))
}

#[inline(always)]
fn write_literal(byte: u8, output: &mut Output<'_>) -> Result<()> {
    if byte < ESCAPE - 1 { output.push(byte + 1) } else { output.extend(&[ESCAPE, byte & 1]) }
}

#[inline(always)]
fn write_run(byte: u8, len: usize, output: &mut Output<'_>) -> Result<()> {
    let mut repeats = if byte == 0 {
        // What the digits leave over is whole repeats.
        let head = (len - 1) % MAX_RUN + 1;
        let mut digits = head + 1;
        while digits > 1 {
            output.push(digits as u8 & 1)?;
            digits >>= 1;
        }
        len - head
    } else {
        write_literal(byte, output)?;
        len - 1
    };
    while repeats >= MIN_REPEATS {
        output.push(ESCAPE)?;
        varint::write(output, repeats.min(MAX_RUN) as u64)?;
        repeats = repeats.saturating_sub(MAX_RUN);
    }
    (0..repeats).try_for_each(|_| write_literal(byte, output))
}

codec::one_liners!(Rle);

/// Run lengths of bytes, with Wheeler's code for runs of zeros, as in bzip2. It has no options.
///
/// ```
/// use bwt_mtf::{Codec, rle::Rle};
///
/// let plain = [0; 1000];
/// let mut codec = Rle::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < 16);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), bwt_mtf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rle;

impl Codec for Rle {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(2)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut rest = input;
        loop {
            fast::encode(&mut rest, output)?;
            let Some((&byte, after)) = rest.split_first() else { return Ok(()) };
            let len = 1 + fast::run_len(after, byte);
            write_run(byte, len, output)?;
            rest = &rest[len..];
        }
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let mut at = 0;
        let mut weight = 1;
        loop {
            at += fast::decode(&input[at..], &mut weight, output)?;
            let Some(&byte) = input.get(at) else { return Ok(()) };
            at += 1;
            if byte < 2 {
                if weight > MAX_RUN {
                    return Err(Error::corrupt(at - 1, "a run is too long"));
                }
                output.claim(weight << byte)?.fill(0);
                weight *= 2;
                continue;
            }
            weight = 1;
            if byte < ESCAPE {
                output.push(byte - 1)?;
                continue;
            }
            match (varint::read(input, &mut at)?, output.written().last()) {
                (low @ 0..2, _) => output.push(ESCAPE - 1 + low as u8)?,
                (count, Some(&last)) if count <= MAX_RUN as u64 => {
                    output.claim(count as usize)?.fill(last);
                }
                _ => {
                    return Err(Error::corrupt(
                        at,
                        "a repeat is too long, or has nothing to repeat",
                    ));
                }
            }
        }
    }
}
