//! The memory of a model: contexts and their symbols, in one vector of 8-byte cells.
//!
//! A context is a head cell and the cell after it. Most contexts have one symbol, and the second
//! cell is that symbol's; otherwise it points to a block of them, whose size is a power of two.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range};

use crate::scan::{Scanner, Symbols, WIDTH};
use crate::{Error, Result};

/// A bound on a model's memory. A model that reaches it forgets everything, and starts again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Memory(u32);

impl Memory {
    /// A bound of `bytes`. Memory is taken only as it is needed.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 64 KiB to 2 GiB.
    pub const fn new(bytes: u64) -> Result<Self> {
        match bytes {
            0x1_0000..=0x8000_0000 => Ok(Self(bytes as u32)),
            _ => Err(Error::invalid_option("memory", "64 KiB to 2 GiB")),
        }
    }

    pub(crate) const fn bytes(self) -> usize {
        self.0 as usize
    }
}

impl Default for Memory {
    /// 256 MiB.
    fn default() -> Self {
        Self(256 << 20)
    }
}

/// A symbol in a context. Heads and pointers to blocks use the same fields, through [`Arena`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Cell {
    pub(crate) symbol: u8,
    /// In a head, the context's order. In the cell after it, which symbol is the latest.
    note: u8,
    pub(crate) count: u16,
    /// The context that follows the symbol.
    pub(crate) link: u32,
}

static_assertions::assert_eq_size!(Cell, u64);

impl Cell {
    pub(crate) const fn new(symbol: u8, count: u16, link: u32) -> Self {
        Self { symbol, note: 0, count, link }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context(pub(crate) u32);

/// The empty context.
pub(crate) const ROOT: Context = Context(0);

/// A context's head, unpacked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    /// The number of symbols, and the sum of their counts.
    pub(crate) len: usize,
    pub(crate) total: u32,
    pub(crate) order: usize,
    /// The context without its oldest byte. The root is its own.
    pub(crate) suffix: Context,
    /// The cell of the first symbol.
    pub(crate) first: usize,
}

impl Head {
    #[inline(always)]
    pub(crate) fn cells(self) -> Range<usize> {
        self.first..self.first + self.len
    }
}

const NO_BLOCK: u32 = 0;

#[derive(Clone, Debug)]
pub(crate) struct Arena {
    /// Those in use, and then at least a vector's worth more, into which a scan may run.
    cells: Vec<Cell>,
    used: usize,
    limit: usize,
    /// The first free block of each size.
    free: [u32; 9],
    pub(crate) scanner: Scanner,
    journal: Journal,
}

/// What has changed among the cells of a primed model, so that a short text can be taken back quickly.
#[derive(Clone, Debug, Default)]
struct Journal {
    /// The cells below this are watched. It is zero if none are.
    watched: usize,
    changes: Vec<Range<u32>>,
}

impl Arena {
    /// An arena of at most `bytes`, with a root of `root_len` cells.
    pub(crate) fn new(bytes: usize, root_len: usize) -> Self {
        Self {
            cells: alloc::vec![Cell::default(); root_len + WIDTH],
            used: root_len,
            limit: bytes / size_of::<Cell>(),
            free: [NO_BLOCK; 9],
            scanner: Scanner::detect(),
            journal: Journal::default(),
        }
    }

    pub(crate) fn clear(&mut self, root_len: usize) {
        self.journal = Journal::default();
        self.cells[..root_len].fill(Cell::default());
        self.used = root_len;
        self.free = [NO_BLOCK; 9];
    }

    /// Becomes like `start` again. After the first time, and a short text, that costs only as much as the text.
    pub(crate) fn rewind(&mut self, start: &Self) -> Result<()> {
        if self.journal.watched == 0 {
            codec::memory::lengthen(&mut self.cells, Cell::default(), start.used + WIDTH)?;
            self.cells[..start.used].copy_from_slice(&start.cells[..start.used]);
        }
        for change in self.journal.changes.drain(..) {
            let cells = change.start as usize..change.end as usize;
            self.cells[cells.clone()].copy_from_slice(&start.cells[cells]);
        }
        self.journal.watched = start.used;
        self.used = start.used;
        self.free = start.free;
        Ok(())
    }

    /// Cells to be changed. They are all watched, or none is.
    #[inline(always)]
    fn change(&mut self, cells: Range<usize>) -> &mut [Cell] {
        if cells.start < self.journal.watched {
            self.journal.note(cells.clone());
        }
        &mut self.cells[cells]
    }

