//! A block's selectors and Huffman tables, and the symbols that they code.

use alloc::vec::Vec;

use huffman::decoders::{Decoder, Table};
use huffman::{Code, Completeness, Order};

use super::reader::{Reader, settle};
use crate::Result;
use crate::format::{
    CODE_LENGTHS, FIRST_LENGTH_BITS, GROUP_LEN, MAX_TABLES, MIN_TABLES, SELECTOR_COUNT_BITS,
    TABLE_COUNT_BITS,
};

#[derive(Debug, Default)]
pub(super) struct Tables {
    alphabet: usize,
    table_count: usize,
    selector_count: usize,
    selectors: Vec<u8>,
    /// The tables in the order of their last selection.
    recent: [u8; MAX_TABLES],
    /// Lengths that make no code are an error only if their table is selected.
    tables: Vec<Option<Table>>,
    /// The table that is being read, and the length that the steps have reached.
    lengths: Vec<u32>,
    length: Option<u32>,
}

impl Tables {
    /// Reads how many tables and selectors there are.
    pub(super) fn start(&mut self, reader: &mut Reader<'_>, alphabet: usize) -> Result<()> {
        let table_count = reader.read(TABLE_COUNT_BITS)? as usize;
        if !(MIN_TABLES..=MAX_TABLES).contains(&table_count) {
            return Err(reader.corrupt("the number of tables is not 2 to 6"));
        }
        let selector_count = reader.read(SELECTOR_COUNT_BITS)? as usize;
        let recent = core::array::from_fn(|table| table as u8);
        *self = Self { alphabet, table_count, selector_count, recent, ..Self::default() };
        Ok(())
    }

    pub(super) fn selector_count(&self) -> usize {
        self.selector_count
    }

    /// Reads on, to the end of the last table.
    pub(super) fn read(&mut self, reader: &mut Reader<'_>, settled: &mut u64) -> Result<()> {
        while self.selectors.len() < self.selector_count {
            let rank = reader.count_ones(self.table_count as u64)? as usize;
            if rank == self.table_count {
                return Err(reader.corrupt("a selector names no table"));
            }
            reader.skip(1)?;
            settle(reader, settled)?;
            self.recent[..=rank].rotate_right(1);
            self.selectors.push(self.recent[0]);
        }
        while self.tables.len() < self.table_count {
            self.read_step(reader, settled)?;
            if self.lengths.len() == self.alphabet {
                let code = Code::new(&self.lengths, Order::ShortestFirst, Completeness::Optional);
                self.tables.push(code.ok().map(|code| Table::new(&code)));
                self.lengths.clear();
                self.length = None;
            }
        }
        Ok(())
    }

    /// Reads a table's first length, a step up or down, or the end of a symbol's steps.
    fn read_step(&mut self, reader: &mut Reader<'_>, settled: &mut u64) -> Result<()> {
        let length = match self.length {
            None => reader.read(FIRST_LENGTH_BITS)? as u32,
            Some(length) if !reader.read_bit()? => length,
            Some(length) if reader.read_bit()? => length - 1,
            Some(length) => length + 1,
        };
        if !CODE_LENGTHS.contains(&length) {
            return Err(reader.corrupt("a codeword's length is not 1 to 20"));
        }
        settle(reader, settled)?;
        if self.length.replace(length) == Some(length) {
            self.lengths.push(length);
        }
        Ok(())
    }

    /// Reads the group at `index`, and returns how many symbols came before the end of the block, if it has that.
    #[inline(always)]
    pub(super) fn read_group(
        &self,
        index: usize,
        end_of_block: u32,
        reader: &mut Reader<'_>,
        group: &mut [u16; GROUP_LEN],
    ) -> Result<usize> {
        /// The longest codewords that fit in a full window.
        const PER_REFILL: usize = (bitio::WINDOW_BITS / *CODE_LENGTHS.end()) as usize;

        let &selector =
            self.selectors.get(index).ok_or_else(|| reader.corrupt("the selectors run out"))?;
        let table = self.tables[usize::from(selector)].as_ref();
        let table = table.ok_or_else(|| reader.corrupt("a table's lengths make no prefix code"))?;
        for (round, slots) in group.as_chunks_mut::<PER_REFILL>().0.iter_mut().enumerate() {
            reader.refill()?;
            for (at, slot) in slots.iter_mut().enumerate() {
                let Some((symbol, length)) = table.look_up(reader.window()) else {
                    // More input could yet make a codeword of these bits.
                    reader.consume(*CODE_LENGTHS.end());
                    return Err(reader.corrupt("the bits are no codeword"));
                };
                reader.consume(length);
                if symbol == end_of_block {
                    return Ok(round * PER_REFILL + at);
                }
                *slot = symbol as u16;
            }
        }
        Ok(GROUP_LEN)
    }
}
