//! Leaf pages: an 8-byte header, a 2-byte pointer to each cell, free space, and the cells.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{extend, push};
use codec::varint;

use super::record::{self, read_varint};
use crate::{Error, Output, Result};

const HEADER_LEN: usize = 8;
const POINTER_LEN: usize = 2;
const MIN_LEN: usize = 512;
pub(super) const MAX_LEN: usize = 1 << 16;
/// SQLite tidies a page before it has more bytes in fragments.
const MAX_FRAGMENTS: u8 = 60;
/// A cell and its pointer take at least this much.
pub(super) const MIN_CELL_SPACE: usize = POINTER_LEN + 2;

/// The value is the page's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Index = 0x0A,
    Table = 0x0D,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    /// The cells follow each other down from the page's end, as appending rows leaves them. The header and the pointers
    /// then follow from the cells.
    Packed,
    /// The pointers say where they are.
    Scattered,
}

/// A page's kind, length and placement as one number.
pub(super) fn descriptor(kind: Kind, len: usize, placement: Placement) -> usize {
    (len.ilog2() as usize) << 2 | usize::from(kind == Kind::Index) << 1 | placement as usize
}

pub(super) fn described(descriptor: usize) -> Option<(Kind, usize, Placement)> {
    let len = 1usize
        .checked_shl((descriptor >> 2).try_into().ok()?)
        .filter(|len| (MIN_LEN..=MAX_LEN).contains(len))?;
    Some((
        [Kind::Table, Kind::Index][descriptor >> 1 & 1],
        len,
        [Placement::Packed, Placement::Scattered][descriptor & 1],
    ))
}

fn field(bytes: &[u8], at: usize) -> usize {
    u16::from_be_bytes([bytes[at], bytes[at + 1]]).into()
}

fn packed_header(kind: Kind, cell_count: usize, content: usize) -> [u8; HEADER_LEN] {
    let [count_high, count_low] = (cell_count as u16).to_be_bytes();
    let [content_high, content_low] = (content as u16).to_be_bytes();
    [kind as u8, 0, 0, count_high, count_low, content_high, content_low, 0]
}

pub(super) struct Page<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) kind: Kind,
    pub(super) cell_count: usize,
}

impl<'a> Page<'a> {
    /// The page that `input` starts with. `work` counts the cells that were looked at.
    fn at_start_of(input: &'a [u8], work: &mut usize) -> Option<Self> {
        let header = input.first_chunk::<{ HEADER_LEN + POINTER_LEN }>()?;
        let kind = if header[0] == Kind::Table as u8 { Kind::Table } else { Kind::Index };
        let cell_count = field(header, 3);
        let content = field(header, 5);
        let pointers_end = HEADER_LEN + POINTER_LEN * cell_count;
        let free = field(header, 1);
        if header[7] > MAX_FRAGMENTS
            || cell_count == 0
            || pointers_end > content
            || (1..content).contains(&free)
        {
            return None;
        }
        let mut highest = 0;
        let mut lowest = MAX_LEN;
        for &pointer in input.get(HEADER_LEN..pointers_end)?.as_chunks().0 {
            *work += 1;
            let pointer = Some(usize::from(u16::from_be_bytes(pointer)))
                .filter(|&pointer| pointer >= content)?;
            highest = highest.max(pointer);
            lowest = lowest.min(pointer);
        }
        if lowest != content && free != content {
            return None;
        }
        // One large cell may start in the page's first half.
        let least = (highest + 1).next_power_of_two().max(MIN_LEN);
        (least.ilog2()..=MAX_LEN.ilog2()).take(2).find_map(|bits| {
            *work += cell_count;
            Some(Self { bytes: input.get(..1 << bits)?, kind, cell_count })
                .filter(|page| page.is_accounted_for(content))
        })
    }

    /// Whether the cells, the free blocks and the fragments add up to the space from `content` on.
    fn is_accounted_for(&self, content: usize) -> bool {
        let mut total = usize::from(self.bytes[7]);
        let mut block = field(self.bytes, 1);
        while block != 0 {
            let Some(header) = self.bytes.get(block..block + 4) else { return false };
            total += field(header, 2);
            block = if field(header, 0) > block && total < self.bytes.len() {
                field(header, 0)
            } else {
                0
            };
        }
        let cells = (0..self.cell_count).map(|index| self.cell(index).map(|cell| cell.len()));
        cells.sum::<Option<usize>>().is_some_and(|used| content + total + used == self.bytes.len())
    }

    fn cell(&self, index: usize) -> Option<Range<usize>> {
        let start = field(self.bytes, HEADER_LEN + POINTER_LEN * index);
        let mut rest = self.bytes.get(start..)?;
        let payload =
            u32::try_from(read_varint(&mut rest)?).ok().filter(|&payload| payload > 0)? as usize;
        if self.kind == Kind::Table {
            read_varint(&mut rest)?;
        }
        let local = self.local_len(payload);
        (local <= rest.len()).then(|| start..self.bytes.len() - rest.len() + local)
    }

