//! A sequence of small independent streams, encoded four at a time.
//!
//! Within one stream each item waits for the last, and whether it is a copy is close to a coin
//! toss. Four streams in one loop with no such branch keep the processor busy instead.

use core::array;
use core::hint::select_unpredictable;

use codec::cpu::accelerated;

use crate::encode::{self, Cursor};
use crate::format::{CONTROL_LEN, GROUP_ITEMS, MAX_GROUP_LEN, MAX_GROUP_SPAN, PREFIX_LEN, Variant};
use crate::match_finder::{HORIZON, MatchFinder};
use crate::{Error, Output, Result, decode};

pub(crate) const MIN_SIZE: usize = 1 << 10;
/// Within this size, no table needs its slots aged.
pub(crate) const MAX_SIZE: usize = HORIZON;
/// The most that a block adds to its data.
pub(crate) const OVERHEAD: usize = LENGTH_LEN + PREFIX_LEN;

const LENGTH_LEN: usize = size_of::<u16>();
const LANES: usize = 4;

static_assertions::const_assert!(MAX_SIZE + PREFIX_LEN <= u16::MAX as usize);

pub(crate) fn encode(
    variant: Variant,
    size: usize,
    mut input: &[u8],
    output: &mut Output<'_>,
) -> Result<()> {
    // A lane's scratch space holds a block of nothing but literals.
    let stride = OVERHEAD + size + size / 8 + MAX_GROUP_LEN;
    while !input.is_empty() {
        let start = output.len();
        if input.len() >= LANES * size && output.room() >= LANES * stride {
            let (blocks, rest) = input.split_at(LANES * size);
            let scratch = &mut output.window(LANES * stride)?[start..][..LANES * stride];
            let len = encode_lanes(variant, blocks, scratch).ok_or(output.limit_error())?;
            output.set_len(start + len);
            input = rest;
        } else {
            let (block, rest) = input.split_at(size.min(input.len()));
            output.claim(LENGTH_LEN)?;
            encode::encode(variant, block, output)?;
            set_length(&mut output.written_mut()[start..]);
            input = rest;
        }
    }
    Ok(())
}

fn set_length(block: &mut [u8]) {
    let len = (block.len() - LENGTH_LEN) as u16;
    block[..LENGTH_LEN].copy_from_slice(&len.to_le_bytes());
}

/// Encodes four equal blocks, each into its quarter of `scratch`, and then closes the gaps.
// Inlined, its four tables would be on the stack of every caller, whatever the options.
#[inline(never)]
fn encode_lanes(variant: Variant, blocks: &[u8], scratch: &mut [u8]) -> Option<usize> {
    let size = blocks.len() / LANES;
    let stride = scratch.len() / LANES;
    let mut finders = [MatchFinder::EMPTY; LANES];
    let cursors = accelerated(
        #[inline(always)]
        || match variant {
            Variant::Original => run_in_step(Variant::Original, &mut finders, blocks, scratch),
            Variant::A => run_in_step(Variant::A, &mut finders, blocks, scratch),
        },
    );
    let mut total = 0;
    for (lane, (finder, cursor)) in finders.iter_mut().zip(cursors).enumerate() {
        let block = &blocks[lane * size..][..size];
        let start = lane * stride;
        let stream = &mut scratch[start + LENGTH_LEN..start + stride];
        let len = LENGTH_LEN + encode::finish(variant, finder, block, stream, cursor)?;
        set_length(&mut scratch[start..start + len]);
        scratch.copy_within(start..start + len, total);
        total += len;
    }
    Some(total)
}

/// Writes a group in every lane in turn, until one of them nears its end.
#[inline(always)]
fn run_in_step(
    variant: Variant,
    finders: &mut [MatchFinder; LANES],
    blocks: &[u8],
    scratch: &mut [u8],
) -> [Cursor; LANES] {
    let size = blocks.len() / LANES;
    let stride = scratch.len() / LANES;
    let blocks: [&[u8]; LANES] = array::from_fn(|lane| &blocks[lane * size..][..size]);
    let mut cursors = [Cursor::START; LANES];
    while cursors.iter().all(|cursor| size - cursor.read >= MAX_GROUP_SPAN) {
        // The search only records items. Laying them out afterwards spares it eight registers.
        let mut items = [[Item::default(); GROUP_ITEMS]; LANES];
        let mut reads = cursors.map(|cursor| cursor.read);
        #[expect(clippy::needless_range_loop, reason = "the lanes must be the inner loop")]
        for index in 0..GROUP_ITEMS {
            for lane in 0..LANES {
                let found = finders[lane].probe(variant, blocks[lane], reads[lane]);
                let copy = variant.pack(found.distance, found.length);
                let literal = blocks[lane][reads[lane]].into();
                let word = select_unpredictable(found.matches, copy, literal);
                items[lane][index] = Item { word, is_copy: found.matches };
                reads[lane] += select_unpredictable(found.matches, found.length, 1);
            }
        }
        for (lane, cursor) in cursors.iter_mut().enumerate() {
            let group = &mut scratch[lane * stride + LENGTH_LEN + cursor.written..];
            cursor.written += lay_out(&items[lane], &mut group[..MAX_GROUP_LEN]);
            cursor.read = reads[lane];
        }
    }
    cursors
}

#[derive(Clone, Copy, Default)]
struct Item {
    word: u16,
    is_copy: bool,
}

#[inline(always)]
fn lay_out(items: &[Item; GROUP_ITEMS], group: &mut [u8]) -> usize {
    let mut control = 0;
    let mut len = CONTROL_LEN;
    for (index, item) in items.iter().enumerate() {
        group[len..len + 2].copy_from_slice(&item.word.to_le_bytes());
        control |= u16::from(item.is_copy) << index;
        len += 1 + usize::from(item.is_copy);
    }
    group[..CONTROL_LEN].copy_from_slice(&control.to_le_bytes());
    len
}

pub(crate) fn decode(variant: Variant, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    let truncated = Error::truncated(input.len());
    let mut rest = input;
    while !rest.is_empty() {
        let (len, after) = rest.split_first_chunk().ok_or(truncated)?;
        let start = (input.len() - after.len()) as u64;
        let stream;
        (stream, rest) =
            after.split_at_checked(u16::from_le_bytes(*len).into()).ok_or(truncated)?;
        decode::decode(variant, stream, output).map_err(|error| error.shifted(start))?;
    }
    Ok(())
}
