//! The same parse for a short input, which is mostly literals.
//!
//! A position fits in a byte, so the table to clear is half as large. All hashes are worked out first, in vectors, and a
//! literal then costs only a swap with its slot. The copies' sizes tell whether the stream would outgrow the input. If not,
//! the literals between them go out by fixed-size copies.

use codec::cpu::accelerated;

use crate::decode::WIDE;
use crate::format::{CONTROL_LEN, GROUP_ITEMS, MIN_MATCH, PREFIX_LEN, Variant};
use crate::match_finder::{SLOTS, hash, match_length};

pub(crate) const MAX_LEN: usize = u8::MAX as usize;

/// Bytes in which any fixed-size access from a position stays in bounds.
type Padded = [u8; MAX_LEN + 1 + 2 * WIDE];

#[derive(Clone, Copy, Default)]
struct Match {
    position: u8,
    length: u8,
    item: [u8; 2],
}

/// Writes the groups of `input` after the prefix of `stream`, and returns where they end, unless they outgrow either.
#[inline(never)]
pub(crate) fn write_groups(variant: Variant, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    accelerated(
        #[inline(always)]
        || match variant {
            Variant::Original => encode(Variant::Original, input, stream),
            Variant::A => encode(Variant::A, input, stream),
        },
    )
}

#[inline(always)]
fn encode(variant: Variant, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    let mut padded: Padded = [0; _];
    padded[..input.len()].copy_from_slice(input);
    let mut copies = [Match::default(); MAX_LEN / MIN_MATCH + 1];
    let (count, items) = parse(variant, &padded, input.len(), &mut copies);
    let len = items + count + CONTROL_LEN * items.div_ceil(GROUP_ITEMS);
    // Like the original, count a control word after a whole last group too.
    if PREFIX_LEN + len + CONTROL_LEN * usize::from(items.is_multiple_of(GROUP_ITEMS)) > input.len()
    {
        return None;
    }
    let groups = lay_out(&padded, &copies[..count], len);
    stream.get_mut(PREFIX_LEN..PREFIX_LEN + len)?.copy_from_slice(&groups[..len]);
    Some(PREFIX_LEN + len)
}

/// Lists the copies of the first `len` bytes, and returns their number and that of all items.
#[inline(always)]
fn parse(variant: Variant, input: &Padded, len: usize, copies: &mut [Match]) -> (usize, usize) {
    let searched = (len + 1).saturating_sub(variant.max_length()).min(MAX_LEN);
    let mut hashes = [0; MAX_LEN + 1];
    for (index, hashes) in
        hashes.as_chunks_mut::<WIDE>().0.iter_mut().enumerate().take(searched.div_ceil(WIDE))
    {
        let bytes = &input[index * WIDE..][..WIDE + 2];
        *hashes = core::array::from_fn(|at| hash(bytes[at], bytes[at + 1], bytes[at + 2]));
    }

    // Each holds one more than a position, or zero.
    let mut slots = [0u8; SLOTS];
    let longest = |at: usize| &input[at..at + variant.max_length()];
    let mut count = 0;
    let mut items = len;
    let mut position = 0;
    while position < searched {
        let slot = &mut slots[usize::from(hashes[position]) % SLOTS];
        let mut length = 1;
        if let Some(earlier) =
            usize::from(core::mem::replace(slot, position as u8 + 1)).checked_sub(1)
            && let found @ MIN_MATCH.. = match_length(longest(position), longest(earlier))
        {
            length = found;
            let item = variant.pack(position - earlier, length).to_le_bytes();
            copies[count] = Match { position: position as u8, length: length as u8, item };
            count += 1;
            items -= length - 1;
        }
        position += length;
    }
    (count, items)
}

/// The groups, which are `len` bytes long.
#[inline(always)]
fn lay_out(input: &Padded, mut copies: &[Match], len: usize) -> Padded {
    let mut groups = [0; _];
    let mut read = 0;
    let mut written = 0;
    while written < len {
        let control_at = written;
        let mut control = 0u16;
        let mut items = 0;
        written += CONTROL_LEN;
        loop {
            let stop = copies.first().map_or(usize::MAX, |copy| copy.position.into());
            let literals = (stop - read).min(GROUP_ITEMS - items);
            groups[usize::from(written as u8)..][..WIDE]
                .copy_from_slice(&input[usize::from(read as u8)..][..WIDE]);
            read += literals;
            written += literals;
            items += literals;
            if items < GROUP_ITEMS
                && let Some(copy) = copies.split_off_first()
            {
                groups[usize::from(written as u8)..][..2].copy_from_slice(&copy.item);
                control |= 1 << items;
                read += usize::from(copy.length);
                written += 2;
                items += 1;
            } else {
                break;
            }
        }
        groups[control_at..][..CONTROL_LEN].copy_from_slice(&control.to_le_bytes());
    }
    groups
}
