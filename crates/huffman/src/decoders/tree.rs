//! The code tree, and its shape as bits.

use alloc::{vec, vec::Vec};

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use super::Decoder;
use crate::{Code, Error};

/// Marks a link as a symbol. A link of 0 is a missing branch.
const LEAF: u32 = 1 << 31;

/// Walks from the root, a bit at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    nodes: Vec<[u32; 2]>,
}

impl Tree {
    /// The tree of `code`.
    pub fn new(code: &Code) -> Self {
        let mut nodes = vec![[0; 2]];
        for (symbol, word) in code.codewords() {
            let mut node = 0;
            for bit in (1..word.length).rev().map(|at| (word.bits >> at) as usize & 1) {
                if nodes[node][bit] == 0 {
                    nodes[node][bit] = nodes.len() as u32;
                    nodes.push([0; 2]);
                }
                node = nodes[node][bit] as usize;
            }
            nodes[node][word.bits as usize & 1] = LEAF | symbol as u32;
        }
        Self { nodes }
    }

    /// The number of nodes, leaves included.
    pub fn node_count(&self) -> usize {
        1 + self.nodes.as_flattened().iter().filter(|&&link| link != 0).count()
    }

    /// Writes the shape of a full tree of n leaves in 2n − 1 bits: in preorder, 1 for an inner node
    /// and 0 for a leaf. Returns the leaves' symbols from left to right.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the code is incomplete, and those of the sink.
    pub fn write_shape<O: BitOrder, S: Sink>(
        &self,
        writer: &mut BitWriter<O, S>,
    ) -> Result<Vec<usize>, S::Error> {
        if self.nodes.as_flattened().contains(&0) {
            return Err(Error::invalid_option("tree", "a full one").into());
        }
        let mut pending = vec![0];
        let mut symbols = Vec::new();
        while let Some(link) = pending.pop() {
            writer.write_bit(link < LEAF)?;
            if link < LEAF {
                pending.extend(self.nodes[link as usize].iter().rev());
            } else {
                symbols.push((link - LEAF) as usize);
            }
        }
        Ok(symbols)
    }

    /// Reads a shape of at most `max_leaves` leaves, and numbers them from left to right.
    ///
    /// # Errors
    /// [`Error::Truncated`]; [`Error::Corrupt`] for a tree that is a lone leaf, too deep or too large;
    /// and those of the source.
    pub fn read_shape<O: BitOrder, S: Source>(
        reader: &mut BitReader<O, S>,
        max_leaves: usize,
    ) -> Result<Self, S::Error> {
        if !reader.read_bit()? {
            return Err(reader.corrupt("the root is a leaf").into());
        }
        let mut nodes = vec![[0; 2]];
        let mut pending = vec![(0, 1, 1), (0, 0, 1)];
        let mut leaves = 0;
        while let Some((parent, side, depth)) = pending.pop() {
            let next = nodes.len();
            if depth > Code::MAX_LENGTH || next >= max_leaves.min(1 << 30) {
                return Err(reader.corrupt("the tree is too deep or too large").into());
            }
            nodes[parent][side] = if reader.read_bit()? {
                nodes.push([0; 2]);
                pending.extend([(next, 1, depth + 1), (next, 0, depth + 1)]);
                next as u32
            } else {
                leaves += 1;
                LEAF | (leaves - 1)
            };
        }
        Ok(Self { nodes })
    }
}

impl Decoder for Tree {
    #[inline]
    fn look_up(&self, window: u64) -> Option<(u32, u32)> {
        let mut link = 0;
        for length in 1..=Code::MAX_LENGTH {
            link = self.nodes[link as usize][(window >> (64 - length)) as usize & 1];
            if link == 0 || link >= LEAF {
                return Some((link.checked_sub(LEAF)?, length));
            }
        }
        None
    }

    fn memory(&self) -> usize {
        size_of_val(&*self.nodes)
    }
}
