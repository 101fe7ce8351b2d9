//! Dynamic Huffman coding: encoder and decoder keep the same tree, and update it after each byte.
//!
//! Nodes are numbered from the root, 0, in order of falling weight, and siblings are neighbours:
//! Gallager's *sibling property*. The last node is an escape of weight zero, which is followed by
//! nine bits: a new byte, or 256 to end the stream.

mod coder;
mod fgk_tree;
mod vitter_tree;

use alloc::vec::Vec;

use crate::Codeword;

/// The escape's symbol, and the value after it that ends a stream.
const ESCAPE: usize = 256;
/// A new symbol is spelt out after the escape: a byte, or the end.
const SPELLING_BITS: u32 = 9;
/// Weights halve when the root's reaches this, which keeps codewords under 32 bits.
const MAX_WEIGHT: u32 = 1 << 18;

/// A node, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// A symbol.
    Leaf(usize),
    /// The first of two children.
    Inner(usize),
}

impl Codeword {
    /// These bits, after the one that leads to node `at` from its parent.
    #[inline(always)]
    fn below(self, at: usize) -> Self {
        Self { bits: self.bits | (at as u64 & 1) << self.length, length: self.length + 1 }
    }
}

/// A tree that keeps the sibling property. It is public but cannot be named.
pub trait Tree: Sized {
    /// From weights and nodes in order of number.
    fn from_nodes(nodes: &[(u32, Node)]) -> Self;
    fn len(&self) -> usize;
    fn node(&self, at: usize) -> Node;
    fn weight(&self, at: usize) -> u32;
    fn parent(&self, at: usize) -> usize;
    fn leaf(&self, symbol: usize) -> Option<usize>;
    fn increment(&mut self, symbol: usize);

    fn new() -> Self {
        Self::from_nodes(&[(0, Node::Leaf(ESCAPE))])
    }

    /// The codeword of `symbol`, or else that of the escape followed by the symbol.
    #[inline]
    fn codeword(&self, symbol: usize) -> Codeword {
        match self.leaf(symbol).filter(|_| symbol != ESCAPE) {
            Some(at) => self.path(at, Codeword { bits: 0, length: 0 }),
            None => {
                self.path(self.len() - 1, Codeword { bits: symbol as u64, length: SPELLING_BITS })
            }
        }
    }

    /// The path from the root to `at`, followed by `word`.
    #[inline(always)]
    fn path(&self, mut at: usize, mut word: Codeword) -> Codeword {
        while at > 0 {
            word = word.below(at);
            at = self.parent(at);
        }
        word
    }

    /// The codeword of `symbol`, which is then counted.
    #[inline(always)]
    fn encode(&mut self, symbol: usize) -> Codeword {
        let word = self.codeword(symbol);
        self.update(symbol);
        word
    }

    fn leaves(&self) -> Vec<(Option<u8>, u32, Codeword)> {
        let leaf = |at: usize| {
            let Node::Leaf(symbol) = self.node(at) else { return None };
            let Codeword { bits, length } = self.codeword(symbol);
            let spelling = if symbol == ESCAPE { SPELLING_BITS } else { 0 };
            Some((
                symbol.try_into().ok(),
                self.weight(at),
                Codeword { bits: bits >> spelling, length: length - spelling },
            ))
        };
        (0..self.len()).filter_map(leaf).collect()
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.weight(0) >= MAX_WEIGHT
    }

    #[inline]
    fn update(&mut self, symbol: usize) {
        if self.is_full() {
            *self = self.halved();
        }
        self.increment(symbol);
    }

    /// Huffman's construction on the halved weights. Leaves win ties, as Vitter's order requires.
    #[cold]
    fn halved(&self) -> Self {
        let leaves = (0..self.len()).rev().map(|at| (self.weight(at).div_ceil(2), self.node(at)));
        let mut leaves = leaves.filter(|(_, node)| matches!(node, Node::Leaf(_))).peekable();
        let mut nodes = Vec::<(u32, Node)>::new();
        let mut merged = 0;
        while nodes.len() < self.len() {
            let pair = nodes
                .get(merged..merged + 2)
                .map(|pair| (pair[0].0 + pair[1].0, Node::Inner(self.len() - 2 - merged)));
            let leaf = leaves.next_if(|leaf| pair.is_none_or(|pair| leaf.0 <= pair.0));
            merged += if leaf.is_none() { 2 } else { 0 };
            nodes.extend(leaf.or(pair));
        }
        nodes.reverse();
        Self::from_nodes(&nodes)
    }
}

