//! From a segment's arrays to its sequences, with no unpredictable branch but the ends of two short loops.

use alloc::vec::Vec;

use bitio::{BitReader, Lsb};
use codec::cpu::{accelerated, prefetch};
use codec::{memory, varint};

use super::replay::{Batch, Target};
use crate::format::{
    self, BATCH, BURST, EXCESS_ESCAPE, FIRST_DISTANCE, LENGTH_ESCAPE, LONG_EXCESS_BITS, MIN_MATCH,
    NewDistance, RECENT, RUN_BITS, RUN_ESCAPE,
};
use crate::{Error, Result, arrays};

/// A batch's raw bits start within so many bytes.
const BATCH_RAW: usize = size_of::<u32>() * BATCH;
const WORD: usize = size_of::<u64>();

/// Each buffer is longer than what it holds, so that a batch may read beyond it.
#[derive(Clone, Debug, Default)]
pub(super) struct Arrays {
    literals: Vec<u8>,
    tokens: Vec<u8>,
    symbols: Vec<u8>,
    short_excesses: Vec<u8>,
    /// Those of the runs, and of the lengths. These hold no more.
    excesses: [Vec<u32>; 2],
    raw: Vec<u8>,
}

impl Arrays {
    pub(super) fn decode(
        &mut self,
        input: &[u8],
        at: &mut usize,
        target: Target<'_>,
    ) -> Result<()> {
        let wrong = Error::corrupt(*at, "a segment's fields do not fit together");
        let len = target.end - target.at;
        let literal_count = arrays::read(input, at, len, BURST, &mut self.literals)?;
        let count = arrays::read(input, at, len / MIN_MATCH, BATCH, &mut self.tokens)?;
        self.excesses.iter_mut().for_each(Vec::clear);
        if count > 0 {
            if arrays::read(input, at, count, BATCH, &mut self.symbols)? != count {
                return Err(wrong);
            }
            for excesses in &mut self.excesses {
                let len = arrays::read(input, at, count, 0, &mut self.short_excesses)?;
                memory::reserve(excesses, len)?;
                excesses.extend(self.short_excesses[..len].iter().map(|&short| u32::from(short)));
            }
            let raw = varint::read_sized(input, at)?;
            self.complete_excesses(count, raw).ok_or(wrong)?;
            memory::lengthen(&mut self.raw, 0, raw.len() + BATCH_RAW + WORD)?;
            self.raw[..raw.len()].copy_from_slice(raw);
        }
        accelerated(
            #[inline(always)]
            || self.replay(count, literal_count, target),
        )
        .ok_or(wrong)
    }

    /// Adds the rests of the long excesses, which follow the distances' bits and must end `raw`.
    fn complete_excesses(&mut self, count: usize, raw: &[u8]) -> Option<()> {
        let mut reader = BitReader::<Lsb, _>::new(raw);
        let distance_bits: u32 = self.symbols[..count]
            .iter()
            .map(|&symbol| u32::from(NewDistance::raw_bits(symbol)))
            .sum();
        reader.seek(distance_bits.into()).ok()?;
        for excess in
            self.excesses.iter_mut().flatten().filter(|excess| **excess == EXCESS_ESCAPE as u32)
        {
            *excess += reader.read(LONG_EXCESS_BITS).ok()? as u32;
        }
        (reader.remaining() < 8).then_some(())
    }

    #[inline(always)]
    fn replay(&self, count: usize, literal_count: usize, mut target: Target<'_>) -> Option<()> {
        let mut literals = &self.literals[..literal_count + BURST];
        let [mut run_excesses, mut length_excesses] =
            self.excesses.each_ref().map(|excesses| excesses.iter());
        let mut bit = 0;
        let mut batch =
            Batch { len: 0, runs: [0; _], lengths: [0; _], distances: [FIRST_DISTANCE; _] };
        let fields = self.tokens.as_chunks::<BATCH>().0.iter().zip(self.symbols.as_chunks().0);
        for (first, (tokens, symbols)) in (0..count).step_by(BATCH).zip(fields) {
            batch.len = BATCH.min(count - first);
            let is_real = u64::MAX >> (BATCH - batch.len);
            for (index, &token) in tokens.iter().enumerate() {
                batch.runs[index] = u32::from(token) & RUN_ESCAPE as u32;
                batch.lengths[index] = u32::from(token >> RUN_BITS) + MIN_MATCH as u32;
            }
            for index in format::ones(
                format::bits_where(tokens, |token| !token & RUN_ESCAPE as u8 == 0) & is_real,
            ) {
                batch.runs[index] += run_excesses.next()?;
            }
            for index in format::ones(
                format::bits_where(tokens, |token| token >> RUN_BITS == LENGTH_ESCAPE as u8)
                    & is_real,
            ) {
                batch.lengths[index] += length_excesses.next()?;
            }
            bit = bit / 8 * 8
                + resolve_distances(
                    symbols,
                    self.raw[bit / 8..].first_chunk()?,
                    bit % 8,
                    &mut batch,
                    &target,
                );
            target.replay(&batch, &mut literals)?;
        }
        let rest = &literals[..literals.len() - BURST];
        let is_whole =
            rest.len() == target.end - target.at && run_excesses.len() + length_excesses.len() == 0;
        is_whole.then(|| target.window[target.at..target.end].copy_from_slice(rest))
    }
}

/// Reads from `bit` of `raw`, and returns the bit after. It also starts to fetch the copies' sources.
#[inline(always)]
fn resolve_distances(
    symbols: &[u8; BATCH],
    raw: &[u8; BATCH_RAW + WORD],
    mut bit: usize,
    batch: &mut Batch,
    target: &Target<'_>,
) -> usize {
    let mut widths = [0; BATCH];
    let mut backs = [0; BATCH];
    for (index, &symbol) in symbols.iter().enumerate() {
        widths[index] = NewDistance::raw_bits(symbol);
        backs[index] = if usize::from(symbol) < RECENT { symbol + 1 } else { 0 };
    }
    batch.distances.copy_within(BATCH.., 0);
    let own = &mut batch.distances[RECENT..];
    for (field, &width) in own.iter_mut().zip(&widths) {
        let word =
            raw[bit / 8 % BATCH_RAW..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        *field = (word >> (bit % 8)) as u32;
        bit += usize::from(width);
    }
    own.iter_mut()
        .zip(symbols)
        .for_each(|(field, &symbol)| *field = NewDistance::join(symbol, *field));
    let mut at = target.at;
    for (index, &back) in backs.iter().enumerate() {
        let distance = batch.distances[RECENT + index - usize::from(back).min(RECENT)];
        batch.distances[RECENT + index] = distance;
        at = at.wrapping_add(batch.runs[index] as usize);
        prefetch(target.window, at.wrapping_sub(distance as usize));
        at = at.wrapping_add(batch.lengths[index] as usize);
    }
    bit
}
