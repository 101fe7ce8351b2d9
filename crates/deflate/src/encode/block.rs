//! A block's form, its codes, and its bits.

use alloc::{vec, vec::Vec};

use bitio::{BitWriter, Lsb, SliceSink};
use codec::cpu::accelerated;
use huffman::lengths;

use super::fields::{FIXED_FIELDS, Fields};
use super::header::DynamicHeader;
use super::split;
use super::tokens::{Counts, Packed, Stretch};
use crate::Result;
use crate::format::{
    self, BLOCK_HEADER_BITS, DISTANCE_SYMBOLS, DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, FIXED,
    FIXED_DISTANCE_LENGTHS, FIXED_LITLEN_LENGTHS, LITLEN_SYMBOLS, MAX_CODEWORD, MAX_STORED, STORED,
};

pub(super) type Writer<'a> = BitWriter<Lsb, SliceSink<'a>>;

/// The most that a stored block takes beside its bytes: its header, padding to a byte, and its length twice.
pub(super) const STORED_OVERHEAD: usize = 5;

/// The most bytes that [`pad_to_byte`] adds.
pub(super) const MAX_PADDING: usize = 16;

/// Whether a block ends the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Finality {
    More,
    Last,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Stored,
    Fixed,
    Dynamic(DynamicHeader),
}

/// The cheapest way to write a stretch.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) form: Form,
    pub(super) bits: usize,
}

/// Lengths for a complete code, which needs two symbols.
pub(super) fn fit(counts: &[u32], cap: u32) -> Result<Vec<u32>> {
    /// A count and its symbol share a word, which sorts quickly. A chunk has too few tokens to overflow the rest.
    const SYMBOL_BITS: u32 = LITLEN_SYMBOLS.next_power_of_two().ilog2();
    const SYMBOL_MASK: u32 = (1 << SYMBOL_BITS) - 1;

    // Raising the rarest symbols nearly always spares the slow method for a code that is too deep, and costs a few bits.
    let floor = (counts.iter().sum::<u32>() >> cap).max(1);
    let mut keys = [0; 1 << SYMBOL_BITS];
    let mut used = 0;
    for (symbol, &count) in (0..).zip(counts) {
        // Of equal counts, the higher symbol sorts first.
        keys[used % keys.len()] = count.max(floor) << SYMBOL_BITS | (SYMBOL_MASK - symbol);
        used += usize::from(count > 0);
    }
    let unused = (0..).zip(counts).filter(|&(_, &count)| count == 0);
    for (symbol, _) in unused.take(2usize.saturating_sub(used)) {
        keys[used] = 1 << SYMBOL_BITS | (SYMBOL_MASK - symbol);
        used += 1;
    }
    let keys = &mut keys[..used];
    keys.sort_unstable();
    let mut weights = Vec::from_iter(keys.iter().map(|&key| u64::from(key >> SYMBOL_BITS)));
    let mut sorted_lengths = lengths::huffman_from_sorted(&weights)?;
    if sorted_lengths.iter().any(|&length| length > cap) {
        // In falling order, ties are broken as they are here.
        weights.reverse();
        sorted_lengths = lengths::limited(&weights, cap)?;
        sorted_lengths.reverse();
    }
    let mut lengths = vec![0; counts.len()];
    for (&key, length) in keys.iter().zip(sorted_lengths) {
        lengths[(!key & SYMBOL_MASK) as usize] = length;
    }
    Ok(lengths)
}

impl Block {
    pub(super) fn stored(len: usize) -> Self {
        Self {
            form: Form::Stored,
            bits: 8 * (len + STORED_OVERHEAD * len.div_ceil(MAX_STORED).max(1)),
        }
    }

    /// The cheaper of the two forms that need no codes of their own.
    pub(super) fn stored_or_fixed(Stretch { text, counts, .. }: &Stretch) -> Self {
        Self::stored(text.len()).or_cheaper(Self::coded(Form::Fixed, counts))
    }

    pub(super) fn plan(stretch: &Stretch) -> Result<Self> {
        /// With more tokens, codes of their own nearly always pay, and an estimate would be wasted.
        const MAX_ESTIMATED_TOKENS: usize = 256;

        let counts = &stretch.counts;
        let plain = Self::stored_or_fixed(stretch);
        if stretch.tokens.len() <= MAX_ESTIMATED_TOKENS
            && split::least_dynamic_bits(counts) + extra_bits(counts) >= plain.bits
        {
            return Ok(plain);
        }
        let mut litlen = counts.litlen;
        litlen[END_OF_BLOCK] = 1;
        let header = DynamicHeader::new(
            fit(&litlen[..LITLEN_SYMBOLS], MAX_CODEWORD)?,
            fit(&counts.distance[..DISTANCE_SYMBOLS], MAX_CODEWORD)?,
        )?;
        Ok(plain.or_cheaper(Self::coded(Form::Dynamic(header), counts)))
    }

