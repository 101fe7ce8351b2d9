//! Choosing a block's code, and writing its words.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use ::huffman::{Code, Completeness, Order, lengths};
use codec::cpu::accelerated;
use codec::matching::common_prefix;
use lz_family::finders::Match;

use super::{BLOCK, END, FULL_FIELD, MAX_CODE_LENGTH, SYMBOLS, TABLE_LEN, WORD_BITS, symbol_of};
use crate::lengths::{MAX_LENGTH, long_length};
use crate::parse::{Parser, Rules};
use crate::{MIN_LENGTH, Output, Result, Sequence};

#[inline(always)]
fn copy_of(sequence: &Sequence) -> Option<Match> {
    (sequence.length > 0)
        .then_some(Match { distance: sequence.distance as usize, length: sequence.length as usize })
}

/// The optimal codeword lengths for a parse, with one for the end if `is_last`.
fn code_lengths(mut text: &[u8], sequences: &[Sequence], is_last: bool) -> Result<Vec<u32>> {
    let mut counts = [0; SYMBOLS];
    counts[END] = is_last.into();
    for sequence in sequences {
        text[..sequence.literals as usize].iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        copy_of(sequence).into_iter().for_each(|copy| counts[symbol_of(copy).0] += 1);
        text = &text[(sequence.literals + sequence.length) as usize..];
    }
    // Windows takes only a complete code, which needs two symbols.
    if counts.iter().filter(|&&count| count > 0).count() == 1 {
        counts[usize::from(counts[0] > 0)] = 1;
    }
    lengths::limited(&counts, MAX_CODE_LENGTH)
}

/// Each symbol's bits under the code of the last parse.
struct Prices([u32; SYMBOLS]);

impl Rules for Prices {
    const WINDOW: usize = u16::MAX as usize;
    /// A copy of three seldom pays for its distance, and so these parsers never give the symbol of the end.
    const KEY_LEN: usize = MIN_LENGTH + 1;
    const DEPTH: usize = 6;

    fn literal_price(&self, byte: u8) -> u32 {
        self.0[usize::from(byte)]
    }

    fn copy_price(&self, copy: Match) -> u32 {
        /// More than three literals can cost, so that a reader without the size never meets a false end.
        const FORBIDDEN: u32 = 4 * MAX_CODE_LENGTH;

        let (symbol, bits) = symbol_of(copy);
        let extra = copy.length - MIN_LENGTH;
        let bytes = if extra < FULL_FIELD { 0 } else { long_length(extra, FULL_FIELD).1 as u32 };
        if symbol == END { FORBIDDEN } else { self.0[symbol] + bits + u8::BITS * bytes }
    }

    fn learn(&mut self, block: &[u8], sequences: &[Sequence]) -> bool {
        /// A symbol that was not used is taken to be a rare one.
        const UNUSED: u32 = 13;

        let Ok(lengths) = code_lengths(block, sequences, false) else { return false };
        self.0
            .iter_mut()
            .zip(lengths)
            .for_each(|(price, length)| *price = if length == 0 { UNUSED } else { length });
        true
    }
}

/// If the block that ends at `end` ends in a copy, that copy, and how much further it could run.
fn overrun<'a>(
    sequences: &'a mut [Sequence],
    text: &[u8],
    end: usize,
) -> Option<(&'a mut Sequence, usize)> {
    let [.., copy, Sequence { literals: 0, .. }] = sequences else { return None };
    let most = (MAX_LENGTH - copy.length as usize).min(text.len() - end);
    let more = common_prefix(&text[end - copy.distance as usize..], &text[end..end + most]);
    Some((copy, more))
}

pub(super) fn parse(
    parser: &mut Parser,
    text: &[u8],
    mut take: impl FnMut(&[u8], &[Sequence]) -> Result<()>,
) -> Result<()> {
    /// Near what a literal and a copy's symbol take in most data.
    const FIRST_PRICE: u32 = 7;

    let mut prices = Prices([FIRST_PRICE; SYMBOLS]);
    let mut start = 0;
    loop {
        let mut end = text.len().min(start + BLOCK);
        let sequences = parser.parse(&mut prices, text, start..end)?;
        // Readers differ on where the block after an overrun ends, so only a copy that finishes the text runs over.
        if let Some((copy, more)) =
            overrun(sequences, text, end).filter(|(_, more)| end + more == text.len())
        {
            copy.length += more as u32;
            end += more;
        }
        take(&text[start..end], sequences)?;
        start = end;
        if start == text.len() {
            return Ok(());
        }
    }
}

