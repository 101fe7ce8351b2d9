//! The rows of an SQLite database as delimited text.
//!
//! A leaf page holds its rows backwards, each behind its lengths and types, and lists their places again at its start.
//! All that follows from the values, and costs a compressor dearly. This filter lifts the rows out, and writes those
//! with one number of columns together, in a form that [`table`](crate::table) can split into columns.
//!
//! Pages are recognised one by one, from their own structure, so the input may be any part of a database, or an archive
//! that holds one. A row that would not come back exactly is kept as its bytes. The format is in
//! <https://sqlite.org/fileformat2.html>.

mod page;
mod record;

use alloc::vec::Vec;

use codec::memory::{extend, push};
use codec::varint;

use crate::{Codec, Error, Output, Result};
use page::{Kind, Page};

codec::one_liners!(Sqlite);

/// The most shapes of table and index that are kept apart. Any others join the last.
const MAX_TABLES: usize = 256;
/// If the text would be more than this many times the input, the input is passed on as it is.
const MAX_GROWTH: usize = 3;

/// The bytes of `input` that lie in leaf pages.
pub fn leaf_bytes(input: &[u8]) -> usize {
    page::find_all(input).map(|(_, page)| page.bytes.len()).sum()
}

/// The filter as a stage: the length, the list of pages, the bytes outside their rows, and each table's text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sqlite {}

/// The parts of the stream, before they are joined.
#[derive(Default)]
struct Parts {
    directory: Vec<u8>,
    residue: Vec<u8>,
    /// With the kind of their pages, and their number of columns.
    tables: Vec<((Kind, usize), Vec<u8>)>,
}

impl Parts {
    fn len(&self) -> usize {
        self.directory.len()
            + self.residue.len()
            + self.tables.iter().map(|(_, text)| text.len()).sum::<usize>()
    }

    fn of(input: &[u8]) -> Result<Self> {
        let mut parts = Self::default();
        let mut rebuilt = Default::default();
        let mut cells = Vec::new();
        let mut done = 0usize;
        for (start, page) in page::find_all(input) {
            if parts.len() > done.saturating_mul(MAX_GROWTH).saturating_add(page::MAX_LEN) {
                break;
            }
            extend(&mut parts.residue, &input[done..start])?;
            let table = parts.table_of(&page)?;
            for cell in page.cells() {
                record::to_text(
                    page.kind,
                    &page.bytes[cell],
                    &mut parts.tables[table].1,
                    &mut rebuilt,
                )?;
            }
            let placement = page.write_residue(&mut parts.residue, &mut cells)?;
            let fields = [
                start - done,
                page::descriptor(page.kind, page.bytes.len(), placement),
                table,
                page.cell_count,
            ];
            fields
                .into_iter()
                .flat_map(|field| varint::bytes(field as u64))
                .try_for_each(|byte| push(&mut parts.directory, byte))?;
            done = start + page.bytes.len();
        }
        extend(&mut parts.residue, &input[done..]).map(|()| parts)
    }

    fn table_of(&mut self, page: &Page<'_>) -> Result<usize> {
        let columns =
            page.cells().next().and_then(|cell| record::column_count(page.kind, &page.bytes[cell]));
        let key = (page.kind, columns.unwrap_or(0));
        let known = self.tables.iter().position(|(known, _)| *known == key);
        if known.is_none() && self.tables.len() < MAX_TABLES {
            push(&mut self.tables, (key, Vec::new()))?;
        }
        Ok(known.unwrap_or(self.tables.len() - 1))
    }
}

impl Codec for Sqlite {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(MAX_GROWTH).saturating_add((MAX_TABLES + 4) * varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let parts = Some(Parts::of(input)?)
            .filter(|parts| parts.len() <= input.len().saturating_mul(MAX_GROWTH));
        let (directory, residue, tables) =
            parts.as_ref().map_or((&[][..], input, &[][..]), |parts| {
                (&parts.directory, &parts.residue, &parts.tables)
            });
        varint::write(output, input.len() as u64)?;
        varint::write_sized(output, directory)?;
        varint::write_sized(output, residue)?;
        varint::write(output, tables.len() as u64)?;
        tables.iter().try_for_each(|(_, text)| varint::write_sized(output, text))
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        let mut end = 0;
        let len = output.check_room(varint::read(input, &mut end)?)?;
        let directory = varint::read_sized(input, &mut end)?;
        let residue = varint::read_sized(input, &mut end)?;
        let count = varint::read_at_most(input, &mut end, MAX_TABLES)?;
        let mut tables =
            (0..count).map(|_| varint::read_sized(input, &mut end)).collect::<Result<Vec<_>>>()?;

        let wrong = Error::corrupt(0, "the pages do not fit the database");
        let mut restorer = page::Restorer::new(residue);
        let mut at = 0;
        while at < directory.len() {
            let mut field =
                |max: usize| varint::read_at_most(directory, &mut at, max).map_err(|_| wrong);
            let gap = field(len - output.len())?;
            let (kind, page_len, placement) = page::described(field(usize::MAX)?).ok_or(wrong)?;
            let text = tables.get_mut(field(MAX_TABLES)?).ok_or(wrong)?;
            let cell_count = field(page_len / page::MIN_CELL_SPACE)?;
            if page_len > len - output.len() - gap {
                return Err(wrong);
            }
            output.extend(restorer.residue(gap)?)?;
            restorer.restore(kind, placement, cell_count, text, output.claim(page_len)?)?;
        }
        output.extend(restorer.residue(len - output.len())?)?;
        let is_spent = restorer.is_spent() && tables.iter().all(|text| text.is_empty());
        if is_spent { Ok(end) } else { Err(wrong) }
    }
}