    fn coded(form: Form, counts: &Counts) -> Self {
        let header = if let Form::Dynamic(header) = &form { header.bits() } else { 0 };
        let [litlen, distance] = form.lengths();
        let codewords = accelerated(
            #[inline(always)]
            || weigh(&counts.litlen, litlen) + weigh(&counts.distance, distance),
        );
        let ends = (BLOCK_HEADER_BITS + litlen[END_OF_BLOCK]) as usize;
        Self { bits: ends + header + codewords + extra_bits(counts), form }
    }

    fn or_cheaper(self, other: Self) -> Self {
        if other.bits < self.bits { other } else { self }
    }

    pub(super) fn write<'a>(
        &self,
        mut writer: Writer<'a>,
        text: &[u8],
        tokens: &[Packed],
        finality: Finality,
    ) -> Result<Writer<'a>> {
        let fields = match &self.form {
            Form::Stored => return write_stored(&mut writer, text, finality).map(|()| writer),
            Form::Fixed => {
                start(&mut writer, FIXED, finality)?;
                &FIXED_FIELDS
            }
            Form::Dynamic(header) => {
                start(&mut writer, DYNAMIC, finality)?;
                header.write(&mut writer)?;
                &Fields::new(&header.litlen, &header.distance)
            }
        };
        accelerated(
            #[inline(always)]
            move || fields.write(writer, tokens),
        )
    }
}

impl Form {
    /// The codeword lengths of literals and lengths, and of distances. A stored block has the fixed ones.
    pub(super) fn lengths(&self) -> [&[u32]; 2] {
        match self {
            Self::Dynamic(header) => [&header.litlen, &header.distance],
            _ => [&FIXED_LITLEN_LENGTHS, &FIXED_DISTANCE_LENGTHS],
        }
    }
}

#[inline(always)]
fn weigh(counts: &[u32], widths: &[u32]) -> usize {
    counts.iter().zip(widths).map(|(count, width)| count * width).sum::<u32>() as usize
}

/// What follows the codewords of lengths and distances, in any code.
fn extra_bits(counts: &Counts) -> usize {
    let lengths: [u32; LITLEN_SYMBOLS - FIRST_LENGTH] =
        core::array::from_fn(|index| format::length_span(index).extra_bits);
    let distances: [u32; DISTANCE_SYMBOLS] =
        core::array::from_fn(|symbol| format::distance_span(symbol).extra_bits);
    weigh(&counts.litlen[FIRST_LENGTH..], &lengths) + weigh(&counts.distance, &distances)
}

pub(super) fn start(writer: &mut Writer<'_>, block_type: u64, finality: Finality) -> Result<()> {
    writer.write(block_type << 1 | u64::from(finality == Finality::Last), BLOCK_HEADER_BITS)
}

/// Writes empty blocks as far as the end of a byte.
///
/// An empty stored block would be shorter. But that is the mark of a flush, and programs that see their output end in it take
/// all their input to be written.
pub(super) fn pad_to_byte(mut writer: Writer<'_>) -> Result<Writer<'_>> {
    if writer.position() % 2 == 1 {
        let mut litlen = [0; LITLEN_SYMBOLS];
        litlen[END_OF_BLOCK] = 1;
        let header = DynamicHeader::new(
            fit(&litlen, MAX_CODEWORD)?,
            fit(&[0; DISTANCE_SYMBOLS], MAX_CODEWORD)?,
        )?;
        // It takes 95 bits.
        let odd = Block::coded(Form::Dynamic(header.lengthened()), &Counts::NONE);
        writer = odd.write(writer, &[], &[], Finality::More)?;
    }
    while !writer.position().is_multiple_of(8) {
        // It takes 10 bits.
        writer =
            Block::coded(Form::Fixed, &Counts::NONE).write(writer, &[], &[], Finality::More)?;
    }
    Ok(writer)
}

/// Writes as many stored blocks as `text` needs, and at least one.
pub(super) fn write_stored(
    writer: &mut Writer<'_>,
    mut text: &[u8],
    finality: Finality,
) -> Result<()> {
    loop {
        let (part, rest) = text.split_at(text.len().min(MAX_STORED));
        start(writer, STORED, if rest.is_empty() { finality } else { Finality::More })?;
        writer.align()?;
        writer.write(part.len() as u64, u16::BITS)?;
        writer.write(!part.len() as u64, u16::BITS)?;
        writer.write_bytes(part)?;
        text = rest;
        if text.is_empty() {
            return Ok(());
        }
    }
}
