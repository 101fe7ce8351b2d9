//! One block, from its shortened text to its bits.

use alloc::vec::Vec;

use bitio::{BitWriter, Msb, Sink};
use block_sort::rotations;
use codec::{cpu::accelerated, memory, pool::Job};

use super::symbols::{self, Symbols};
use super::tables::Tables;
use crate::format::{
    BLOCK_MARK, CHECKSUM_BITS, FIRST_LENGTH_BITS, GROUP_LEN, MAP_BITS, MARK_BITS, MAX_TABLES,
    ROW_BITS, SELECTOR_COUNT_BITS, TABLE_COUNT_BITS,
};
use crate::{Error, Input, Level, Result, Threads, runs};

type Writer<'a> = BitWriter<Msb, bitio::SliceSink<'a>>;

/// The most bytes that a block takes beside its selectors and symbols: six tables of 258 lengths that swing by 16.
const MAX_HEADER_LEN: usize = 6500;

#[derive(Debug)]
pub(super) struct Block {
    /// The text, and once `row` is known, its transform.
    text: Vec<u8>,
    row: Option<usize>,
    checksum: u32,
    /// Where in a byte the block starts, if it must end on a whole one.
    pub(super) aligned_from: Option<u64>,
    coded: Vec<u8>,
    bit_len: Option<Result<u64>>,
}

impl Block {
    pub(super) fn new(text: Vec<u8>, checksum: u32) -> Self {
        Self { text, row: None, checksum, aligned_from: None, coded: Vec::new(), bit_len: None }
    }

    fn encode(&mut self, buffer: &mut Vec<u16>, threads: Threads) -> Result<u64> {
        let row = match self.row {
            Some(row) => row,
            None => *self.row.insert(rotations::forward_in_place(&mut self.text, threads)?),
        };
        let symbols = symbols::of(&self.text, buffer)?;
        let tables = Tables::choose(&symbols)?;
        self.coded = memory::filled(
            0,
            MAX_HEADER_LEN + tables.selectors.len() + tables.symbol_bits.div_ceil(8),
        )?;
        let bit_len = self.write(row, &symbols, &tables, 0)?;
        match self.aligned_from {
            Some(start) => {
                self.write(row, &symbols, &tables, (start + bit_len).wrapping_neg() as u32 % 8)
            }
            None => Ok(bit_len),
        }
    }

    /// Returns the length in bits. The format has no padding, but a spare selector wastes one bit, and a first length
    /// that is off wastes two for each step, as lbzip2 found.
    fn write(
        &mut self,
        row: usize,
        symbols: &Symbols<'_>,
        tables: &Tables,
        padding: u32,
    ) -> Result<u64> {
        let mut writer = Writer::from_slice(&mut self.coded);
        writer.write(BLOCK_MARK, MARK_BITS)?;
        writer.write(self.checksum.into(), CHECKSUM_BITS)?;
        // The block is not randomised.
        writer.write_bit(false)?;
        writer.write(row as u64, ROW_BITS)?;
        write_byte_set(&mut writer, &symbols.is_used)?;
        writer.write(tables.lengths.len() as u64, TABLE_COUNT_BITS)?;
        write_selectors(&mut writer, &tables.selectors, padding % 2)?;
        for (index, lengths) in tables.lengths.iter().enumerate() {
            write_lengths(&mut writer, lengths, if index == 0 { padding / 2 } else { 0 })?;
        }
        accelerated(
            #[inline(always)]
            || write_symbols(writer, symbols, tables),
        )
    }

    /// Appends the bits, wherever `writer` stands, and gives back the text's buffer, emptied.
    pub(super) fn append_to<S: Sink<Error = Error>>(
        mut self,
        writer: &mut BitWriter<Msb, S>,
    ) -> Result<Vec<u8>> {
        let mut left = self.bit_len.expect("the block has run")?;
        let mut reader = bitio::BitReader::<Msb, _>::new(&self.coded);
        while left > 0 {
            let width = left.min(bitio::WINDOW_BITS.into()) as u32;
            writer.write(reader.read(width)?, width)?;
            left -= u64::from(width);
        }
        self.text.clear();
        Ok(self.text)
    }
}

impl Job for Block {
    /// Room for a block's symbols.
    type Tools = Vec<u16>;

    fn run(&mut self, buffer: &mut Vec<u16>, threads: Threads) {
        self.bit_len = Some(self.encode(buffer, threads));
    }