macro_rules! method {
    ($(#[$doc:meta])* $module:ident, $codec:ident, $tree:ty) => {
        $(#[$doc])*
        pub mod $module {
            use codec::Resumable;

            use super::{Tree, coder};
            use crate::{Codec, Codeword, OnePass, Output, Result};

            codec::one_liners!($codec);

            /// Dynamic Huffman coding, in one pass and with no header. It has no options.
            #[derive(Clone, Debug, Default)]
            #[non_exhaustive]
            pub struct $codec;

            /// The resumable encoder.
            pub type Encoder = coder::Encoder<$tree>;
            /// The resumable decoder.
            pub type Decoder = coder::Decoder<$tree>;

            /// The bits sent for each byte. Those of a new byte end with its value in nine bits.
            pub fn steps(input: &[u8]) -> impl Iterator<Item = Codeword> {
                let mut tree = <$tree>::new();
                input.iter().map(move |&byte| tree.encode(byte.into()))
            }

            /// The leaves of the tree after `input`: each one's byte, or `None` for the escape,
            /// with its weight and its path from the root.
            pub fn leaves(input: &[u8]) -> alloc::vec::Vec<(Option<u8>, u32, Codeword)> {
                let mut tree = <$tree>::new();
                input.iter().for_each(|&byte| tree.update(byte.into()));
                tree.leaves()
            }

            impl Codec for $codec {
                fn compress_bound(&self, len: usize) -> usize {
                    len.saturating_add(1).saturating_mul(coder::MAX_SYMBOL_BITS as usize / 8)
                }

                fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
                    self.encoder().run(input, output).map(drop)
                }

                codec::marks_its_end!();

                fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
                    self.decoder().run(input, output)
                }
            }

            impl OnePass for $codec {
                type Encoder = Encoder;
                type Decoder = Decoder;

                fn encoder(&self) -> Encoder {
                    Encoder::new()
                }

                fn decoder(&self) -> Decoder {
                    Decoder::new()
                }
            }
        }
    };
}

method! {
    /// The algorithm of Faller (1973), Gallager (1978) and Knuth (1985).
    fgk, Fgk, super::fgk_tree::FgkTree
}
method! {
    /// Algorithm Λ, from Vitter, "Design and Analysis of Dynamic Huffman Codes" (1987), which also
    /// keeps the tree as shallow as it can be.
    vitter, Vitter, super::vitter_tree::VitterTree
}

#[cfg(test)]
mod tests {
    use codec::contract::samples;

    use super::*;

    fn check<T: Tree>(leaves_last: bool) {
        let mut tree = T::new();
        let bytes = [
            samples::text(3000),
            samples::noise(1000, 1),
            alloc::vec![7; 2 * MAX_WEIGHT as usize],
            samples::text(999),
        ]
        .concat();
        for (step, byte) in bytes.into_iter().enumerate() {
            tree.update(byte.into());
            for at in
                (0..tree.len()).filter(|_| !(4000..520_000).contains(&step) || step % 999 == 0)
            {
                let key =
                    |at| (tree.weight(at), leaves_last && matches!(tree.node(at), Node::Inner(_)));
                assert!(at == 0 || key(at - 1) >= key(at), "step {step}");
                match tree.node(at) {
                    Node::Inner(child) => assert_eq!(
                        (tree.weight(child) + tree.weight(child + 1), tree.parent(child + 1)),
                        (tree.weight(at), at)
                    ),
                    Node::Leaf(symbol) => assert_eq!(tree.leaf(symbol), Some(at)),
                }
            }
            assert!(tree.weight(0) <= MAX_WEIGHT);
        }
    }

    #[test]
    fn the_sibling_property_always_holds() {
        check::<fgk_tree::FgkTree>(false);
        check::<vitter_tree::VitterTree>(true);
    }
}
