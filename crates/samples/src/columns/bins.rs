//! Choosing the bins for some numbers.
//!
//! The sorted numbers are first cut into many narrow ranges. A shortest path then joins neighbours into the bins that cost
//! least in all.

use alloc::vec::Vec;

use codec::cost::{BIT, log2};
use codec::{memory, varint};

use crate::{Error, Output, Result};

/// A bin's number is a byte.
pub(super) const MAX_BINS: usize = 256;
/// What a bin takes in a stream, with its frequency.
pub(super) const BIN_PRICE: u64 = 36 * BIT as u64;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bin {
    pub(super) lowest: i64,
    /// The bits of an offset.
    pub(super) width: u32,
}

#[derive(Clone, Copy)]
struct Range {
    lowest: i64,
    highest: i64,
    /// The numbers in the ranges before it.
    before: usize,
}

fn width(lowest: i64, highest: i64) -> u32 {
    u64::BITS - highest.abs_diff(lowest).leading_zeros()
}

/// About `wanted` ranges of equal counts. A common number has one of its own, and so has each magnitude in the tails.
fn narrow_ranges(sorted: &[i64], wanted: usize) -> Result<Vec<Range>> {
    let median = sorted[sorted.len() / 2];
    let magnitude = |number: i64| (number < median, width(number, median));
    let runs = sorted.chunk_by(|a, b| a == b);
    let share = if runs.clone().nth(2 * wanted).is_none() { 0 } else { sorted.len() / wanted };
    let mut ranges: Vec<Range> = Vec::new();
    let mut before = 0;
    for run in runs {
        let number = run[0];
        match ranges.last_mut() {
            Some(last)
                if before - last.before + run.len() <= share
                    && magnitude(last.highest) == magnitude(number) =>
            {
                last.highest = number;
            }
            _ => memory::push(&mut ranges, Range { lowest: number, highest: number, before })?,
        }
        before += run.len();
    }
    Ok(ranges)
}

/// The cheapest bins for `sorted`, which is not empty, and their price with all the numbers. `resolution` is about the most
/// bins that can be told apart.
pub(super) fn fit(sorted: &[i64], resolution: usize, bin_price: u64) -> Result<(Vec<Bin>, u64)> {
    let ranges = narrow_ranges(sorted, resolution)?;
    let whole = log2(sorted.len() as u64);
    // For each number of ranges, their least price, and the range that the last bin then starts with.
    let mut best = memory::filled((0, 0), ranges.len() + 1)?;
    for (last, range) in ranges.iter().enumerate() {
        let end = ranges.get(last + 1).map_or(sorted.len(), |next| next.before);
        let ending_here =
            ranges[..=last].iter().zip(&best).enumerate().map(|(first, (from, &(price, _)))| {
                let count = (end - from.before) as u64;
                let each = whole - log2(count) + BIT * width(from.lowest, range.highest);
                (price + bin_price + count * u64::from(each), first)
            });
        best[last + 1] = ending_here.min_by_key(|&(price, _)| price).expect("a range can be a bin");
    }
    let mut bins = Vec::new();
    let mut end = ranges.len();
    while end > 0 {
        let (_, first) = best[end];
        let lowest = ranges[first].lowest;
        memory::push(&mut bins, Bin { lowest, width: width(lowest, ranges[end - 1].highest) })?;
        end = first;
    }
    bins.reverse();
    Ok((bins, best[ranges.len()].0))
}

/// The bins that a stream gets.
pub(super) fn choose(numbers: &[i64]) -> Result<Vec<Bin>> {
    let mut sorted = memory::collect(numbers.iter().copied())?;
    sorted.sort_unstable();
    let mut bin_price = BIN_PRICE;
    loop {
        let (bins, _) = fit(&sorted, MAX_BINS, bin_price)?;
        if bins.len() <= MAX_BINS {
            return Ok(bins);
        }
        bin_price += bin_price / 2;
    }
}

pub(super) fn write(bins: &[Bin], output: &mut Output<'_>) -> Result<()> {
    output.push((bins.len() - 1) as u8)?;
    let mut next = 0;
    for bin in bins {
        super::write_signed(output, bin.lowest.wrapping_sub(next))?;
        output.push(bin.width as u8)?;
        next = bin.end();
    }
    Ok(())
}

pub(super) fn read(input: &[u8], at: &mut usize) -> Result<Vec<Bin>> {
    let count = usize::from(varint::take(input, at, 1)?[0]) + 1;
    let mut bins = memory::with_capacity(count)?;
    for _ in 0..count {
        let lowest = super::read_signed(input, at)?.wrapping_add(bins.last().map_or(0, Bin::end));
        let width @ ..=u64::BITS = varint::take(input, at, 1)?[0].into() else {
            return Err(Error::corrupt(*at, "a bin is too wide"));
        };
        bins.push(Bin { lowest, width });
    }
    Ok(bins)
}

impl Bin {
    /// The number after those that its offsets reach.
    fn end(&self) -> i64 {
        self.lowest.wrapping_add(1i64.unbounded_shl(self.width))
    }
}