    /// The bytes that a cell keeps of its payload, with the number of the page that holds the rest. The constants are
    /// the format's.
    fn local_len(&self, payload: usize) -> usize {
        let usable = self.bytes.len();
        let most =
            if self.kind == Kind::Table { usable - 35 } else { (usable - 12) * 64 / 255 - 23 };
        if payload <= most {
            return payload;
        }
        let least = (usable - 12) * 32 / 255 - 23;
        let filling = least + (payload - least) % (usable - 4);
        4 + if filling <= most { filling } else { least }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.cell_count).filter_map(|index| self.cell(index))
    }

    /// Appends what the cells leave open. `sorted` is scratch space.
    pub(super) fn write_residue(
        &self,
        residue: &mut Vec<u8>,
        sorted: &mut Vec<Range<usize>>,
    ) -> Result<Placement> {
        let pointers_end = HEADER_LEN + POINTER_LEN * self.cell_count;
        let content = self
            .cells()
            .try_fold(self.bytes.len(), |end, cell| (cell.end == end).then_some(cell.start));
        if let Some(content) = content.filter(|&content| {
            self.bytes.starts_with(&packed_header(self.kind, self.cell_count, content))
        }) {
            return extend(residue, &self.bytes[pointers_end..content]).map(|()| Placement::Packed);
        }
        sorted.clear();
        self.cells().try_for_each(|cell| push(sorted, cell))?;
        extend(residue, &self.bytes[..pointers_end])?;
        for gap in gaps(sorted, pointers_end..self.bytes.len()) {
            extend(residue, &self.bytes[gap])?;
        }
        Ok(Placement::Scattered)
    }
}

/// The parts of `space` that no cell covers.
fn gaps(cells: &mut [Range<usize>], space: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    cells.sort_unstable_by_key(|cell| (cell.start, cell.end));
    let mut covered = space.start;
    cells.iter().cloned().chain(core::iter::once(space.end..space.end)).map(move |cell| {
        let gap = covered..cell.start.max(covered);
        covered = covered.max(cell.end);
        gap
    })
}

/// The first place from `from` on whose bytes pass the cheapest tests of a page's header.
fn next_header(input: &[u8], from: usize) -> Option<usize> {
    /// The places that are tested at once, in vector code.
    const GROUP: usize = 64;

    let is_kind = |byte: u8| (byte == Kind::Table as u8) | (byte == Kind::Index as u8);
    // The content starts after the pointers, which take two bytes for each cell.
    let may_start = |kind: u8, count_high: u8, content_high: u8, fragments: u8| {
        is_kind(kind) & (count_high <= content_high / 2) & (fragments <= MAX_FRAGMENTS)
    };
    if is_kind(*input.get(from)?) {
        return Some(from);
    }
    let mut start = from;
    while let Some(group) = input[start..].first_chunk::<{ GROUP + HEADER_LEN }>() {
        let flags = core::array::from_fn(|at| {
            u8::from(may_start(group[at], group[at + 3], group[at + 5], group[at + 7]))
        });
        if let places @ 1.. = codec::pack_flags(&flags) {
            return Some(start + places.trailing_zeros() as usize);
        }
        start += GROUP;
    }
    // No page is that short.
    None
}

/// The leaf pages of `input`, with their offsets.
pub(super) fn find_all(input: &[u8]) -> impl Iterator<Item = (usize, Page<'_>)> {
    let mut at = 0;
    // Input made to look like pages at every byte must not take quadratic time.
    let mut work = 0;
    core::iter::from_fn(move || {
        while work <= input.len() {
            at = next_header(input, at)?;
            let page = Page::at_start_of(&input[at..], &mut work);
            let start = at;
            at += page.as_ref().map_or(1, |page| page.bytes.len());
            if let Some(page) = page {
                return Some((start, page));
            }
        }
        None
    })
}

/// Puts pages together again.
pub(super) struct Restorer<'a> {
    residue: &'a [u8],
    used: usize,
    builder: record::Builder,
    cell: Vec<u8>,
    cells: Vec<Range<usize>>,
}

const OVERFULL: Error = Error::corrupt(0, "a row does not fit its page");

impl<'a> Restorer<'a> {
    pub(super) fn new(residue: &'a [u8]) -> Self {
        Self {
            residue,
            used: 0,
            builder: record::Builder::default(),
            cell: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// The next `len` bytes that lie outside rows.
    pub(super) fn residue(&mut self, len: usize) -> Result<&'a [u8]> {
        varint::take(self.residue, &mut self.used, len)
            .map_err(|_| Error::corrupt(0, "the bytes between rows run out"))
    }

    pub(super) fn is_spent(&self) -> bool {
        self.used == self.residue.len()
    }

    /// Fills `page` from the next rows of `text`.
    pub(super) fn restore(
        &mut self,
        kind: Kind,
        placement: Placement,
        cell_count: usize,
        text: &mut &[u8],
        page: &mut [u8],
    ) -> Result<()> {
        let pointers_end = HEADER_LEN + POINTER_LEN * cell_count;
        if placement == Placement::Scattered {
            page[..pointers_end].copy_from_slice(self.residue(pointers_end)?);
        }
        self.cells.clear();
        let mut content = page.len();
        for pointer in (HEADER_LEN..pointers_end).step_by(POINTER_LEN) {
            let mut cell = Output::growing(&mut self.cell, page.len());
            self.builder.build(kind, text, &mut cell).map_err(|error| {
                if matches!(error, Error::OutputLimit { .. }) { OVERFULL } else { error }
            })?;
            if placement == Placement::Packed {
                content = content.checked_sub(cell.len()).ok_or(OVERFULL)?;
                page[pointer..][..POINTER_LEN].copy_from_slice(&(content as u16).to_be_bytes());
            }
            let start = Some(field(page, pointer))
                .filter(|&start| start >= pointers_end)
                .ok_or(OVERFULL)?;
            page.get_mut(start..start + cell.len())
                .ok_or(OVERFULL)?
                .copy_from_slice(cell.written());
            push(&mut self.cells, start..start + cell.len())?;
        }
        if placement == Placement::Packed {
            page[..HEADER_LEN].copy_from_slice(&packed_header(kind, cell_count, content));
        }
        let mut cells = core::mem::take(&mut self.cells);
        for gap in gaps(&mut cells, pointers_end..page.len()) {
            page[gap.clone()].copy_from_slice(self.residue(gap.len())?);
        }
        self.cells = cells;
        Ok(())
    }
}
