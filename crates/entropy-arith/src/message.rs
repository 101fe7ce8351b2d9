//! Whole messages under one model, through the range coder.
//!
//! A message ends after a known length, or at a symbol set aside for that: append that symbol
//! when encoding.

use alloc::vec::Vec;

use codec::{Ending, memory, varint};

use crate::models::{Fixed, read_counts, write_counts};
use crate::{Error, Model, Output, RangeDecoder, RangeEncoder, Result};

/// How the decoder knows where a message ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// After this many symbols.
    Length(usize),
    /// At this symbol, which is not returned.
    Symbol(usize),
}

fn append(
    mut model: impl Model,
    symbols: impl IntoIterator<Item = usize>,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut encoder = RangeEncoder::default();
    symbols.into_iter().try_for_each(|symbol| encoder.encode(&mut model, symbol, output))?;
    encoder.finish(output)
}

/// Codes `symbols` under `model`.
///
/// # Errors
/// [`Error::InvalidInput`] for a symbol of zero probability, and [`Error::OutOfMemory`].
pub fn encode(model: impl Model, symbols: impl IntoIterator<Item = usize>) -> Result<Vec<u8>> {
    Output::collect(usize::MAX, |output| append(model, symbols, output))
}

/// Decodes at most `limit` symbols, under a model in the state that the encoder's started in. The
/// caller says where the message ends, so whatever follows is left unread.
///
/// # Errors
/// [`Error::Truncated`], [`Error::Corrupt`], [`Error::OutputLimit`] and [`Error::OutOfMemory`].
pub fn decode(model: impl Model, input: &[u8], end: End, limit: usize) -> Result<Vec<usize>> {
    decode_first(model, input, end, limit).map(|(symbols, _)| symbols)
}

/// Like [`decode`], and also returns what follows the message.
///
/// # Errors
/// As for [`decode`].
pub fn decode_first(
    mut model: impl Model,
    input: &[u8],
    end: End,
    limit: usize,
) -> Result<(Vec<usize>, &[u8])> {
    let mut decoder = RangeDecoder::new(input, 0)?;
    let mut symbols = Vec::new();
    while end != End::Length(symbols.len()) {
        let symbol = decoder.decode(&mut model)?;
        let len = symbols.len();
        if end == End::Symbol(symbol) {
            break;
        } else if len == limit {
            return Err(Error::OutputLimit { limit: limit as u64 });
        }
        memory::push(&mut symbols, symbol)?;
    }
    Ok((symbols, &input[decoder.position()..]))
}

/// Codes `bytes` under the *exact* model: their own counts, which are sent first.
///
/// # Errors
/// [`Error::TooLarge`] from 4 GiB, and [`Error::OutOfMemory`].
pub fn encode_counted(bytes: &[u8]) -> Result<Vec<u8>> {
    let len = counted_len(bytes.len() as u64)?;
    let mut counts = [0; 256];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    Output::collect(usize::MAX, |output| {
        varint::write(output, len.into())?;
        if len == 0 {
            return Ok(());
        }
        write_counts(&counts, output)?;
        append(Fixed::new(&counts)?, bytes.iter().map(|&byte| byte.into()), output)
    })
}

/// Decodes what [`encode_counted`] wrote, to at most `limit` bytes.
///
/// # Errors
/// As for [`decode`], and [`Error::TooLarge`].
pub fn decode_counted(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    let (bytes, rest) = decode_first_counted(input, limit)?;
    Ending::Marked.check_rest(input, input.len() - rest.len()).map(|()| bytes)
}

/// Like [`decode_counted`], for a message that anything may follow, which it also returns.
///
/// # Errors
/// As for [`decode_counted`].
pub fn decode_first_counted(input: &[u8], limit: usize) -> Result<(Vec<u8>, &[u8])> {
    let mut position = 0;
    let bytes = Output::collect(limit, |output| {
        let len = counted_len(varint::read(input, &mut position)?)?;
        if output.check_room(len.into())? > 0 {
            let mut model = Fixed::new(&read_counts(input, &mut position, len)?)?;
            let mut decoder = RangeDecoder::new(input, position)?;
            (0..len).try_for_each(|_| output.push(decoder.decode(&mut model)? as u8))?;
            position = decoder.position();
        }
        Ok::<_, Error>(())
    })?;
    Ok((bytes, &input[position..]))
}

fn counted_len(len: u64) -> Result<u32> {
    len.try_into()
        .map_err(|_| Error::TooLarge { what: "the length in bytes", limit: u32::MAX.into() })
}
