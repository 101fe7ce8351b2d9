//! The greedy parse of the paper, byte for byte.
//!
//! At each item the hash table gives one candidate. If it is within 4095 bytes and matches three or more,
//! the item is a copy, and otherwise a literal. A stream that outgrows its input is stored. Far from the
//! ends of both buffers, a group is written with no test of either.

use codec::cpu::accelerated;

use crate::format::{
    CODED_PREFIX, CONTROL_LEN, GROUP_ITEMS, MAX_GROUP_LEN, MAX_GROUP_SPAN, PREFIX_LEN,
    STORED_PREFIX, Variant,
};
use crate::match_finder::{HORIZON, MatchFinder};
use crate::{Output, Result, fast, packet};

/// How far a stream's encoding has come, at a border between groups.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub(crate) read: usize,
    pub(crate) written: usize,
}

impl Cursor {
    pub(crate) const START: Self = Self { read: 0, written: PREFIX_LEN };
}

pub(crate) fn encode(variant: Variant, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    let start = output.len();
    let stream = &mut output.window(input.len() + PREFIX_LEN)?[start..];
    let len = if input.len() <= packet::MAX_LEN {
        seal(packet::write_groups(variant, input, stream), input, stream)
    } else {
        encode_long(variant, input, stream)
    };
    output.set_len(start + len.ok_or(output.limit_error())?);
    Ok(())
}

/// Like [`encode`], with a parse of our own.
pub(crate) fn encode_fast(variant: Variant, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    if input.len() < fast::MIN_LEN {
        return encode(variant, input, output);
    }
    let start = output.len();
    let stream = &mut output.window(input.len() + PREFIX_LEN)?[start..];
    let len = seal(fast::write_groups(variant, input, stream), input, stream);
    output.set_len(start + len.ok_or(output.limit_error())?);
    Ok(())
}

// Inlined, its table would be on the stack of callers that only decode.
#[inline(never)]
fn encode_long(variant: Variant, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    finish(variant, &mut { MatchFinder::EMPTY }, input, stream, Cursor::START)
}

/// Completes `stream` from `cursor` on, and returns its length if it fits.
pub(crate) fn finish(
    variant: Variant,
    finder: &mut MatchFinder,
    input: &[u8],
    stream: &mut [u8],
    cursor: Cursor,
) -> Option<usize> {
    let coded_len = accelerated(
        #[inline(always)]
        || match variant {
            Variant::Original => write_groups(Variant::Original, finder, input, stream, cursor),
            Variant::A => write_groups(Variant::A, finder, input, stream, cursor),
        },
    );
    seal(coded_len, input, stream)
}

/// Writes the prefix of a stream whose groups are done, or stores the input if they did not fit. Returns the length.
fn seal(coded_len: Option<usize>, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    let (prefix, body) = stream.split_first_chunk_mut()?;
    *prefix = if coded_len.is_some() { CODED_PREFIX } else { STORED_PREFIX };
    coded_len.or_else(|| {
        body.get_mut(..input.len())?.copy_from_slice(input);
        Some(PREFIX_LEN + input.len())
    })
}

/// Returns `None` once the stream outgrows the input or its buffer.
#[inline(always)]
fn write_groups(
    variant: Variant,
    finder: &mut MatchFinder,
    input: &[u8],
    stream: &mut [u8],
    Cursor { mut read, mut written }: Cursor,
) -> Option<usize> {
    let mut forget_at = HORIZON;
    // Like the original, count the next control word before knowing whether it is needed.
    while written + CONTROL_LEN <= input.len() {
        if read == input.len() {
            return Some(written);
        }
        if read >= forget_at {
            finder.forget_distant(read);
            forget_at = read + HORIZON;
        }
        let room = stream.get_mut(written..)?;
        if let Some(group) = room.first_chunk_mut()
            && input.len() - read >= MAX_GROUP_SPAN
        {
            written += write_group::<false>(variant, finder, input, &mut read, group).0;
            continue;
        }
        let mut group = [0; MAX_GROUP_LEN];
        let (len, items) = write_group::<true>(variant, finder, input, &mut read, &mut group);
        room.get_mut(..len)?.copy_from_slice(&group[..len]);
        written += len;
        if items < GROUP_ITEMS {
            return (written <= input.len()).then_some(written);
        }
    }
    None
}

/// Writes one group, and returns its length and its number of items.
#[inline(always)]
fn write_group<const NEAR_END: bool>(
    variant: Variant,
    finder: &mut MatchFinder,
    input: &[u8],
    read: &mut usize,
    group: &mut [u8; MAX_GROUP_LEN],
) -> (usize, usize) {
    let mut control = 0u16;
    let mut len = CONTROL_LEN;
    let mut items = 0;
    while items < GROUP_ITEMS && !(NEAR_END && *read == input.len()) {
        let searchable = !NEAR_END || input.len() - *read >= variant.max_length();
        match searchable.then(|| finder.probe(variant, input, *read)) {
            Some(found) if found.matches => {
                let item = variant.pack(found.distance, found.length);
                group[len..len + 2].copy_from_slice(&item.to_le_bytes());
                control |= 1 << items;
                len += 2;
                *read += found.length;
            }
            _ => {
                group[len] = input[*read];
                len += 1;
                *read += 1;
            }
        }
        items += 1;
    }
    group[..CONTROL_LEN].copy_from_slice(&control.to_le_bytes());
    (len, items)
}
