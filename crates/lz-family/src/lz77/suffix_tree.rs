//! The longest earlier match at every position, in linear time, from McCreight's suffix tree.
//!
//! Suffixes go in from the longest. Where one branches off the tree is its longest match, and a
//! suffix link leads to within a few steps of where the next one will.

use alloc::vec::Vec;

use codec::matching::common_prefix;
use hashbrown::HashMap;

use crate::Result;
use crate::window::Match;

const ROOT: u32 = 0;
/// Marks a child that is a leaf, whose other bits are its suffix's start.
const LEAF: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Node {
    /// The latest occurrence seen of the node's string, which keeps distances short.
    start: u32,
    depth: u32,
    link: u32,
}

pub(super) struct SuffixTree<'a> {
    text: &'a [u8],
    nodes: Vec<Node>,
    children: HashMap<(u32, u8), u32>,
    inserted: usize,
    /// Where the last suffix branched off, and a node above that whose link is known.
    head: u32,
    linked: u32,
}

impl<'a> SuffixTree<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let nodes = alloc::vec![Node { start: 0, depth: 0, link: ROOT }];
        Self { text, nodes, children: HashMap::new(), inserted: 0, head: ROOT, linked: ROOT }
    }

    /// The longest match for `text[at..]`. Each call must be for a later position than the last,
    /// and none may follow one whose match reaches the end.
    pub(super) fn longest(&mut self, at: usize) -> Result<Match> {
        loop {
            let found = self.insert()?;
            if self.inserted > at {
                return Ok(found);
            } else if self.inserted - 1 + found.length == self.text.len() {
                // That suffix has occurred before, and so has every later one.
                return Ok(Match { length: self.text.len() - at, ..found });
            }
        }
    }

    fn span(&self, child: u32) -> (usize, usize) {
        match self.nodes.get(child as usize) {
            Some(node) => (node.start as usize, node.depth as usize),
            None => ((child - LEAF) as usize, self.text.len() - (child - LEAF) as usize),
        }
    }

    fn insert(&mut self) -> Result<Match> {
        let out_of_memory = codec::memory::doubling_error(self.children.allocation_size());
        self.children.try_reserve(2).map_err(|_| out_of_memory)?;
        self.nodes.try_reserve(1).map_err(|_| out_of_memory)?;
        let at = self.inserted;
        let suffix = &self.text[self.inserted..];
        self.inserted += 1;
        // This much is known to be in the tree, so its edges need no comparing.
        let known = self.span(self.head).1.saturating_sub(1);
        let mut node = self.nodes[self.linked as usize].link;
        let (source, length, split) = loop {
            let (start, depth) = self.span(node);
            if depth == known {
                self.nodes[self.head as usize].link = node;
            }
            let child = suffix.get(depth).and_then(|&byte| self.children.get(&(node, byte)));
            let Some(&child) = child else { break (start, depth, None) };
            let (start, end) = self.span(child);
            let from = known.clamp(depth, end);
            let length =
                from + common_prefix(&self.text[start + from..start + end], &suffix[from..]);
            if length < end {
                break (start, length, Some(child));
            }
            self.nodes[node as usize].start = at as u32;
            node = child;
        };
        let found = Match { distance: if length == 0 { 0 } else { at - source }, length };
        let Some(&byte) = suffix.get(length) else { return Ok(found) };
        self.linked = node;
        if let Some(child) = split {
            let middle = self.nodes.len() as u32;
            self.children.insert((node, suffix[self.span(node).1]), middle);
            self.children.insert((middle, self.text[source + length]), child);
            self.nodes.push(Node { start: 0, depth: length as u32, link: ROOT });
            if length == known {
                self.nodes[self.head as usize].link = middle;
            }
            node = middle;
        }
        self.nodes[node as usize].start = at as u32;
        self.children.insert((node, byte), LEAF | at as u32);
        self.head = node;
        Ok(found)
    }
}
