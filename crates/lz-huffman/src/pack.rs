//! From a parse to its arrays, a batch at a time, so that most of the work runs on vectors.

use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};

use bitio::{BitWriter, Lsb, SliceSink};
use codec::{cpu::accelerated, memory, varint};

use crate::format::{
    self, BATCH, BURST, EXCESS_ESCAPE, FIRST_DISTANCE, LENGTH_ESCAPE, LONG_EXCESS_BITS, MIN_MATCH,
    NewDistance, RECENT, RUN_ESCAPE, Sequence,
};
use crate::{Effort, Output, Result, arrays};

/// A segment's fields. Each buffer is longer than what it holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Packer {
    literals: Vec<u8>,
    tokens: Vec<u8>,
    distances: Vec<u8>,
    excesses: [Excesses; 2],
    raw: Vec<u8>,
}

/// Those of the runs, or of the lengths.
#[derive(Clone, Debug, Default)]
struct Excesses {
    short: Vec<u8>,
    rests: Vec<u32>,
}

pub(crate) struct Fields<'a> {
    pub(crate) literals: &'a [u8],
    pub(crate) tokens: &'a [u8],
    pub(crate) distances: &'a [u8],
    pub(crate) excesses: [&'a [u8]; 2],
    raw: &'a [u8],
}

type Writer<'a> = BitWriter<Lsb, SliceSink<'a>>;

impl Packer {
    pub(crate) fn pack(&mut self, plain: &[u8], sequences: &[Sequence]) -> Result<Fields<'_>> {
        let padded_count = sequences.len().next_multiple_of(BATCH);
        memory::lengthen(&mut self.literals, 0, plain.len() + BURST)?;
        memory::lengthen(&mut self.tokens, 0, padded_count)?;
        memory::lengthen(&mut self.distances, 0, padded_count)?;
        for Excesses { short, rests } in &mut self.excesses {
            short.clear();
            rests.clear();
            memory::reserve(short, sequences.len())?;
        }
        // A long excess stands for far more bytes than it takes.
        memory::lengthen(
            &mut self.raw,
            0,
            size_of::<u32>() * sequences.len() + plain.len() / 64 + size_of::<u64>(),
        )?;
        accelerated(
            #[inline(always)]
            move || self.split(plain, sequences),
        )
    }

    #[inline(always)]
    fn split(&mut self, mut plain: &[u8], sequences: &[Sequence]) -> Result<Fields<'_>> {
        let literals = &mut self.literals[..];
        let mut literal_count = 0;
        let mut raw = Writer::from_slice(&mut self.raw);
        let mut runs = [0; BATCH];
        let mut lengths = [0; BATCH];
        let mut distances = [FIRST_DISTANCE; RECENT + BATCH];
        let arrays =
            self.tokens.as_chunks_mut::<BATCH>().0.iter_mut().zip(self.distances.as_chunks_mut().0);
        for (batch, (tokens, symbols)) in sequences.chunks(BATCH).zip(arrays) {
            distances.copy_within(BATCH.., 0);
            for (index, sequence) in batch.iter().enumerate().take(BATCH) {
                runs[index] = sequence.literals;
                lengths[index] = sequence.length;
                distances[RECENT + index] = sequence.distance;
                let run = sequence.literals as usize;
                match (plain.first_chunk::<BURST>(), literals[literal_count..].first_chunk_mut()) {
                    (Some(&burst), Some(room)) if run <= BURST => *room = burst,
                    _ => literals[literal_count..][..run].copy_from_slice(&plain[..run]),
                }
                literal_count += run;
                plain = &plain[run + sequence.length as usize..];
            }
            (0..BATCH).for_each(|index| tokens[index] = format::token(runs[index], lengths[index]));
            let is_real = u64::MAX >> (BATCH - batch.len());
            self.excesses[0].add(&runs, RUN_ESCAPE, is_real)?;
            self.excesses[1].add(&lengths, MIN_MATCH + LENGTH_ESCAPE, is_real)?;
            split_distances(&distances, batch.len(), symbols, &mut raw)?;
        }
        literals[literal_count..][..plain.len()].copy_from_slice(plain);
        for &rest in self.excesses.iter().flat_map(|excesses| &excesses.rests) {
            raw.write(rest.into(), LONG_EXCESS_BITS)?;
        }
        Ok(Fields {
            literals: &literals[..literal_count + plain.len()],
            tokens: &self.tokens[..sequences.len()],
            distances: &self.distances[..sequences.len()],
            excesses: [&self.excesses[0].short, &self.excesses[1].short],
            raw: raw.finish()?.into_written(),
        })
    }
}

impl Excesses {
    /// Adds the excess of each of `values` that reaches `escape`, and whose bit is in `is_real`.
    #[inline(always)]
    fn add(&mut self, values: &[u32; BATCH], escape: usize, is_real: u64) -> Result<()> {
        for index in
            format::ones(format::bits_where(values, |value| value >= escape as u32) & is_real)
        {
            let excess = values[index] - escape as u32;
            self.short.push(excess.min(EXCESS_ESCAPE as u32) as u8);
            if let Some(rest) = excess.checked_sub(EXCESS_ESCAPE as u32) {
                cold_path();
                memory::push(&mut self.rests, rest)?;
            }
        }
        Ok(())
    }
}

/// `distances` has those of the last sequences, and then the batch's `count`.
#[inline(always)]
fn split_distances(
    distances: &[u32; RECENT + BATCH],
    count: usize,
    symbols: &mut [u8; BATCH],
    raw: &mut Writer<'_>,
) -> Result<()> {
    let mut ages = [RECENT as u32; BATCH];
    for age in (0..RECENT).rev() {
        for (index, found) in ages.iter_mut().enumerate() {
            *found = select_unpredictable(
                distances[RECENT + index] == distances[RECENT + index - 1 - age],
                age as u32,
                *found,
            );
        }
    }
    let mut fields = [0; BATCH];
    let mut widths = [0; BATCH];
    for index in 0..BATCH {
        let new = NewDistance::of(distances[RECENT + index]);
        let is_new = ages[index] == RECENT as u32;
        symbols[index] = select_unpredictable(is_new, new.symbol, ages[index] as u8);
        fields[index] = select_unpredictable(is_new & (index < count), new.raw, 0);
        widths[index] = select_unpredictable(is_new & (index < count), new.raw_bits, 0);
    }
    // Two fields of at most 28 bits fit in one store.
    for (fields, widths) in
        fields.as_chunks::<2>().0.iter().zip(widths.as_chunks::<2>().0).take(count.div_ceil(2))
    {
        raw.append(
            u64::from(fields[1]).wrapping_shl(widths[0]) | u64::from(fields[0]),
            widths[0] + widths[1],
        );
        raw.spill()?;
    }
    Ok(())
}

impl Fields<'_> {
    pub(crate) fn write(&self, effort: Effort, output: &mut Output<'_>) -> Result<()> {
        arrays::write(self.literals, effort, output)?;
        arrays::write(self.tokens, effort, output)?;
        if self.tokens.is_empty() {
            return Ok(());
        }
        [self.distances, self.excesses[0], self.excesses[1]]
            .into_iter()
            .try_for_each(|array| arrays::write(array, effort, output))?;
        varint::write_sized(output, self.raw)
    }
}
