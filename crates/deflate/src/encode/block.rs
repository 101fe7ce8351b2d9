//! A block's form, its codes, and its bits.

use alloc::vec::Vec;

use bitio::{BitWriter, Lsb, SliceSink};
use codec::cpu::accelerated;
use huffman::{Completeness, lengths};

use super::header::DynamicHeader;
use super::tokens::{self, Counts, DISTANCE_SLOTS, LITLENS, Packed, Stretch};
use crate::Result;
use crate::format::{
    self, BLOCK_HEADER_BITS, DISTANCE_SYMBOLS, DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, FIXED,
    FIXED_DISTANCE_LENGTHS, FIXED_LITLEN_LENGTHS, LITLEN_SYMBOLS, MAX_CODEWORD, MAX_MATCH,
    MAX_STORED, MIN_MATCH, STORED,
};

pub(super) type Writer<'a> = BitWriter<Lsb, SliceSink<'a>>;

/// The most that a stored block takes beside its bytes: its header, padding to a byte, and its length twice.
pub(super) const STORED_OVERHEAD: usize = 5;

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
    // Raising the rarest symbols nearly always spares the slow method for a code that is too deep, and costs a few bits.
    let floor = (counts.iter().sum::<u32>() >> cap).max(1);
    let mut weights: Vec<u64> =
        counts.iter().map(|&count| if count > 0 { count.max(floor).into() } else { 0 }).collect();
    let missing = 2usize.saturating_sub(counts.iter().filter(|&&count| count > 0).count());
    weights.iter_mut().filter(|weight| **weight == 0).take(missing).for_each(|weight| *weight = 1);
    lengths::limited(&weights, cap)
}

impl Block {
    pub(super) fn stored(len: usize) -> Self {
        Self {
            form: Form::Stored,
            bits: 8 * (len + STORED_OVERHEAD * len.div_ceil(MAX_STORED).max(1)),
        }
    }

    pub(super) fn plan(Stretch { text, counts, .. }: &Stretch) -> Result<Self> {
        let coded = |form: Form, header_bits: usize| Self {
            bits: BLOCK_HEADER_BITS as usize + header_bits + form.token_bits(counts),
            form,
        };
        let mut litlen = counts.litlen;
        litlen[END_OF_BLOCK] = 1;
        let header = DynamicHeader::new(
            fit(&litlen[..LITLEN_SYMBOLS], MAX_CODEWORD)?,
            fit(&counts.distance[..DISTANCE_SYMBOLS], MAX_CODEWORD)?,
        )?;
        let header_bits = header.bits();
        let others = [coded(Form::Fixed, 0), coded(Form::Dynamic(header), header_bits)];
        Ok(others.into_iter().fold(Self::stored(text.len()), |best, other| {
            if other.bits < best.bits { other } else { best }
        }))
    }

    pub(super) fn write<'a>(
        &self,
        mut writer: Writer<'a>,
        text: &[u8],
        tokens: &[Packed],
        finality: Finality,
    ) -> Result<Writer<'a>> {
        match &self.form {
            Form::Stored => return write_stored(&mut writer, text, finality).map(|()| writer),
            Form::Fixed => start(&mut writer, FIXED, finality)?,
            Form::Dynamic(header) => {
                start(&mut writer, DYNAMIC, finality)?;
                header.write(&mut writer)?;
            }
        }
        let fields = Fields::new(&self.form)?;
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

    fn token_bits(&self, counts: &Counts) -> usize {
        let [litlen, distance] = self.lengths();
        let weigh = |counts: &[u32], width: &dyn Fn(usize) -> u32| -> usize {
            counts.iter().enumerate().map(|(at, &count)| count as usize * width(at) as usize).sum()
        };
        let codewords = |counts: &[u32], lengths: &[u32]| {
            counts.iter().zip(lengths).map(|(count, length)| count * length).sum::<u32>() as usize
        };
        litlen[END_OF_BLOCK] as usize
            + codewords(&counts.litlen, litlen)
            + codewords(&counts.distance, distance)
            + weigh(&counts.litlen[FIRST_LENGTH..], &|index| format::length_span(index).extra_bits)
            + weigh(&counts.distance, &|symbol| format::distance_span(symbol).extra_bits)
    }
}

fn start(writer: &mut Writer<'_>, block_type: u64, finality: Finality) -> Result<()> {
    writer.write(block_type << 1 | u64::from(finality == Finality::Last), BLOCK_HEADER_BITS)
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

#[derive(Clone, Copy, Default)]
struct Field {
    bits: u32,
    codeword_width: u16,
    /// With the extra bits.
    width: u16,
}

/// What is written for each part of a [`Packed`] token. A length's field has its extra bits in it.
struct Fields {
    litlen: [Field; LITLENS],
    distance: [Field; DISTANCE_SLOTS],
    end: Field,
}

impl Fields {
    fn new(form: &Form) -> Result<Self> {
        let [litlen_lengths, distance_lengths] = form.lengths();
        let field = |bits: u32, width: u32, extra_bits: u32| Field {
            bits,
            codeword_width: width as u16,
            width: (width + extra_bits) as u16,
        };
        let mut symbols = [Field::default(); LITLENS];
        format::for_each_codeword(
            litlen_lengths,
            Completeness::Required,
            |symbol, bits, width| symbols[symbol] = field(bits, width, 0),
        )?;
        let mut litlen = symbols;
        for length in MIN_MATCH..=MAX_MATCH {
            let symbol = tokens::length_symbol(length);
            let span = format::length_span(symbol - FIRST_LENGTH);
            let Field { bits, width, .. } = symbols[symbol];
            litlen[Packed::litlen_of(length)] =
                field(((length - span.base) as u32) << width | bits, width.into(), span.extra_bits);
        }
        let mut distance = [Field::default(); DISTANCE_SLOTS];
        format::for_each_codeword(
            distance_lengths,
            Completeness::Required,
            |symbol, bits, width| {
                distance[symbol] = field(bits, width, format::distance_span(symbol).extra_bits);
            },
        )?;
        distance[DISTANCE_SYMBOLS..].fill(Field::default());
        Ok(Self { litlen, distance, end: symbols[END_OF_BLOCK] })
    }

    #[inline(always)]
    fn bits_of(&self, token: Packed) -> (u64, u32) {
        let litlen = self.litlen[token.litlen()];
        let distance = self.distance[token.distance_symbol()];
        let distance_bits =
            token.distance_extra().wrapping_shl(distance.codeword_width.into()) | distance.bits;
        (
            u64::from(distance_bits).wrapping_shl(litlen.width.into()) | u64::from(litlen.bits),
            u32::from(litlen.width) + u32::from(distance.width),
        )
    }

    /// Two tokens nearly always fit in one store.
    #[inline(always)]
    fn write<'a>(&self, mut writer: Writer<'a>, tokens: &[Packed]) -> Result<Writer<'a>> {
        let (pairs, rest) = tokens.as_chunks();
        for &[first, second] in pairs {
            let (bits, width) = self.bits_of(first);
            writer.append(bits, width);
            let (next_bits, next_width) = self.bits_of(second);
            if width + next_width > bitio::WINDOW_BITS {
                core::hint::cold_path();
                writer.spill()?;
            }
            writer.append(next_bits, next_width);
            writer.spill()?;
        }
        for &token in rest {
            let (bits, width) = self.bits_of(token);
            writer.write(bits, width)?;
        }
        writer.write(self.end.bits.into(), self.end.width.into()).map(|()| writer)
    }
}