    /// Adds `len` cells of no particular value. Fails with [`Full::Limit`] or [`Full::Allocator`].
    #[inline(always)]
    fn grow(&mut self, len: usize) -> Result<usize, Full> {
        let start = self.used;
        if start + len > self.limit {
            return Err(Full::Limit);
        } else if start + len + WIDTH > self.cells.len() {
            self.lengthen().map_err(Full::Allocator)?;
        }
        self.used += len;
        Ok(start)
    }

    #[cold]
    fn lengthen(&mut self) -> Result<()> {
        /// More than the largest block, and few enough to be in cache when they are used.
        const STEP: usize = 1024;

        let len = self.cells.len();
        let most = self.limit + WIDTH - len;
        if len + STEP.min(most) > self.cells.capacity() {
            codec::memory::reserve(&mut self.cells, len.max(STEP).min(most))?;
            codec::cpu::prefer_huge_pages(&mut self.cells);
        }
        self.cells.resize(len + STEP.min(most), Cell::default());
        Ok(())
    }

    /// A context with no symbol, of `len` cells. Those after the second are the caller's.
    #[inline(always)]
    pub(crate) fn new_context(
        &mut self,
        suffix: Context,
        order: u8,
        len: usize,
    ) -> Result<Context, Full> {
        let at = self.grow(len)?;
        self.cells[at..at + len].fill(Cell::default());
        self.cells[at] = Cell { note: order, link: suffix.0, ..Cell::default() };
        Ok(Context(at as u32))
    }

    #[inline(always)]
    pub(crate) fn head(&self, context: Context) -> Head {
        let at = context.0 as usize;
        let head = self.cells[at];
        let body = self.cells[at + 1];
        // The head holds one less than the number of symbols, and only an empty context totals zero.
        let len = usize::from(head.symbol) + usize::from(head.count > 0);
        let first = if head.symbol == 0 { at + 1 } else { body.link as usize };
        Head {
            len,
            total: head.count.into(),
            order: head.note.into(),
            suffix: Context(head.link),
            first,
        }
    }

    pub(crate) fn set_suffix(&mut self, context: Context, suffix: Context) {
        self[context.0 as usize].link = suffix.0;
    }

    #[inline(always)]
    pub(crate) fn symbols(&self, head: Head) -> &[Cell] {
        &self.cells[head.cells()]
    }

    #[inline(always)]
    pub(crate) fn vectors(&self, head: Head) -> Symbols<'_> {
        Symbols {
            vectors: self.cells[head.first..][..head.len.next_multiple_of(WIDTH)].as_chunks().0,
            len: head.len,
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, head: Head, symbol: u8) -> Option<usize> {
        self.scanner.find(self.vectors(head), symbol).map(|index| head.first + index)
    }

    /// The index among a context's symbols of the one being encoded.
    #[inline(always)]
    pub(crate) fn index_of(&self, head: Head, symbol: Option<u8>) -> Option<usize> {
        self.scanner.find(self.vectors(head), symbol?)
    }

    /// The count of a symbol, or zero.
    #[inline(always)]
    pub(crate) fn count_of(&self, head: Head, symbol: u8) -> u32 {
        self.find(head, symbol).map_or(0, |cell| self.cells[cell].count.into())
    }

    /// The cell of the symbol that was last added to the context, or marked in it.
    #[inline(always)]
    pub(crate) fn latest(&self, context: Context, head: Head) -> usize {
        head.first + usize::from(self.cells[context.0 as usize + 1].note)
    }

    #[inline(always)]
    pub(crate) fn mark_latest(&mut self, context: Context, head: Head, cell: usize) {
        self[context.0 as usize + 1].note = (cell - head.first) as u8;
    }

    /// Eight bits for the model's own use, in a context of several symbols.
    #[inline(always)]
    pub(crate) fn history(&self, context: Context) -> u8 {
        self.cells[context.0 as usize + 1].symbol
    }

    #[inline(always)]
    pub(crate) fn history_mut(&mut self, context: Context) -> &mut u8 {
        &mut self[context.0 as usize + 1].symbol
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, cell: usize) {
        codec::cpu::prefetch(&self.cells, cell);
    }

