//! Numbers as a *bin*, which is entropy-coded, and an offset within it, which is not.

use alloc::{boxed::Box, vec::Vec};

use bitio::{BitWriter, Lsb, WINDOW_BITS};
use codec::{memory, varint};

use super::BATCH;
use super::bins::{self, MAX_BINS};
use super::symbols::Coder;
use crate::{Effort, Output, Result};

/// The offsets of a batch start within so many bytes, and a load takes at most so many more.
const SPAN: usize = BATCH * size_of::<u64>();
type Window = [u8; SPAN + size_of::<u128>()];

pub(super) fn write(keys: &[i64], effort: Effort, output: &mut Output<'_>) -> Result<()> {
    let bins = bins::choose(keys)?;
    let bin_of = |&key: &i64| (bins.partition_point(|bin| bin.lowest <= key) - 1) as u8;
    let symbols = memory::collect(keys.iter().map(bin_of))?;
    bins::write(&bins, output)?;
    if bins.len() > 1 {
        Coder::write_best(&symbols, effort, output)?;
    }
    let offsets = Output::collect(usize::MAX, |output| {
        let mut writer = BitWriter::<Lsb, _>::new(output);
        for (&key, &symbol) in keys.iter().zip(&symbols) {
            let bin = bins[usize::from(symbol)];
            writer.write(key.abs_diff(bin.lowest), bin.width)?;
        }
        writer.finish().map(drop)
    })?;
    varint::write_sized(output, &offsets)
}

/// The bins in the form that is quickest to use.
struct Table {
    lowest: [i64; MAX_BINS],
    widths: [u8; MAX_BINS],
}

pub(super) struct Binned<'a> {
    table: Box<Table>,
    widest: u32,
    /// There are none if there is one bin.
    symbols: Vec<u8>,
    given: usize,
    offsets: &'a [u8],
    bit: usize,
}

impl<'a> Binned<'a> {
    pub(super) fn read(input: &'a [u8], at: &mut usize, len: usize) -> Result<Self> {
        let bins = bins::read(input, at)?;
        let mut table = Box::new(Table { lowest: [0; _], widths: [0; _] });
        for (symbol, bin) in bins.iter().enumerate() {
            table.lowest[symbol] = bin.lowest;
            table.widths[symbol] = bin.width as u8;
        }
        let widest = bins.iter().map(|bin| bin.width).max().unwrap_or(0);
        let symbols = if bins.len() > 1 { Coder::read(input, at, len)? } else { Vec::new() };
        Ok(Self {
            table,
            widest,
            symbols,
            given: 0,
            offsets: varint::read_sized(input, at)?,
            bit: 0,
        })
    }

    /// Sets each of `keys`, which are at most a [`BATCH`], to what `change` makes of the next number.
    #[inline(always)]
    pub(super) fn fill(&mut self, keys: &mut [i64], mut change: impl FnMut(i64) -> i64) {
        let symbols =
            self.symbols.get(self.given..).filter(|rest| !rest.is_empty()).unwrap_or(&[0; BATCH]);
        self.given += keys.len();
        let table = &*self.table;
        if self.widest == 0 {
            for (key, &symbol) in keys.iter_mut().zip(symbols) {
                *key = change(table.lowest[usize::from(symbol)]);
            }
            return;
        }
        // Zeros follow the offsets, so that no load needs a check.
        let rest = self.offsets.get(self.bit / 8..).unwrap_or_default();
        let mut padded;
        let window = match rest.first_chunk() {
            Some(window) => window,
            None => {
                padded = [0; _];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let mut offsets = Offsets { table, window, bit: self.bit % 8 };
        let done = match WINDOW_BITS / self.widest {
            4.. => offsets.fill_groups::<4>(keys, symbols, &mut change),
            2.. => offsets.fill_groups::<2>(keys, symbols, &mut change),
            1 => offsets.fill_groups::<1>(keys, symbols, &mut change),
            0 => 0,
        };
        for (key, &symbol) in keys.iter_mut().zip(symbols).skip(done) {
            *key = change(offsets.read_wide(symbol));
        }
        self.bit = self.bit / 8 * 8 + offsets.bit;
    }
}

struct Offsets<'a> {
    table: &'a Table,
    window: &'a Window,
    bit: usize,
}

impl Offsets<'_> {
    #[inline(always)]
    fn bytes<const LEN: usize>(&self) -> [u8; LEN] {
        *self.window[self.bit / 8 % SPAN..].first_chunk().expect("the window is padded")
    }

    /// Reads whole groups of `N` numbers, whose offsets fit one load, and says how many numbers that is.
    #[inline(always)]
    fn fill_groups<const N: usize>(
        &mut self,
        keys: &mut [i64],
        symbols: &[u8],
        change: &mut impl FnMut(i64) -> i64,
    ) -> usize {
        let (groups, _) = keys.as_chunks_mut::<N>();
        for (keys, symbols) in groups.iter_mut().zip(symbols.as_chunks::<N>().0) {
            let mut word = u64::from_le_bytes(self.bytes()) >> (self.bit % 8);
            for (key, &symbol) in keys.iter_mut().zip(symbols) {
                let width = u32::from(self.table.widths[usize::from(symbol)]);
                let offset = word & !u64::MAX.wrapping_shl(width);
                *key = change(self.table.lowest[usize::from(symbol)].wrapping_add(offset as i64));
                word = word.wrapping_shr(width);
                self.bit += width as usize;
            }
        }
        N * groups.len()
    }

    #[inline(always)]
    fn read_wide(&mut self, symbol: u8) -> i64 {
        let width = u32::from(self.table.widths[usize::from(symbol)]);
        let word = (u128::from_le_bytes(self.bytes()) >> (self.bit % 8)) as u64;
        self.bit += width as usize;
        self.table.lowest[usize::from(symbol)]
            .wrapping_add((word & !u64::MAX.unbounded_shl(width)) as i64)
    }
}
