//! Binary search trees of the window's suffixes, one for each hash of two bytes.
//!
//! A new suffix goes in at the root, and the path that searches for it splits the old tree into
//! its two subtrees. So every node is newer than its children, and nothing needs deleting: a path
//! ends where it leaves the window.

use alloc::vec::Vec;

use codec::{matching::common_prefix, memory::refill};

use super::matches::{LONG_ENOUGH, Match, Reach};
use crate::Result;

/// Each hash of two bytes has its own tree, which keeps the trees shallow.
const ROOT_BITS: u32 = 12;
/// Nodes hold a position plus one.
const NONE: u32 = 0;

#[derive(Clone, Debug)]
pub(crate) struct BinaryTree {
    reach: Reach,
    roots: Vec<u32>,
    /// The smaller and the greater child of each position, in a ring.
    children: Vec<u32>,
    inserted: usize,
}

impl BinaryTree {
    pub(super) fn new(reach: Reach) -> Self {
        Self { reach, roots: Vec::new(), children: Vec::new(), inserted: 0 }
    }

    pub(super) fn prepare(&mut self, text: &[u8]) -> Result<()> {
        self.inserted = 0;
        refill(&mut self.roots, NONE, 1 << ROOT_BITS)?;
        refill(
            &mut self.children,
            NONE,
            2 * (self.reach.window.min(text.len()) + 1).next_power_of_two(),
        )
    }

    pub(super) fn search(
        &mut self,
        text: &[u8],
        at: usize,
        max_length: usize,
        mut found: impl FnMut(Match),
    ) {
        for skipped in self.inserted.max(at.saturating_sub(self.reach.window))..at {
            self.insert(text, skipped, |_| {});
        }
        self.inserted = at + 1;
        let mut best = self.reach.min_length - 1;
        self.insert(text, at, |Match { distance, mut length }| {
            if length == LONG_ENOUGH {
                length = common_prefix(&text[at - distance..], &text[at..at + max_length]);
            }
            if length.min(max_length) > best {
                best = length.min(max_length);
                found(Match { distance, length: best });
            }
        });
    }

    #[inline(always)]
    fn insert(&mut self, text: &[u8], at: usize, mut visit: impl FnMut(Match)) {
        let key = &text[at..text.len().min(at + LONG_ENOUGH)];
        let Some(&pair) = key.first_chunk() else { return };
        let hash =
            u32::from(u16::from_le_bytes(pair)).wrapping_mul(0x9E37_79B1) >> (32 - ROOT_BITS);
        let mut node = core::mem::replace(&mut self.roots[hash as usize], at as u32 + 1);
        let mask = self.children.len() - 1;
        let links_of = |position: usize| (2 * position) & mask;
        // For the smaller and the greater side: the link to fill next, and the bytes known to agree.
        let mut open = [links_of(at), links_of(at) + 1];
        let mut agreed = [0, 0];
        for _ in 0..self.reach.depth {
            let distance = at + 1 - node as usize;
            if node == NONE || distance > self.reach.window {
                break;
            }
            let other = &text[at - distance..];
            let known = agreed[0].min(agreed[1]);
            let length = known + common_prefix(&other[known..], &key[known..]);
            visit(Match { distance, length });
            let links = links_of(at - distance);
            if length == key.len() {
                // The new node takes the place of its equal.
                (self.children[open[0]], self.children[open[1]]) =
                    (self.children[links], self.children[links + 1]);
                return;
            }
            let side = usize::from(other[length] > key[length]);
            self.children[open[side]] = node;
            open[side] = links + 1 - side;
            agreed[side] = length;
            node = self.children[open[side]];
        }
        (self.children[open[0]], self.children[open[1]]) = (NONE, NONE);
    }
}
