//! The binary decisions that name a byte: a Huffman tree over the bytes that start runs, so that
//! common ones take few.
//!
//! The tree is an array of [`Link`]s, two for each node. Two tricks keep a walk free of branches:
//!
//! - A byte that starts a run differs from the last one, so that byte's leaf is [cut](Tree::cut) out by
//!   linking its sibling in their parent's place. The next cut mends the last.
//! - The predictor wants to know which way each of the four most recent bytes goes at a node. A
//!   [path](Tree::path) keeps its turns four bits apart, so four paths interleave in one word, each in
//!   a *lane*, and one shift gives a node's four turns.

use alloc::vec::Vec;

use huffman::{Code, Completeness, Order};

use crate::Result;

/// The deepest tree whose paths fit in a word.
pub(super) const MAX_DEPTH: u32 = 15;
/// Four paths share a word, so each takes one bit in every four.
pub(super) const LANES: u32 = 4;
/// A bit for each lane.
pub(super) const ALL_RECENT: usize = (1 << LANES) - 1;
/// The place of the link to the root. Those of node n's children are 2n and 2n + 1.
const ROOT: usize = 510;

/// A leaf or a node. From the lowest byte up: the byte or the node's number, the [shift](Self::shift),
/// the [lanes](Self::lanes), and at the top whether it is a leaf.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Link(u32);

impl Link {
    const LEAF: u32 = 1 << 31;
    const SHIFT_FIELD: u32 = 8;
    const LANES_FIELD: u32 = 16;
    const ALL_LANES: u32 = (ALL_RECENT as u32) << Self::LANES_FIELD;
    const FIRST_LANE: u32 = 1 << Self::LANES_FIELD;

    #[inline(always)]
    pub(super) fn is_leaf(self) -> bool {
        self.0 >= Self::LEAF
    }

    /// The byte, or the node's number.
    #[inline(always)]
    pub(super) fn target(self) -> u8 {
        self.0 as u8
    }

    /// The shift that brings the node's bit of a [path](Tree::path) to the bottom.
    #[inline(always)]
    pub(super) fn shift(self) -> u32 {
        (self.0 >> Self::SHIFT_FIELD) % u64::BITS
    }

    /// A bit for each of four paths, but not the first if this link passes by the byte that is
    /// [cut](Tree::cut).
    #[inline(always)]
    pub(super) fn lanes(self) -> usize {
        (self.0 >> Self::LANES_FIELD) as usize
    }
}

/// A link, and the place where it belongs.
#[derive(Clone, Copy)]
struct Patch {
    place: u32,
    link: Link,
}

pub(super) struct Tree {
    links: [Link; 512],
    paths: [u64; 256],
    /// For each byte, what puts its sibling in their parent's place.
    bypasses: [Patch; 256],
    mend: Patch,
}

impl Tree {
    /// The depths that suit the bytes which start runs. At least two bytes get one.
    pub(super) fn depths(data: &[u8]) -> Result<Vec<u32>> {
        // Alternating between tables keeps a run's counts from waiting for each other.
        let mut tables = [[0u32; 256]; 4];
        let mut last = 0;
        for (at, &byte) in data.iter().enumerate() {
            tables[at % 4][usize::from(byte)] += u32::from(byte != last);
            last = byte;
        }
        let mut counts: [u64; 256] =
            core::array::from_fn(|byte| tables.iter().map(|table| u64::from(table[byte])).sum());
        if counts.iter().filter(|&&count| count > 0).count() < 2 {
            counts[0] += 1;
            counts[1] += 1;
        }
        huffman::lengths::limited(&counts, MAX_DEPTH)
    }

    pub(super) fn new(depths: &[u32]) -> Result<Self> {
        // The last place is spare, so a byte that is not in the tree can be cut too.
        let unset = Link(0);
        let nothing = Patch { place: ROOT as u32 + 1, link: Link(0) };
        let mut tree =
            Self { links: [unset; _], paths: [0; _], bypasses: [nothing; _], mend: nothing };
        let mut nodes = 0;
        let mut leaves = Vec::new();
        for (byte, word) in
            Code::new(depths, Order::ShortestFirst, Completeness::Required)?.codewords()
        {
            let mut parent = ROOT;
            let mut place = ROOT;
            for depth in 0..word.length() {
                if tree.links[place] == unset {
                    tree.links[place] =
                        Link(Link::ALL_LANES | (LANES * depth) << Link::SHIFT_FIELD | nodes);
                    nodes += 1;
                }
                let bit = (word.bits() >> (word.length() - 1 - depth) & 1) as usize;
                tree.paths[byte] |= (bit as u64) << (LANES * depth);
                parent = place;
                place = 2 * usize::from(tree.links[place].target()) + bit;
            }
            tree.links[place] = Link(Link::LEAF | byte as u32);
            leaves.push((byte, parent, place));
        }
        for (byte, parent, place) in leaves {
            tree.bypasses[byte] = Patch {
                place: parent as u32,
                link: Link(tree.links[place ^ 1].0 & !Link::FIRST_LANE),
            };
        }
        Ok(tree)
    }

    #[inline(always)]
    pub(super) fn root(&self) -> Link {
        self.links[ROOT]
    }

    #[inline(always)]
    pub(super) fn children(&self, node: u8) -> [Link; 2] {
        [0, 1].map(|bit| self.links[2 * usize::from(node) + bit])
    }

    /// The depths at which the path to `byte` turns right.
    #[inline(always)]
    pub(super) fn path(&self, byte: u8) -> u64 {
        self.paths[usize::from(byte)]
    }

    /// Takes `byte` out, with the decision that only it needs, and puts the byte that was out back. That
    /// is quicker than a test for it at every node.
    #[inline(always)]
    pub(super) fn cut(&mut self, byte: u8) {
        self.apply(self.mend);
        self.mend = self.apply(self.bypasses[usize::from(byte)]);
    }

    /// Returns the patch that undoes `patch`.
    #[inline(always)]
    fn apply(&mut self, Patch { place, link }: Patch) -> Patch {
        Patch { place, link: core::mem::replace(&mut self.links[place as usize % 512], link) }
    }
}
