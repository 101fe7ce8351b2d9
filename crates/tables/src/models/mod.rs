//! Adaptive models for the cells of a table, and for the numbers in a log.
//!
//! Each gives two parts. The *stream* is arithmetic-coded, and has all that the model predicts. The *text* is what is left,
//! such as names and free-form cells, and is for a general compressor, which can pool it with other text. Neither part has
//! a checksum. The designs are our own.

mod columns;
mod numbers;
mod tuning;

use alloc::vec::Vec;

use crate::table::{Shape, Table};
use crate::{Error, Output, Result};

/// What a model makes of its input. A decoder needs both parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    /// The arithmetic-coded values.
    pub stream: Vec<u8>,
    /// What is left for a general compressor. It is never longer than the input.
    pub text: Vec<u8>,
}

/// Codes `bytes` as a table of this `shape`. It gives `None` if they are too far from having it.
///
/// The encoder searches for the earlier columns that predict each column best. That takes about as long as block sorting
/// takes for `budget` bytes of text, at most. Pass `u64::MAX` for the whole search.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn encode_table(bytes: &[u8], shape: &Shape, budget: u64) -> Result<Option<Parts>> {
    let Some(mut table) = Table::split(bytes, shape)? else { return Ok(None) };
    let schema = Output::collect_if_fits(bytes.len(), |output| table.write_schema(output))?;
    let Some(mut text) = schema else { return Ok(None) };
    text.shrink_to_fit();
    let stream = Output::collect(usize::MAX, |output| columns::encode(&mut table, budget, output))?;
    Ok(Some(Parts { stream, text }))
}

/// Undoes [`encode_table`], for a table of `len` bytes. It takes the `text`, so as to free it early.
///
/// # Errors
/// [`Error::Truncated`], [`Error::Corrupt`], [`Error::OutOfMemory`], and those of `output`.
pub fn decode_table(
    stream: &[u8],
    text: Vec<u8>,
    len: usize,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut table = Table::read_schema(&text, &mut 0, len)?;
    drop(text);
    columns::decode(stream, &mut table)?;
    table.join(output)
}

/// Codes the numbers and hexadecimal identifiers in any text, each in the light of the words around it.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn encode_log(bytes: &[u8]) -> Result<Parts> {
    let mut text = Vec::new();
    crate::numbers::skeleton(bytes, &mut text)?;
    text.shrink_to_fit();
    let stream = Output::collect(usize::MAX, |output| numbers::encode(bytes, text.len(), output))?;
    Ok(Parts { stream, text })
}

/// Undoes [`encode_log`].
///
/// # Errors
/// As for [`decode_table`].
pub fn decode_log(stream: &[u8], text: &[u8], output: &mut Output<'_>) -> Result<()> {
    numbers::decode(stream, text, output)
}

/// Checks that a decoder which took `len` bytes of `stream` left none.
fn check_spent(stream: &[u8], len: usize) -> Result<()> {
    if len == stream.len() {
        Ok(())
    } else {
        Err(Error::corrupt(len, "a stream outlasts its data"))
    }
}

/// The length of a magnitude in bits.
#[inline(always)]
fn class_of(number: i64) -> u32 {
    u64::BITS - number.unsigned_abs().leading_zeros()
}

/// The slot of `context` in a table of `len` entries, which is a power of two.
#[inline(always)]
fn slot_of(context: u64, len: usize) -> usize {
    (mixing::additive::join(context, 0) as usize) & (len - 1)
}
