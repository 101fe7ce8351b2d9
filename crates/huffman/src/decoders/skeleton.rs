//! Klein, "Skeleton Trees for the Efficient Decoding of Huffman Encoded Texts" (2000). Once all
//! the leaves below a node share a depth, the rest of the codeword can be read at once.

use alloc::vec::Vec;

use super::Decoder;
use crate::{Code, Error, Order, Result};

#[derive(Clone, Copy, Debug)]
enum Node {
    /// The left child comes next; this is the right one.
    Branch(u16),
    /// Every codeword below has this length.
    Exactly(u8),
    /// Every codeword below has this length, or one more.
    AtLeast(u8),
}

/// A code tree pruned to its skeleton.
#[derive(Clone, Debug)]
pub struct Skeleton {
    nodes: Vec<Node>,
    /// For each length, the paper's `base` and `diff`.
    levels: Vec<[u64; 2]>,
    symbols: Vec<u32>,
}

impl Skeleton {
    /// The skeleton of `code`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless the code is complete and shortest first.
    pub fn new(code: &Code) -> Result<Self> {
        Self::pruned(code, 0)
    }

    /// The reduced skeleton, which also prunes where depths differ by one.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn reduced(code: &Code) -> Result<Self> {
        Self::pruned(code, 1)
    }

    fn pruned(code: &Code, slack: u8) -> Result<Self> {
        if !code.is_complete || code.order != Order::ShortestFirst {
            return Err(Error::invalid_option("code", "a complete one, shortest first"));
        }
        let (symbols, starts) = code.by_length();
        let levels = (0..=code.longest()).map(|at| [code.firsts[at], code.firsts[at] - starts[at]]);
        let mut skeleton = Self { nodes: Vec::new(), levels: levels.collect(), symbols };
        skeleton.grow(0, 0, slack);
        Ok(skeleton)
    }

    /// Adds the subtree of the windows that start with the top `depth` bits of `prefix`.
    fn grow(&mut self, prefix: u64, depth: u32, slack: u8) {
        let length_of = |window: u64| {
            (1..self.levels.len())
                .rfind(|&at| window >> (64 - at) >= self.levels[at][0])
                .unwrap_or(1) as u8
        };
        let shortest = length_of(prefix);
        let longest = length_of(prefix | u64::MAX >> depth);
        let at = self.nodes.len();
        self.nodes.push(if shortest == longest {
            Node::Exactly(shortest)
        } else {
            Node::AtLeast(shortest)
        });
        if longest - shortest > slack {
            self.grow(prefix, depth + 1, slack);
            self.nodes[at] = Node::Branch(self.nodes.len() as u16);
            self.grow(prefix | 1 << (63 - depth), depth + 1, slack);
        }
    }

    /// The number of nodes, leaves included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The paper's `base`, `seq` and `diff` for a length: its first codeword, that word's rank among
    /// all, and their difference.
    pub fn level(&self, length: usize) -> Option<[u64; 3]> {
        self.levels.get(length).map(|&[base, diff]| [base, base - diff, diff])
    }
}

impl Decoder for Skeleton {
    #[inline]
    fn look_up(&self, window: u64) -> Option<(u32, u32)> {
        let mut at = 0;
        let mut rest = window;
        let length = loop {
            match self.nodes[at] {
                Node::Branch(right) => {
                    at = if rest >> 63 == 1 { right.into() } else { at + 1 };
                    rest <<= 1;
                }
                Node::Exactly(length) => break usize::from(length),
                Node::AtLeast(length) => {
                    break usize::from(length)
                        + usize::from(
                            window >> (63 - length) >= self.levels[usize::from(length) + 1][0],
                        );
                }
            }
        };
        Some((
            self.symbols[((window >> (64 - length)) - self.levels[length][1]) as usize],
            length as u32,
        ))
    }

    fn memory(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.levels) + size_of_val(&*self.symbols)
    }
}
