//! The members of a tar archive. Their borders are only a hint: each is still judged by its content.

use core::ops::Range;

const HEADER_LEN: usize = 512;
const MAGIC: &[u8] = b"ustar";
const MAGIC_AT: usize = 257;
const SIZE: Range<usize> = 124..136;
/// A smaller member is not worth a region of its own, and is taken together with its neighbours.
pub(super) const MIN_MEMBER_LEN: usize = 16 << 10;

/// The size of the member whose header `bytes` start with.
fn member_len(bytes: &[u8]) -> Option<usize> {
    let header = bytes.get(..HEADER_LEN).filter(|header| header[MAGIC_AT..].starts_with(MAGIC))?;
    let digits =
        header[SIZE].trim_ascii_start().iter().take_while(|byte| (b'0'..=b'7').contains(byte));
    // In 64 bits, so that every platform finds the same headers.
    let len = digits.fold(0u64, |len, digit| 8 * len + u64::from(digit - b'0'));
    Some(len.min(crate::MAX_LEN as u64) as usize)
}

/// The next header from `at` on, which may be at any offset.
fn find_header(bytes: &[u8], at: usize) -> Option<usize> {
    let mut from = at.checked_add(MAGIC_AT)?;
    loop {
        let start = super::find_signature(bytes, from, MAGIC)? - MAGIC_AT;
        if member_len(&bytes[start..]).is_some() {
            return Some(start);
        }
        from = start + MAGIC_AT + 1;
    }
}

/// Where the next header is in `bytes`.
pub(crate) fn next_member(bytes: &[u8]) -> Option<usize> {
    find_header(bytes, 0)
}

/// Ranges that cover `range`: each large member, and what lies between them.
pub(super) fn pieces(block: &[u8], range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let bytes = &block[..range.end];
    let mut at = range.start;
    let mut is_first = true;
    let borders = core::iter::from_fn(move || {
        loop {
            let header = find_header(bytes, at)?;
            let start = header + HEADER_LEN;
            at = start.saturating_add(member_len(&bytes[header..])?).min(bytes.len());
            // The range may start inside a member.
            let first = if core::mem::take(&mut is_first) && header - range.start >= MIN_MEMBER_LEN
            {
                header
            } else {
                range.start
            };
            if at - start >= MIN_MEMBER_LEN {
                return Some([first, start, at]);
            } else if first == header {
                return Some([first; 3]);
            }
        }
    });
    let mut start = range.start;
    let ends = borders.flatten().chain([bytes.len()]);
    ends.map(move |end| {
        let piece = start..end;
        start = start.max(end);
        piece
    })
    .filter(|piece| !piece.is_empty())
}
