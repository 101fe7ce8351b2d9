//! The yes-or-no questions that name a byte: a Huffman tree, so that common bytes take few.

use alloc::{vec, vec::Vec};

use huffman::{Code, Completeness, Order};

use crate::Result;

pub(super) const MAX_DEPTH: u32 = 15;
/// Marks a link as a byte.
pub(super) const LEAF: u16 = 256;

pub(super) struct Tree {
    pub(super) links: [[u16; 2]; 256],
    /// Each byte's answers, one in every fourth bit, so that four paths can share a word.
    pub(super) paths: [u64; 256],
}

impl Tree {
    /// The depths that suit the bytes which start runs. At least two bytes get one.
    pub(super) fn depths(data: &[u8]) -> Result<Vec<u32>> {
        let mut counts = vec![0; 256];
        data.iter()
            .zip([0].iter().chain(data))
            .for_each(|(&byte, &last)| counts[usize::from(byte)] += u64::from(byte != last));
        if counts.iter().filter(|&&count| count > 0).count() < 2 {
            counts[0] += 1;
            counts[1] += 1;
        }
        huffman::lengths::limited(&counts, MAX_DEPTH)
    }

    pub(super) fn new(depths: &[u32]) -> Result<Self> {
        let (mut tree, mut nodes) = (Self { links: [[0; 2]; 256], paths: [0; 256] }, 1);
        for (byte, word) in
            Code::new(depths, Order::ShortestFirst, Completeness::Required)?.codewords()
        {
            let mut node = 0;
            for depth in 0..word.length() {
                let bit = word.bits() >> (word.length() - 1 - depth) & 1;
                tree.paths[byte] |= bit << (4 * depth);
                let link = &mut tree.links[node][bit as usize];
                if depth + 1 == word.length() {
                    *link = LEAF | byte as u16;
                } else if *link == 0 {
                    (*link, nodes) = (nodes, nodes + 1);
                }
                node = usize::from(*link);
            }
        }
        Ok(tree)
    }
}
