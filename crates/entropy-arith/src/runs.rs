//! Bits as the lengths of their runs, with one adaptive model for runs of zeros and one for ones.

use alloc::vec::Vec;

use codec::Ending;

use crate::models::IntegerModel;
use crate::{Error, Output, RangeDecoder, RangeEncoder, Result};

/// Codes `bits`. Runs alternate from zeros, so the first may be empty; any other empty one ends
/// the message.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn encode(bits: &[bool]) -> Result<Vec<u8>> {
    let mut encoder = RangeEncoder::default();
    let mut models = <[IntegerModel; 2]>::default();
    let empty_first = (bits.first() != Some(&false)).then_some(0);
    let lengths = bits.chunk_by(|a, b| a == b).map(|run| run.len() as u64);
    Output::collect(usize::MAX, |output| {
        for (index, length) in empty_first.into_iter().chain(lengths).chain([0]).enumerate() {
            models[index % 2].encode(&mut encoder, length, output)?;
        }
        encoder.finish(output)
    })
}

/// Decodes at most `limit` bits.
///
/// # Errors
/// [`Error::Truncated`], [`Error::Corrupt`], [`Error::OutputLimit`] and [`Error::OutOfMemory`].
pub fn decode(input: &[u8], limit: usize) -> Result<Vec<bool>> {
    let (bits, rest) = decode_first(input, limit)?;
    Ending::Marked.check_rest(input, input.len() - rest.len()).map(|()| bits)
}

/// Like [`decode`], for a stream that anything may follow, which it also returns.
///
/// # Errors
/// As for [`decode`].
pub fn decode_first(input: &[u8], limit: usize) -> Result<(Vec<bool>, &[u8])> {
    let mut decoder = RangeDecoder::new(input, 0)?;
    let mut models = <[IntegerModel; 2]>::default();
    let mut bits = Vec::new();
    for index in 0usize.. {
        let length = models[index % 2].decode(&mut decoder)?;
        if length == 0 && index > 0 {
            break;
        } else if length > (limit - bits.len()) as u64 {
            return Err(Error::OutputLimit { limit: limit as u64 });
        }
        codec::memory::grow(&mut bits, length as usize)?;
        bits.resize(bits.len() + length as usize, index % 2 == 1);
    }
    Ok((bits, &input[decoder.position()..]))
}
