//! Parsing a text into the words of a fixed dictionary.
//!
//! ```
//! use lz_family::static_dictionary::{Dictionary, Strategy};
//!
//! let dictionary = Dictionary::new(["a", "b", "c", "d", "e", "ab", "bcde"].map(str::as_bytes))?;
//! assert_eq!(dictionary.parse(b"abcde", Strategy::Greedy)?, [5, 2, 3, 4]);
//! assert_eq!(dictionary.parse(b"abcde", Strategy::FewestWords)?, [0, 6]);
//! # Ok::<(), lz_family::Error>(())
//! ```

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use codec::memory::filled;

use crate::{Error, Result};

/// How to choose among the words that fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy<'a> {
    /// The longest word at each step, from the left.
    Greedy,
    /// The longest word anywhere, then the longest in what is left, and so on.
    LongestFragmentFirst,
    /// As few words as possible.
    FewestWords,
    /// As few bits as possible, given the length of each word's code.
    FewestBits(&'a [u32]),
}

/// Words over any ordered symbols, numbered in the order given.
#[derive(Clone, Debug)]
pub struct Dictionary<T> {
    /// A trie, whose root is node 0.
    children: BTreeMap<(usize, T), usize>,
    word_at: Vec<Option<usize>>,
    lens: Vec<usize>,
}

fn stuck(at: usize) -> Error {
    Error::invalid_input(at, "no word of the dictionary fits here")
}

impl<T: Ord + Copy> Dictionary<T> {
    /// A dictionary of `words`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`], with the number of a word that is empty or repeated.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<[T]>>) -> Result<Self> {
        let mut children = BTreeMap::new();
        let mut word_at = vec![None];
        let mut lens = Vec::new();
        for (number, word) in words.into_iter().enumerate() {
            let node = word.as_ref().iter().fold(0, |node, &symbol| {
                *children.entry((node, symbol)).or_insert_with(|| {
                    word_at.push(None);
                    word_at.len() - 1
                })
            });
            if node == 0 || word_at[node].replace(number).is_some() {
                return Err(Error::invalid_input(number, "the word is empty or repeated"));
            }
            lens.push(word.as_ref().len());
        }
        Ok(Self { children, word_at, lens })
    }

    /// The numbers of the words that spell `text`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] where the strategy finds no word, which cannot happen if every symbol
    /// is one; [`Error::InvalidOption`] unless there is one length for each word; and
    /// [`Error::OutOfMemory`].
    pub fn parse(&self, text: &[T], strategy: Strategy<'_>) -> Result<Vec<usize>> {
        match strategy {
            Strategy::Greedy => self.follow(text, |at| self.prefixes(&text[at..]).last()),
            Strategy::LongestFragmentFirst => self.longest_first(text),
            Strategy::FewestWords => self.shortest_path(text, |_| 1),
            Strategy::FewestBits(bits) if bits.len() == self.lens.len() => {
                self.shortest_path(text, |word| bits[word].into())
            }
            Strategy::FewestBits(_) => {
                Err(Error::invalid_option("code lengths", "one for each word"))
            }
        }
    }

    /// The words that `text` starts with, shortest first.
    fn prefixes(&self, text: &[T]) -> impl Iterator<Item = usize> {
        let nodes = text.iter().scan(0, |node, &symbol| {
            *node = *self.children.get(&(*node, symbol))?;
            Some(*node)
        });
        nodes.filter_map(|node| self.word_at[node])
    }

    fn follow(&self, text: &[T], word_from: impl Fn(usize) -> Option<usize>) -> Result<Vec<usize>> {
        let mut words = Vec::new();
        let mut at = 0;
        while at < text.len() {
            let word = word_from(at).ok_or(stuck(at))?;
            codec::memory::push(&mut words, word)?;
            at += self.lens[word];
        }
        Ok(words)
    }

    fn longest_first(&self, text: &[T]) -> Result<Vec<usize>> {
        let longest = |at: usize, end: usize| {
            self.prefixes(&text[at..end]).last().map(|word| (self.lens[word], Reverse(at), word))
        };
        let candidates = (0..text.len()).filter_map(|at| longest(at, text.len()));
        let mut candidates = BinaryHeap::from(codec::memory::collect(candidates)?);
        let mut chosen = filled(None, text.len())?;
        let mut covered = filled(false, text.len())?;
        while let Some((len, Reverse(at), word)) = candidates.pop() {
            match covered[at..at + len].iter().position(|&is_covered| is_covered) {
                Some(free) => candidates.extend(longest(at, at + free)),
                None => {
                    covered[at..at + len].fill(true);
                    chosen[at] = Some(word);
                }
            }
        }
        self.follow(text, |at| chosen[at])
    }

    fn shortest_path(&self, text: &[T], price: impl Fn(usize) -> u64) -> Result<Vec<usize>> {
        // For each position, the least price of the text before it, and the last word of that parse.
        let mut best: Vec<Option<(u64, usize)>> = filled(None, text.len() + 1)?;
        best[0] = Some((0, 0));
        for at in 0..text.len() {
            let Some((so_far, _)) = best[at] else { continue };
            for word in self.prefixes(&text[at..]) {
                let total = so_far + price(word);
                let arrival = &mut best[at + self.lens[word]];
                if arrival.is_none_or(|(known, _)| total < known) {
                    *arrival = Some((total, word));
                }
            }
        }
        let mut words = Vec::new();
        let mut at = text.len();
        while at > 0 {
            let (_, word) = best[at]
                .ok_or_else(|| stuck(best.iter().rposition(Option::is_some).unwrap_or(0)))?;
            codec::memory::push(&mut words, word)?;
            at -= self.lens[word];
        }
        words.reverse();
        Ok(words)
    }
}
