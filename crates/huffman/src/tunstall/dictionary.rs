//! Growing the words, and parsing a text into them.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use codec::memory::{grow, with_capacity};

use crate::{Error, Result};

/// Marks a link as a code.
const LEAF: u32 = 1 << 31;

/// A set of words into which any text parses in exactly one way. Codes follow dictionary order.
#[derive(Clone, Debug)]
pub struct Dictionary {
    alphabet: usize,
    /// Each inner node's row of links: a code, or where the child's row starts.
    links: Vec<u32>,
}

impl Dictionary {
    /// Starts from the single symbols, and replaces the likeliest word by all its extensions for as
    /// long as the codes fit in `bits`. No word grows beyond `max_len` symbols.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `bits` is 1 to 24, `max_len` is 1 to 256, and there are 1 to
    /// 2^`bits` weights, all positive; and [`Error::OutOfMemory`].
    pub fn new(weights: &[u32], bits: u32, max_len: usize) -> Result<Self> {
        let alphabet = weights.len();
        if !(1..=24).contains(&bits)
            || !(1..=1 << bits).contains(&alphabet)
            || weights.contains(&0)
            || !(1..=256).contains(&max_len)
        {
            return Err(Error::invalid_option(
                "dictionary",
                "1 to 2^bits positive weights, 1 to 24 bits and words of 1 to 256 symbols",
            ));
        }
        let total: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
        let mut links = Vec::new();
        let mut leaves = BinaryHeap::from(with_capacity(1 << bits)?);
        let mut words = 1;
        let mut probability = 1u64 << 62;
        let mut len = 0;
        loop {
            let share = probability / total;
            if len + 1 < max_len {
                leaves.extend(
                    (links.len()..)
                        .zip(weights)
                        .map(|(link, &weight)| (share * u64::from(weight), Reverse(link), len + 1)),
                );
            }
            grow(&mut links, alphabet)?;
            links.resize(links.len() + alphabet, LEAF);
            words += alphabet - 1;
            let Some((likeliest, Reverse(link), depth)) =
                leaves.pop().filter(|_| words + alphabet - 1 <= 1 << bits)
            else {
                break;
            };
            links[link] = links.len() as u32;
            probability = likeliest;
            len = depth;
        }
        drop(leaves);
        let mut dictionary = Self { alphabet, links };
        let mut order = with_capacity(words)?;
        dictionary.walk(0, &mut Vec::new(), &mut |link, _| order.push(link));
        (0..).zip(order).for_each(|(code, link)| dictionary.links[link] = LEAF | code);
        Ok(dictionary)
    }

    fn walk(&self, row: usize, word: &mut Vec<usize>, visit: &mut impl FnMut(usize, &[usize])) {
        for symbol in 0..self.alphabet {
            word.push(symbol);
            match self.links[row + symbol] {
                LEAF.. => visit(row + symbol, word),
                child => self.walk(child as usize, word, visit),
            }
            word.pop();
        }
    }

    /// Calls `visit` on each word, in the order of their codes.
    pub fn for_each_word(&self, mut visit: impl FnMut(&[usize])) {
        self.walk(0, &mut Vec::new(), &mut |_, word| visit(word));
    }

    /// Calls `emit` on the code of each word of `text`. If the text ends inside a word, the first word
    /// that completes it is sent, so the decoder needs the text's length.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a symbol outside the alphabet, and those of `emit`.
    #[inline]
    pub fn parse(
        &self,
        text: impl IntoIterator<Item = usize>,
        mut emit: impl FnMut(u32) -> Result<()>,
    ) -> Result<()> {
        let mut link = 0;
        for (at, symbol) in text.into_iter().enumerate() {
            if symbol >= self.alphabet {
                return Err(Error::invalid_input(at, "the symbol is not in the alphabet"));
            }
            link = self.links[link as usize + symbol];
            if link >= LEAF {
                emit(core::mem::take(&mut link) - LEAF)?;
            }
        }
        while (1..LEAF).contains(&link) {
            link = self.links[link as usize];
        }
        link.checked_sub(LEAF).map_or(Ok(()), emit)
    }
}
