//! Undoing the transform. Each step to the row of the preceding suffix is a cache miss, so many
//! chains advance together and their misses overlap.

use codec::{memory::with_capacity, parallel::Threads};

use crate::{Error, Result};

const LANES: usize = super::MAX_CHAINS;
/// Bytes gather in a register until there are this many, because the chains' outputs lie a power
/// of two apart and would evict each other.
const GATHER: usize = 8;

const WRONG: Error = Error::corrupt(0, "a row index does not fit the transform");

/// For each byte, the first row that starts with it, when `first` rows come before them all.
fn first_rows(last: &[u8], first: u32) -> [u32; 256] {
    let mut next = first;
    codec::histogram(last).map(|count| {
        next += count as u32;
        next - count as u32
    })
}

pub(super) fn invert(
    last: &[u8],
    rows: &[u32],
    stride: usize,
    threads: Threads,
    text: &mut [u8],
) -> Result<()> {
    // While rows fit in 24 bits, a link holds its byte too, and a step is one miss and not two.
    if last.len() + 2 <= 1 << 24 {
        follow::<8>(last, rows, stride, threads, text)
    } else {
        follow::<0>(last, rows, stride, threads, text)
    }
}

fn follow<const BYTE_BITS: u32>(
    last: &[u8],
    rows: &[u32],
    stride: usize,
    threads: Threads,
    text: &mut [u8],
) -> Result<()> {
    let Some(&whole) = rows.first() else { return Ok(()) };
    if rows.iter().any(|&row| row == 0 || row as usize > last.len()) {
        return Err(WRONG);
    }
    let mut next = first_rows(last, 1);
    let mut link = |&byte: &u8| {
        let row = &mut next[usize::from(byte)];
        *row += 1;
        (*row - 1) << BYTE_BITS | if BYTE_BITS > 0 { byte.into() } else { 0 }
    };
    // Nothing precedes the whole text, so its row leads to a trap, where a wrong chain stays.
    let trap = (last.len() as u32 + 1) << BYTE_BITS;
    let mut links = with_capacity(last.len() + 2)?;
    codec::cpu::prefer_huge_pages(&mut links);
    for part in <[_; 2]>::from(last.split_at(whole as usize)) {
        links.extend(part.iter().map(&mut link));
        links.push(trap);
    }
    let links = &links[..];
    let step = |row: &mut u32| {
        let link = links[*row as usize];
        let byte = if BYTE_BITS > 0 {
            link as u8
        } else {
            last[((*row - u32::from(*row > whole)) as usize).min(last.len() - 1)]
        };
        *row = link >> BYTE_BITS;
        byte
    };

    let lanes = rows.len().div_ceil(threads.get()).min(LANES);
    threads.try_for_each(text.chunks_mut(lanes * stride).enumerate(), |(group, text)| {
        let first = group * lanes;
        let count = text.len().div_ceil(stride);
        let mut at: [u32; LANES] =
            core::array::from_fn(|lane| rows.get(first + lane + 1).copied().unwrap_or(0));
        // The last chain may be short. It first comes down to a border, and later joins the others.
        let end = text.len() / GATHER * GATHER;
        text[end..].iter_mut().rev().for_each(|byte| *byte = step(&mut at[count - 1]));
        for offset in (0..stride.min(end)).step_by(GATHER).rev() {
            let mut words = [0u64; LANES];
            let active = (end - offset).div_ceil(stride);
            for _ in 0..GATHER {
                for (row, word) in at[..active].iter_mut().zip(&mut words) {
                    *word = *word << 8 | u64::from(step(row));
                }
            }
            for (lane, word) in words[..active].iter().enumerate() {
                text[lane * stride + offset..][..GATHER].copy_from_slice(&word.to_le_bytes());
            }
        }
        if at[..count] == rows[first..first + count] { Ok(()) } else { Err(WRONG) }
    })
}

#[test]
fn the_wide_form_inverts_too() {
    let text = codec::contract::samples::text(5003);
    let mut last = text.clone();
    let mut rows = [0; 20];
    let mut restored = [0; 5003];
    super::forward(&mut last, 256, &mut rows, Threads::ONE).unwrap();
    follow::<0>(&last, &rows, 256, Threads::ONE, &mut restored).unwrap();
    assert_eq!(restored[..], text);
}