/// The reader is always up to two words ahead, so their places are kept before any byte of a length that it meets sooner.
struct Writer<'a> {
    stream: &'a mut [u8],
    len: usize,
    places: [usize; 2],
    /// The bits that wait, at the bottom. There are at most 16 between calls.
    bits: u32,
    count: u32,
}

impl Writer<'_> {
    /// It stores a word each time, and moves on only once that is complete, which needs no branch.
    #[inline(always)]
    fn write(&mut self, value: u32, width: u32) {
        self.bits = self.bits << width | value;
        self.count += width;
        let is_complete = self.count > WORD_BITS;
        self.count -= u32::from(is_complete) * WORD_BITS;
        self.store(self.places[0], self.bits >> self.count);
        self.places = select_unpredictable(is_complete, [self.places[1], self.len], self.places);
        self.len += 2 * usize::from(is_complete);
    }

    #[inline(always)]
    fn store(&mut self, at: usize, word: u32) {
        self.stream[at..at + 2].copy_from_slice(&(word as u16).to_le_bytes());
    }

    /// Returns the length.
    #[inline(always)]
    fn finish(mut self) -> usize {
        self.store(self.places[0], self.bits << (WORD_BITS - self.count));
        self.store(self.places[1], 0);
        self.len
    }
}

/// Writes a block's words to the start of `stream`, and returns their length.
#[inline(always)]
fn write_words(
    mut text: &[u8],
    sequences: &[Sequence],
    is_last: bool,
    codewords: &[[u32; 2]; SYMBOLS],
    stream: &mut [u8],
) -> usize {
    let mut writer = Writer { stream, len: 4, places: [0, 2], bits: 0, count: 0 };
    for sequence in sequences {
        for &byte in &text[..sequence.literals as usize] {
            let [bits, width] = codewords[usize::from(byte)];
            writer.write(bits, width);
        }
        let Some(copy) = copy_of(sequence) else { break };
        let (symbol, distance_bits) = symbol_of(copy);
        writer.write(codewords[symbol][0], codewords[symbol][1]);
        if copy.length - MIN_LENGTH >= FULL_FIELD {
            let (bytes, count) = long_length(copy.length - MIN_LENGTH, FULL_FIELD);
            writer.stream[writer.len..][..bytes.len()].copy_from_slice(&bytes);
            writer.len += count;
        }
        writer.write(copy.distance as u32 ^ 1 << distance_bits, distance_bits);
        text = &text[(sequence.literals + sequence.length) as usize..];
    }
    if is_last {
        writer.write(codewords[END][0], codewords[END][1]);
    }
    writer.finish()
}

pub(super) fn encode(parser: &mut Parser, input: &[u8], output: &mut Output<'_>) -> Result<()> {
    // As in the size bound, and a little for the words that are kept ahead.
    let longest = input.len().min(BLOCK);
    let mut stream = codec::memory::filled(0, longest + longest / 8 + 32)?;
    let mut left = input.len();
    parse(parser, input, |block, sequences| {
        left -= block.len();
        let lengths = code_lengths(block, sequences, left == 0)?;
        for (byte, pair) in output.claim(TABLE_LEN)?.iter_mut().zip(lengths.as_chunks::<2>().0) {
            *byte = (pair[1] << 4 | pair[0]) as u8;
        }
        let mut codewords = [[0; 2]; SYMBOLS];
        for (symbol, word) in
            Code::new(&lengths, Order::ShortestFirst, Completeness::Required)?.codewords()
        {
            codewords[symbol] = [word.bits() as u32, word.length()];
        }
        let len = accelerated(
            #[inline(always)]
            || write_words(block, sequences, left == 0, &codewords, &mut stream),
        );
        output.extend(&stream[..len])
    })
}
