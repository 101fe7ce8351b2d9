//! An array of one kind of field, in pieces that are each plain or under a Huffman code.

use alloc::vec::Vec;

use codec::cost::{self, BIT};
use codec::{memory, varint};
use huffman::Huffman;

use crate::{Codec, Effort, Output, Result};

/// The symbols under one code.
const PIECE_LEN: usize = 32 << 10;
/// A shorter piece cannot pay for a code.
const MIN_CODED_LEN: usize = 48;
/// A piece starts with a varint: twice its length, and one more if it is coded. One that is not full is the last.
const IS_CODED: usize = 1;

/// What a code must save, since a plain piece is read ten times as fast: one part in so many.
fn min_saving(effort: Effort) -> usize {
    match effort {
        Effort::Fastest => 8,
        Effort::Fast => 12,
        Effort::Normal => 24,
        Effort::High | Effort::Best => 48,
    }
}

/// About what `bytes` would take under a code, from a sample, if they are many. It errs low.
pub(crate) fn estimate(bytes: &[u8]) -> Option<usize> {
    const SLICES: usize = 4;
    const SLICE_LEN: usize = 256;
    const SAMPLE_LEN: usize = SLICES * SLICE_LEN;

    if bytes.len() < 8 * SAMPLE_LEN {
        return None;
    }
    let mut counts = [0u16; 256];
    bytes
        .chunks_exact(bytes.len() / SLICES)
        .flat_map(|part| &part[..SLICE_LEN])
        .for_each(|&byte| counts[usize::from(byte)] += 1);
    let bits = cost::of_counts(counts.map(u64::from)) / u64::from(BIT);
    // No codeword is shorter than a bit.
    Some((bytes.len() as u64 * bits.max(SAMPLE_LEN as u64) / (8 * SAMPLE_LEN as u64)) as usize)
}

pub(crate) fn write(mut array: &[u8], effort: Effort, output: &mut Output<'_>) -> Result<()> {
    loop {
        let (piece, rest) = array.split_at(array.len().min(PIECE_LEN));
        let most = piece.len() - piece.len() / min_saving(effort);
        let start = output.len();
        varint::write(output, 2 * piece.len() as u64)?;
        let body = output.len();
        /// So short a sample of noise looks more regular than it is, by one part in this many.
        const SAMPLE_BIAS: usize = 48;
        let bias = piece.len() / SAMPLE_BIAS;
        if piece.len() >= MIN_CODED_LEN && estimate(piece).is_none_or(|size| size + bias < most) {
            Huffman::default().encode(piece, output)?;
        }
        if (body + 1..body + most).contains(&output.len()) {
            output.written_mut()[start] |= IS_CODED as u8;
        } else {
            output.set_len(body);
            output.extend(piece)?;
        }
        if piece.len() < PIECE_LEN {
            return Ok(());
        }
        array = rest;
    }
}

/// Reads an array of at most `most` bytes into the start of `buffer`, and returns its length. At least `padding` bytes
/// follow it there.
pub(crate) fn read(
    input: &[u8],
    at: &mut usize,
    most: usize,
    padding: usize,
    buffer: &mut Vec<u8>,
) -> Result<usize> {
    let mut len = 0;
    loop {
        let header = varint::read_at_most(input, at, 2 * PIECE_LEN.min(most - len) + IS_CODED)?;
        memory::lengthen(buffer, 0, len + header / 2 + padding)?;
        let piece = &mut buffer[len..][..header / 2];
        if header & IS_CODED == 0 {
            piece.copy_from_slice(varint::take(input, at, piece.len())?);
        } else {
            let start = *at;
            Output::fill_exactly(piece, |output| {
                Huffman::default()
                    .decode_first(&input[start..], output)
                    .map(|coded_len| *at += coded_len)
            })
            .map_err(|error| error.shifted(start as u64))?;
        }
        len += piece.len();
        if piece.len() < PIECE_LEN {
            return Ok(len);
        }
    }
}
