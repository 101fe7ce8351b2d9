//! A dynamic block's header: the codeword lengths, shortened by runs and sent in a code of their own.

use alloc::vec::Vec;

use super::block::{Writer, fit};
use crate::Result;
use crate::codewords::Codewords;
use crate::format::{
    COUNTS, MAX_PRECODEWORD, PRECODE_LENGTH_BITS, PRECODE_ORDER, REPEAT_LAST, REPEATS,
};

/// A symbol of the precode, and its extra bits.
#[derive(Clone, Copy, Debug)]
struct Item {
    symbol: u8,
    extra: u8,
}

impl Item {
    fn extra_bits(self) -> u32 {
        usize::from(self.symbol)
            .checked_sub(REPEAT_LAST)
            .map_or(0, |repeat| REPEATS[repeat].extra_bits)
    }
}

#[derive(Clone, Debug)]
pub(super) struct DynamicHeader {
    pub(super) litlen: Vec<u32>,
    pub(super) distance: Vec<u32>,
    items: Vec<Item>,
    precode: Vec<u32>,
    /// How many lengths of each code are sent.
    sent: [usize; 3],
}

impl DynamicHeader {
    pub(super) fn new(litlen: Vec<u32>, distance: Vec<u32>) -> Result<Self> {
        let needed = |lengths: &[u32], code: usize| {
            lengths
                .iter()
                .rposition(|&length| length > 0)
                .map_or(0, |last| last + 1)
                .max(COUNTS[code].base)
        };
        let sent = [needed(&litlen, 0), needed(&distance, 1)];
        let items = shorten(&[&litlen[..sent[0]], &distance[..sent[1]]].concat());
        let mut counts = [0; PRECODE_ORDER.len()];
        items.iter().for_each(|item| counts[usize::from(item.symbol)] += 1);
        let precode = fit(&counts, MAX_PRECODEWORD)?;
        let sent = [sent[0], sent[1], needed(&PRECODE_ORDER.map(|symbol| precode[symbol]), 2)];
        Ok(Self { litlen, distance, items, precode, sent })
    }

    /// The same header, in three bits more. The precode's last length must be zero, and so have been left out.
    pub(super) fn lengthened(mut self) -> Self {
        self.sent[2] += 1;
        self
    }

    pub(super) fn bits(&self) -> usize {
        let counts: u32 = COUNTS.iter().map(|count| count.extra_bits).sum();
        let items: u32 = self
            .items
            .iter()
            .map(|item| self.precode[usize::from(item.symbol)] + item.extra_bits())
            .sum();
        (counts + PRECODE_LENGTH_BITS * self.sent[2] as u32 + items) as usize
    }

    pub(super) fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        for (span, sent) in COUNTS.iter().zip(self.sent) {
            writer.write((sent - span.base) as u64, span.extra_bits)?;
        }
        for &symbol in &PRECODE_ORDER[..self.sent[2]] {
            writer.write(self.precode[symbol].into(), PRECODE_LENGTH_BITS)?;
        }
        let mut codewords = [0; PRECODE_ORDER.len()];
        let mut precode = Codewords::new(&self.precode);
        while let Some(word) = precode.take() {
            codewords[word.symbol] = word.bits;
        }
        self.items.iter().try_for_each(|item| {
            let symbol = usize::from(item.symbol);
            let width = self.precode[symbol];
            let bits = u32::from(item.extra) << width | codewords[symbol];
            writer.write(bits.into(), width + item.extra_bits())
        })
    }
}

fn shorten(lengths: &[u32]) -> Vec<Item> {
    let mut items = Vec::with_capacity(lengths.len());
    for run in lengths.chunk_by(|a, b| a == b) {
        let plain = Item { symbol: run[0] as u8, extra: 0 };
        let mut left = run.len();
        let repeats = if run[0] == 0 {
            1..REPEATS.len()
        } else {
            items.push(plain);
            left -= 1;
            0..1
        };
        while let Some(repeat) = repeats.clone().rfind(|&repeat| REPEATS[repeat].base <= left) {
            let span = REPEATS[repeat];
            // A remainder too short for a repeat takes some from this one.
            let shortest = REPEATS[0].base;
            let count = if left > span.last() { span.last().min(left - shortest) } else { left };
            items.push(Item {
                symbol: (REPEAT_LAST + repeat) as u8,
                extra: (count - span.base) as u8,
            });
            left -= count;
        }
        items.extend(core::iter::repeat_n(plain, left));
    }
    items
}
