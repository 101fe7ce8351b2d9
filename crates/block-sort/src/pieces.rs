//! Undoing the transform from a single row.
//!
//! One chain of rows is one cache miss after another. But any row can start a chain: only its place in the text is
//! unknown. So a chain starts at every 1,024th row and ends where another starts, many advance together, and their
//! pieces are put in order afterwards. This is the list ranking of Helman and JáJá (1999).
//!
//! The inverse in `bwt-mtf` differs, because its stream stores the rows at known places, so it writes the text directly.

use alloc::vec::Vec;

use codec::{cpu, memory};

use crate::Result;

/// The chains that advance together: enough misses to keep the memory system busy.
const LANES: usize = 16;
/// The rows from one chain's start to the next, which is also a chain's mean length. Each end is a mispredicted branch.
const SPACING: u32 = 1024;
/// The steps for which each lane is given room at once.
const PAGE: usize = 256;

/// Bytes that a chain wrote in one page, and the piece that has the bytes before them in the text.
#[derive(Clone, Copy, Default)]
struct Piece {
    start: u32,
    end: u32,
    next: u32,
}

pub(super) fn invert(last: &mut [u8], row: u32) -> Result<()> {
    // While rows fit in 24 bits, a link holds its byte too, and a step is one miss and not two.
    if last.len() <= 1 << 24 { invert_with::<8>(last, row) } else { invert_with::<0>(last, row) }
}

fn invert_with<const BYTE_BITS: u32>(last: &mut [u8], row: u32) -> Result<()> {
    let links = links::<BYTE_BITS>(last)?;
    let (pages, pieces) = follow(last.len(), row % SPACING, |row| {
        let link = links[row as usize];
        (link >> BYTE_BITS, if BYTE_BITS > 0 { link as u8 } else { last[row as usize] })
    })?;

    let first = row / SPACING;
    let mut index = first;
    let mut start = last.len();
    loop {
        let piece = pieces[index as usize];
        let bytes = &pages[piece.start as usize..piece.end as usize];
        start -= bytes.len();
        last[start..][..bytes.len()].copy_from_slice(bytes);
        index = piece.next;
        if index == first {
            break;
        }
    }
    // The rows of a periodic text form several cycles, and one of them is the period.
    while start > 0 {
        let known = last.len() - start;
        let len = known.min(start);
        last.copy_within(last.len() - len.., start - len);
        start -= len;
    }
    Ok(())
}

/// For each row, that of the rotation which starts one byte earlier, above `BYTE_BITS` of that byte.
fn links<const BYTE_BITS: u32>(last: &[u8]) -> Result<Vec<u32>> {
    /// In a run, each step waits for the last one's counter. So this many parts of the column take turns.
    const PARTS: usize = 4;

    let part_len = last.len() / PARTS;
    let parts: [_; PARTS] = core::array::from_fn(|part| &last[part * part_len..][..part_len]);
    let rest = &last[PARTS * part_len..];
    let mut next = parts.map(|part| codec::histogram(part).map(|count| count as u32));
    rest.iter().for_each(|&byte| next[PARTS - 1][usize::from(byte)] += 1);
    let mut row = 0;
    for byte in 0..256 {
        next.iter_mut().for_each(|next| row += core::mem::replace(&mut next[byte], row));
    }
    let mut link = |part: usize, byte: u8| {
        let row = &mut next[part][usize::from(byte)];
        *row += 1;
        (*row - 1) << BYTE_BITS | if BYTE_BITS > 0 { byte.into() } else { 0 }
    };
    let mut links = memory::with_capacity(last.len())?;
    cpu::prefer_huge_pages(&mut links);
    links.resize(PARTS * part_len, 0);
    let mut unsplit = &mut links[..];
    let targets: [_; PARTS] =
        core::array::from_fn(|_| unsplit.split_off_mut(..part_len).unwrap_or_default());
    let targets = targets.map(|target| &mut target[..part_len]);
    for at in 0..part_len {
        (0..PARTS).for_each(|part| targets[part][at] = link(part, parts[part][at]));
    }
    links.extend(rest.iter().map(|&byte| link(PARTS - 1, byte)));
    Ok(links)
}

/// Follows a chain from each of the `len` rows that leaves `phase` when divided by [`SPACING`]. Their first pieces
/// come first, in order.
#[inline(always)]
fn follow(
    len: usize,
    phase: u32,
    step: impl Fn(u32) -> (u32, u8),
) -> Result<(Vec<u8>, Vec<Piece>)> {
    let chains = (len as u32 - phase).div_ceil(SPACING);
    // No row is visited twice, and a lane leaves less than a page unused when it stops.
    let page_count = len / PAGE + 1 + LANES.min(chains as usize);
    let mut pages = memory::filled([0; PAGE], page_count)?;
    let mut pieces = memory::with_capacity(chains as usize + page_count)?;
    pieces.resize(chains as usize, Piece::default());

    let mut active = LANES.min(chains as usize);
    let mut unstarted = active as u32..chains;
    let mut rows: [u32; LANES] = core::array::from_fn(|lane| lane as u32 * SPACING + phase);
    let mut open: [usize; LANES] = core::array::from_fn(|lane| lane);
    let mut first_page = 0;
    while active > 0 {
        // A lane that stops hands its place to the last one, which keeps its own page.
        let mut starts: [usize; LANES] = core::array::from_fn(|lane| (first_page + lane) * PAGE);
        first_page += active;
        let bytes = pages.as_flattened_mut();
        (0..active).for_each(|lane| pieces[open[lane]].end = (starts[lane] + PAGE) as u32);
        for offset in (0..PAGE).rev() {
            for lane in (0..active.min(LANES)).rev() {
                let at = starts[lane] + offset;
                (rows[lane], bytes[at]) = step(rows[lane]);
                if rows[lane] % SPACING != phase {
                    continue;
                }
                core::hint::cold_path();
                pieces[open[lane]].start = at as u32;
                pieces[open[lane]].next = rows[lane] / SPACING;
                if let Some(chain) = unstarted.next() {
                    rows[lane] = chain * SPACING + phase;
                    open[lane] = chain as usize;
                    pieces[open[lane]].end = at as u32;
                } else {
                    active -= 1;
                    rows[lane] = rows[active];
                    open[lane] = open[active];
                    starts[lane] = starts[active];
                }
            }
        }
        for lane in 0..active {
            pieces[open[lane]].start = starts[lane] as u32;
            pieces[open[lane]].next = pieces.len() as u32;
            open[lane] = pieces.len();
            pieces.push(Piece::default());
        }
    }
    Ok((pages.into_flattened(), pieces))
}

#[test]
fn the_wide_form_inverts_too() {
    let text = codec::contract::samples::text(50_003);
    let mut rotations: Vec<_> = (0..text.len()).collect();
    let twice = text.repeat(2);
    rotations.sort_by_key(|&start| &twice[start..][..text.len()]);
    let mut last: Vec<_> = rotations.iter().map(|start| twice[start + text.len() - 1]).collect();
    let row = rotations.iter().position(|&start| start == 0).unwrap();
    invert_with::<0>(&mut last, row as u32).unwrap();
    assert!(last == text);
}