    /// Starts loading a context's first cache lines, without a branch on how many it has.
    #[inline(always)]
    pub(crate) fn prefetch_symbols(&self, head: Head) {
        for line in 0..4 {
            self.prefetch(head.first + (8 * line).min(head.len));
        }
    }

    fn new_block(&mut self, size: usize) -> Result<usize, Full> {
        let list = size.ilog2() as usize;
        match self.free[list] {
            NO_BLOCK => self.grow(size),
            block => {
                self.free[list] = self.cells[block as usize].link;
                Ok(block as usize)
            }
        }
    }

    /// Adds a symbol that the context lacks.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        context: Context,
        symbol: u8,
        count: u16,
        link: u32,
    ) -> Result<(), Full> {
        let Head { len, mut first, .. } = self.head(context);
        let at = context.0 as usize;
        if len.is_power_of_two() {
            let block = self.new_block(2 * len)?;
            self.change(block..block + len);
            self.cells.copy_within(first..first + len, block);
            match len {
                1 => *self.history_mut(context) = 0,
                _ => {
                    self[first].link =
                        core::mem::replace(&mut self.free[len.ilog2() as usize], first as u32);
                }
            }
            first = block;
            self[at + 1].link = block as u32;
        }
        self[first + len] = Cell::new(symbol, 0, link);
        self[at].symbol = len as u8;
        self[at + 1].note = len as u8;
        self.count(context, first + len, count);
        Ok(())
    }

    /// Adds to the count in `cell`. All counts are halved first if their sum would overflow.
    #[inline(always)]
    pub(crate) fn count(&mut self, context: Context, cell: usize, amount: u16) {
        if self.cells[context.0 as usize].count.checked_add(amount).is_none() {
            self.halve(context);
        }
        self[context.0 as usize].count += amount;
        self[cell].count += amount;
    }

    /// Multiplies a context's counts by `factor` / 2¹⁶. They round up from `threshold` / 2¹⁶, and stay above zero.
    pub(crate) fn fade(&mut self, context: Context, factor: u32, threshold: u16) {
        let cells = self.head(context).cells();
        let mut total = 0;
        for cell in self.change(cells) {
            cell.count = (((u32::from(cell.count) * factor + u32::from(!threshold)) >> u16::BITS)
                as u16)
                .max(1);
            total += cell.count;
        }
        self[context.0 as usize].count = total;
    }

    #[cold]
    pub(crate) fn halve(&mut self, context: Context) {
        let cells = self.head(context).cells();
        self.change(cells.clone()).iter_mut().for_each(|cell| cell.count = cell.count.div_ceil(2));
        self[context.0 as usize].count = self.cells[cells].iter().map(|cell| cell.count).sum();
    }

    /// Moves `cell` ahead of its neighbour if it now counts for more, which keeps searches short.
    /// Returns its place.
    #[inline(always)]
    pub(crate) fn promote(&mut self, context: Context, head: Head, cell: usize) -> usize {
        if cell > head.first && self.cells[cell].count > self.cells[cell - 1].count {
            self.change(cell - 1..cell + 1).swap(0, 1);
            let latest = self.latest(context, head);
            if latest == cell || latest == cell - 1 {
                self.mark_latest(context, head, 2 * cell - 1 - latest);
            }
            return cell - 1;
        }
        cell
    }
}

impl Index<usize> for Arena {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, cell: usize) -> &Cell {
        &self.cells[cell]
    }
}

impl IndexMut<usize> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, cell: usize) -> &mut Cell {
        if cell < self.journal.watched {
            self.journal.note(cell..cell + 1);
        }
        &mut self.cells[cell]
    }
}

impl Journal {
    #[cold]
    #[inline(never)]
    fn note(&mut self, cells: Range<usize>) {
        /// With a change for this many cells, it is quicker to copy them all.
        const CELLS_PER_CHANGE: usize = 16;

        let is_long = self.changes.len() >= self.watched / CELLS_PER_CHANGE;
        if is_long
            || codec::memory::push(&mut self.changes, cells.start as u32..cells.end as u32).is_err()
        {
            *self = Self::default();
        }
    }
}

/// Why an update stopped half-way. The model must then be cleared.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Full {
    Limit,
    Allocator(Error),
}

impl Full {
    /// Reaching the limit is no error: both directions restart at the same byte.
    pub(crate) fn into_result(self) -> Result<()> {
        match self {
            Self::Limit => Ok(()),
            Self::Allocator(error) => Err(error),
        }
    }
}
