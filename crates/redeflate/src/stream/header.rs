//! A dynamic block's header: its codeword lengths, in runs, under a third code, the *precode*.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use bitio::{BitReader, BitWriter, Lsb, SliceSource};

use super::alphabets::{END_OF_BLOCK, Lengths, MAX_CODEWORD, codewords, fullness};
use super::table::Table;
use crate::{Output, Result};

pub(super) type Source<'a> = BitReader<Lsb, SliceSource<'a>>;
pub(crate) type Sink<'a, 'b> = BitWriter<Lsb, &'a mut Output<'b>>;

pub(crate) const PRECODE_SYMBOLS: usize = 19;
pub(crate) const PRECODE_ORDER: [usize; PRECODE_SYMBOLS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const PRECODE_LENGTH_BITS: u32 = 3;
pub(crate) const MAX_PRECODEWORD: usize = (1 << PRECODE_LENGTH_BITS) - 1;

/// The precode's symbols after the lengths.
pub(crate) const REPEAT: u8 = 16;
pub(crate) const FEW_ZEROS: u8 = 17;
pub(crate) const MANY_ZEROS: u8 = 18;

/// A number that is written as its excess over the least.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) least: usize,
    bits: u32,
}

pub(crate) const LITLEN_COUNT: Field = Field { least: 257, bits: 5 };
pub(crate) const DISTANCE_COUNT: Field = Field { least: 1, bits: 5 };
pub(crate) const PRECODE_COUNT: Field = Field { least: 4, bits: 4 };

impl Field {
    /// How many lengths a symbol of the precode stands for.
    pub(crate) const fn of_run(symbol: u8) -> Self {
        match symbol {
            REPEAT => Self { least: 3, bits: 2 },
            FEW_ZEROS => Self { least: 3, bits: 3 },
            MANY_ZEROS => Self { least: 11, bits: 7 },
            _ => Self { least: 1, bits: 0 },
        }
    }

    pub(crate) const fn range(self) -> RangeInclusive<usize> {
        self.least..=self.least + (1 << self.bits) - 1
    }

    fn read(self, source: &mut Source<'_>) -> Result<usize> {
        source.read(self.bits).map(|excess| self.least + excess as usize)
    }

    fn write(self, value: usize, sink: &mut Sink<'_, '_>) -> Result<()> {
        sink.write((value - self.least) as u64, self.bits)
    }
}

/// A symbol of the precode, and how many lengths it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) symbol: u8,
    pub(crate) count: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) lengths: Lengths,
    /// How many lengths of each code are sent. The others are 0.
    pub(crate) litlen_count: usize,
    pub(crate) distance_count: usize,
    pub(crate) precode_count: usize,
    pub(crate) precode: [u8; PRECODE_SYMBOLS],
    pub(crate) runs: Vec<Run>,
}

impl Header {
    /// Codes may leave codewords unused, although zlib refuses most such codes.
    pub(super) fn read(source: &mut Source<'_>) -> Result<Self> {
        const NO_CODE: &str = "a block's codeword lengths make no prefix code";

        let mut header = Self {
            litlen_count: LITLEN_COUNT.read(source)?,
            distance_count: DISTANCE_COUNT.read(source)?,
            precode_count: PRECODE_COUNT.read(source)?,
            ..Self::default()
        };
        for &symbol in &PRECODE_ORDER[..header.precode_count] {
            header.precode[symbol] = source.read(PRECODE_LENGTH_BITS)? as u8;
        }
        if fullness(&header.precode).is_gt() {
            return Err(source.corrupt(NO_CODE));
        }
        header.read_lengths(source)?;
        let Lengths { litlen, distance } = &header.lengths;
        if litlen[END_OF_BLOCK] == 0 || fullness(litlen).is_gt() || fullness(distance).is_gt() {
            return Err(source.corrupt(NO_CODE));
        }
        Ok(header)
    }

    fn read_lengths(&mut self, source: &mut Source<'_>) -> Result<()> {
        let mut table = Table::<{ 1 << MAX_PRECODEWORD }, PRECODE_SYMBOLS>::new();
        table.build(&self.precode);
        let total = self.litlen_count + self.distance_count;
        let mut lengths = Vec::with_capacity(total);
        self.runs.reserve(total);
        while lengths.len() < total {
            source.refill()?;
            let (symbol, width) = table.look_up(source.window());
            if width == 0 && source.buffered() as usize >= MAX_PRECODEWORD {
                return Err(source.corrupt("a codeword stands for no symbol"));
            } else if width == 0 || width > source.buffered() {
                return Err(source.truncated());
            }
            source.consume(width);
            let count = Field::of_run(symbol as u8).read(source)?;
            let length = match symbol as u8 {
                REPEAT => lengths.last().copied(),
                length => Some(if symbol <= MAX_CODEWORD { length } else { 0 }),
            };
            let Some(length) = length.filter(|_| lengths.len() + count <= total) else {
                return Err(source.corrupt("a run of lengths starts or ends outside the list"));
            };
            lengths.resize(lengths.len() + count, length);
            self.runs.push(Run { symbol: symbol as u8, count: count as u8 });
        }
        let (litlen, distance) = lengths.split_at(self.litlen_count);
        self.lengths.litlen[..litlen.len()].copy_from_slice(litlen);
        self.lengths.distance[..distance.len()].copy_from_slice(distance);
        Ok(())
    }

    pub(super) fn write(&self, sink: &mut Sink<'_, '_>) -> Result<()> {
        LITLEN_COUNT.write(self.litlen_count, sink)?;
        DISTANCE_COUNT.write(self.distance_count, sink)?;
        PRECODE_COUNT.write(self.precode_count, sink)?;
        for &symbol in &PRECODE_ORDER[..self.precode_count] {
            sink.write(self.precode[symbol].into(), PRECODE_LENGTH_BITS)?;
        }
        let words = codewords(&self.precode);
        self.runs.iter().try_for_each(|&Run { symbol, count }| {
            let index = usize::from(symbol);
            sink.write(words[index].into(), self.precode[index].into())?;
            Field::of_run(symbol).write(count.into(), sink)
        })
    }
}