    fn ran_out_of_memory(&self) -> bool {
        matches!(self.bit_len, Some(Err(Error::OutOfMemory { .. })))
    }

    fn undo(&mut self) {
        self.coded = Vec::new();
        self.bit_len = None;
    }
}

fn write_byte_set(writer: &mut Writer<'_>, is_used: &[bool; 256]) -> Result<()> {
    let ranges = is_used.chunks(MAP_BITS as usize);
    ranges.clone().try_for_each(|range| writer.write_bit(range.contains(&true)))?;
    ranges
        .filter(|range| range.contains(&true))
        .flatten()
        .try_for_each(|&is_used| writer.write_bit(is_used))
}

/// Each is a rank in a move-to-front list, in unary.
fn write_selectors(writer: &mut Writer<'_>, selectors: &[u8], spare: u32) -> Result<()> {
    writer.write(selectors.len() as u64 + u64::from(spare), SELECTOR_COUNT_BITS)?;
    let mut recent: [u8; MAX_TABLES] = core::array::from_fn(|table| table as u8);
    for selector in selectors {
        let rank = recent.iter().take_while(|&table| table != selector).count();
        recent[..=rank].rotate_right(1);
        writer.write(u64::MAX << 1, rank as u32 + 1)?;
    }
    writer.write(0, spare)
}

/// Each is reached from the one before by steps, `10` up and `11` down, and closed by `0`.
fn write_lengths(writer: &mut Writer<'_>, lengths: &[u32], detour: u32) -> Result<()> {
    let mut previous = if lengths[0] > detour { lengths[0] - detour } else { lengths[0] + detour };
    writer.write(previous.into(), FIRST_LENGTH_BITS)?;
    for &length in lengths {
        let step = if length > previous { 0b10 } else { 0b11 };
        (0..length.abs_diff(previous)).try_for_each(|_| writer.write(step, 2))?;
        writer.write_bit(false)?;
        previous = length;
    }
    Ok(())
}

/// Returns the block's length in bits.
#[inline(always)]
fn write_symbols(mut writer: Writer<'_>, symbols: &Symbols<'_>, tables: &Tables) -> Result<u64> {
    let codes = tables.codes()?;
    for (group, &selector) in symbols.values.chunks(GROUP_LEN).zip(&tables.selectors) {
        let code = &codes[usize::from(selector)];
        let append = |writer: &mut Writer<'_>, symbol: u16| {
            let (bits, length) = code[usize::from(symbol)];
            writer.append(bits.into(), length);
        };
        let (triples, rest) = group.as_chunks::<{ Tables::CODEWORDS_IN_WINDOW }>();
        for triple in triples {
            triple.iter().for_each(|&symbol| append(&mut writer, symbol));
            writer.spill()?;
        }
        rest.iter().for_each(|&symbol| append(&mut writer, symbol));
        writer.spill()?;
    }
    let bit_len = writer.position();
    writer.finish().map(|_| bit_len)
}

/// What each stage makes of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// The text, with a count after every four equal bytes.
    pub shortened: Vec<u8>,
    /// The last column of its sorted rotations.
    pub last_column: Vec<u8>,
    /// The row that holds the text.
    pub row: usize,
    /// The move-to-front ranks plus one, with 0 and 1 as the digits of runs of rank 0, and then the end of the block.
    pub symbols: Vec<u16>,
    /// The codeword lengths of each table.
    pub lengths: Vec<Vec<u32>>,
    /// The table for each 50 symbols.
    pub selectors: Vec<u8>,
}

/// The steps of the first block of `input`. An empty input has no block, and no steps.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn steps(input: &[u8], level: Level) -> Result<Steps> {
    let mut shortened = Vec::new();
    if runs::shorten(input, Input::Last, &mut shortened, level.block_size())?.consumed == 0 {
        return Ok(Steps::default());
    }
    let mut last_column = memory::collect(shortened.iter().copied())?;
    let row = rotations::forward_in_place(&mut last_column, Threads::ONE)?;
    let mut buffer = Vec::new();
    let symbols = symbols::of(&last_column, &mut buffer)?;
    let Tables { lengths, selectors, .. } = Tables::choose(&symbols)?;
    let symbols = memory::collect(symbols.values.iter().copied())?;
    Ok(Steps { shortened, last_column, row, symbols, lengths, selectors })
}
