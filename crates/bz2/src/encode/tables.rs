//! Choosing the Huffman tables, and one of them for each group of symbols: k-means, with bits as the distance.
//!
//! The groups start out sorted into tables by their mean rank. Each round gives every group the table that codes it in
//! the fewest bits, its selector included, and fits the tables to their groups. A symbol's lengths in all tables share
//! one word, so a group is priced in a single pass, and only a group that moves is counted again.

use alloc::vec::Vec;

use codec::{cpu::accelerated, memory};
use huffman::{Code, Completeness, Order, lengths};

use super::symbols::Symbols;
use crate::Result;
use crate::format::{GROUP_LEN, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};

/// The longest codeword that we write, as in bzip2.
const MAX_LENGTH: u32 = 17;
/// Each round costs about 1 % of the encoder's time. A further one would save under 0.02 %.
const ROUNDS: usize = 6;
/// The bits of a word that hold one table's price of a group.
const PRICE_BITS: usize = 10;
/// A table's lengths take some hundred bytes, which it earns back in about this many symbols for each that it has.
const SYMBOLS_PER_LENGTH: usize = 32;

static_assertions::const_assert!(GROUP_LEN * MAX_LENGTH as usize + MAX_TABLES < 1 << PRICE_BITS);
static_assertions::const_assert!(MAX_TABLES * PRICE_BITS <= u64::BITS as usize);

/// A power of two, so that a mask stands in for a bounds check.
const SLOTS: usize = MAX_SYMBOLS.next_power_of_two();

type Counts = [u32; SLOTS];

pub(super) struct Tables {
    pub(super) lengths: Vec<Vec<u32>>,
    pub(super) selectors: Vec<u8>,
    /// What all the symbols take.
    pub(super) symbol_bits: usize,
}

impl Tables {
    pub(super) const CODEWORDS_IN_WINDOW: usize = (bitio::WINDOW_BITS / MAX_LENGTH) as usize;

    pub(super) fn choose(symbols: &Symbols<'_>) -> Result<Self> {
        let affordable = symbols.values.len() / (SYMBOLS_PER_LENGTH * symbols.alphabet);
        let table_count = (1 + affordable).clamp(MIN_TABLES, MAX_TABLES);
        let mut selectors = by_mean_rank(symbols.values, table_count)?;
        let mut counts = memory::filled([0; SLOTS], table_count)?;
        for (group, &selector) in symbols.values.chunks(GROUP_LEN).zip(&selectors) {
            let counts = &mut counts[usize::from(selector)];
            group.iter().for_each(|&symbol| counts[usize::from(symbol) % SLOTS] += 1);
        }
        for _ in 0..ROUNDS {
            let mut prices = [0; SLOTS];
            for (table, counts) in counts.iter().enumerate() {
                for (price, length) in
                    prices.iter_mut().zip(lengths::huffman(&weights(&counts[..symbols.alphabet])))
                {
                    *price |= u64::from(length.min(MAX_LENGTH)) << (table * PRICE_BITS);
                }
            }
            accelerated(
                #[inline(always)]
                || regroup(symbols.values, &prices, &mut selectors, &mut counts),
            );
        }
        let fit =
            |counts: &Counts| lengths::limited(&weights(&counts[..symbols.alphabet]), MAX_LENGTH);
        let lengths = memory::try_collect(counts.iter().map(fit))?;
        let uses =
            counts.iter().zip(&lengths).flat_map(|(counts, lengths)| counts.iter().zip(lengths));
        let symbol_bits = uses.map(|(&count, &length)| (count * length) as usize).sum();
        Ok(Self { lengths, selectors, symbol_bits })
    }

    /// Each table's codewords, as bits and a length.
    pub(super) fn codes(&self) -> Result<Vec<Vec<(u32, u32)>>> {
        memory::try_collect(self.lengths.iter().map(|lengths| {
            let code = Code::new(lengths, Order::ShortestFirst, Completeness::Required)?;
            memory::collect(code.codewords().map(|(_, word)| (word.bits() as u32, word.length())))
        }))
    }
}

/// Every symbol needs a codeword in every table. A jump between neighbours' lengths costs two bits a step, so one that
/// is absent is not made much longer than the rarest.
fn weights(counts: &[u32]) -> Vec<u64> {
    counts.iter().map(|&count| count.max(1).into()).collect()
}

/// Sorts the groups into tables of about equal size, by the bit lengths of their symbols.
fn by_mean_rank(symbols: &[u16], table_count: usize) -> Result<Vec<u8>> {
    /// The bit length of a symbol is the number of these that it reaches, near enough.
    const STEPS: [u16; 5] = [2, 4, 8, 24, 72];

    let weigh = |&symbol: &u16| STEPS.iter().map(|&step| u16::from(symbol >= step)).sum::<u16>();
    let mut selectors = memory::collect(
        symbols.chunks(GROUP_LEN).map(|group| group.iter().map(weigh).sum::<u16>() as u8),
    )?;
    let mut lighter = 0;
    let tables = codec::histogram(&selectors).map(|count| {
        let middle = lighter + count as usize / 2;
        lighter += count as usize;
        (middle * table_count / (selectors.len() + 1)) as u8
    });
    selectors.iter_mut().for_each(|selector| *selector = tables[usize::from(*selector)]);
    Ok(selectors)
}

#[inline(always)]
fn regroup(symbols: &[u16], prices: &[u64; SLOTS], selectors: &mut [u8], counts: &mut [Counts]) {
    // A selector takes a bit for each step of its table's rank, so the ranks are kept as prices are.
    let field = |word: u64, table: usize| word >> (table * PRICE_BITS) & !(u64::MAX << PRICE_BITS);
    let ones: u64 = (0..MAX_TABLES).map(|table| 1 << (table * PRICE_BITS)).sum();
    let mut ranks: u64 = (0..MAX_TABLES).map(|table| (table as u64) << (table * PRICE_BITS)).sum();
    for (group, selector) in symbols.chunks(GROUP_LEN).zip(selectors) {
        let price =
            ranks + group.iter().map(|&symbol| prices[usize::from(symbol) % SLOTS]).sum::<u64>();
        let offers = (0..counts.len()).map(|table| field(price, table) << u8::BITS | table as u64);
        let best = usize::from(offers.min().unwrap_or(0) as u8);

        // Ranks below the chosen one's rise, which the borrow from each field's top bit shows.
        let rank = field(ranks, best);
        let is_not_below =
            ((ranks | ones << (PRICE_BITS - 1)) - rank * ones) >> (PRICE_BITS - 1) & ones;
        ranks = ranks + (ones - is_not_below) - (rank << (best * PRICE_BITS));

        if let Ok([from, to]) = counts.get_disjoint_mut([usize::from(*selector), best]) {
            for &symbol in group {
                from[usize::from(symbol) % SLOTS] -= 1;
                to[usize::from(symbol) % SLOTS] += 1;
            }
            *selector = best as u8;
        }
    }
}
