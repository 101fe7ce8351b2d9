//! The members of BGZF, from section 4.1 of the SAM specification.

use super::Header;
use crate::{Level, Output, Result};

/// The most plain bytes in a member, as in htslib. Even if they are all stored, the member stays within 64 KiB.
pub(crate) const MAX_PLAIN_LEN: usize = 0xFF00;
/// The name and length of the one extra subfield, which holds the member's size less one.
const SIZE_FIELD: [u8; 4] = *b"BC\x02\0";
/// A member's header and trailer.
const FRAMING_LEN: usize = 26;
/// A last block with the fixed code and no tokens.
const EMPTY_STREAM: [u8; 2] = [3, 0];
/// What a short file takes beside its blocks.
pub(crate) const MAX_OVERHEAD: usize = 2 * FRAMING_LEN + EMPTY_STREAM.len();

/// Writes `coded`, the whole DEFLATE stream of `plain`, as a member.
pub(crate) fn write_member(plain: &[u8], coded: &[u8], output: &mut Output<'_>) -> Result<()> {
    let size = u16::try_from(FRAMING_LEN + coded.len() - 1).expect("no block exceeds a stored one");
    let extra = [&SIZE_FIELD[..], &size.to_le_bytes()].concat();
    // Readers compare the last member byte for byte, so the header gives no hint of the level.
    Header { extra: Some(extra), ..Header::default() }.write(Level::default(), output)?;
    output.extend(coded)?;
    output.extend(&crc32fast::hash(plain).to_le_bytes())?;
    output.extend(&(plain.len() as u32).to_le_bytes())
}

/// Writes the empty member by which a reader knows that the file is whole.
pub(crate) fn write_end(output: &mut Output<'_>) -> Result<()> {
    write_member(&[], &EMPTY_STREAM, output)
}
