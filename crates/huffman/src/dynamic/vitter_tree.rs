//! Vitter's floating tree. Among equal weights, inner nodes come before leaves, and a rising node
//! slides past the block in its way.
//!
//! Leaves keep their order among themselves, and so do inner nodes; the nth inner node's children
//! are always the nth pair. So a slide moves no node, only two blocks' borders.

use alloc::{vec, vec::Vec};

use super::{ESCAPE, Node, Tree};

const LEAF: usize = 0;
const INNER: usize = 1;

/// The neighbouring nodes of one weight and kind.
#[derive(Clone, Copy, Debug)]
struct Block {
    /// Twice the weight, plus the kind.
    key: u32,
    start: usize,
    /// The first node's rank among those of its kind.
    rank: usize,
}

#[derive(Clone, Debug)]
pub struct VitterTree {
    blocks: Vec<Block>,
    free_blocks: Vec<usize>,
    block_at: Vec<usize>,
    /// For each kind, the block of each rank.
    block_of: [Vec<usize>; 2],
    symbols: Vec<usize>,
    ranks: Vec<Option<usize>>,
}

impl VitterTree {
    #[inline(always)]
    fn block(&self, at: usize) -> Block {
        self.blocks[self.block_at[at]]
    }

    #[inline(always)]
    fn place(&self, kind: usize, rank: usize) -> usize {
        let block = self.blocks[self.block_of[kind][rank]];
        block.start + rank - block.rank
    }

    /// Puts a node at `at`, in the block before it or in a new one.
    #[inline(always)]
    fn join(&mut self, at: usize, key: u32, rank: usize) {
        let new = Block { key, start: at, rank };
        let block = if at > 0 && self.block(at - 1).key == key {
            self.block_at[at - 1]
        } else if let Some(block) = self.free_blocks.pop() {
            self.blocks[block] = new;
            block
        } else {
            self.blocks.push(new);
            self.blocks.len() - 1
        };
        self.block_at[at] = block;
        self.block_of[key as usize % 2][rank] = block;
    }

    fn push(&mut self, weight: u32, node: Node) {
        let kind = if let Node::Leaf(symbol) = node {
            self.ranks[symbol] = Some(self.symbols.len());
            self.symbols.push(symbol);
            LEAF
        } else {
            INNER
        };
        self.block_at.push(0);
        self.block_of[kind].push(0);
        self.join(self.len() - 1, 2 * weight + kind as u32, self.block_of[kind].len() - 1);
    }

    /// The paper's SlideAndIncrement, on the first node of a block. Returns its new place.
    #[inline(always)]
    fn raise(&mut self, mut at: usize) -> usize {
        let own = self.block_at[at];
        let Block { key, rank, .. } = self.block(at);
        if self.block_at.get(at + 1) == Some(&own) {
            self.blocks[own] = Block { key, start: at + 1, rank: rank + 1 };
        } else {
            self.free_blocks.push(own);
        }
        if at > 0 && self.block(at - 1).key == key + 1 {
            let passed = self.block_at[at - 1];
            self.block_at[at] = passed;
            at = self.blocks[passed].start;
            self.blocks[passed].start += 1;
        }
        self.join(at, key + 2, rank);
        at
    }
}

impl Tree for VitterTree {
    fn from_nodes(nodes: &[(u32, Node)]) -> Self {
        let mut tree = Self {
            blocks: Default::default(),
            free_blocks: Default::default(),
            block_at: Default::default(),
            block_of: Default::default(),
            symbols: Default::default(),
            ranks: vec![None; ESCAPE + 1],
        };
        nodes.iter().for_each(|&(weight, node)| tree.push(weight, node));
        tree
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.block_at.len()
    }

    #[inline(always)]
    fn node(&self, at: usize) -> Node {
        let block = self.block(at);
        let rank = block.rank + at - block.start;
        if block.key as usize % 2 == LEAF {
            Node::Leaf(self.symbols[rank])
        } else {
            Node::Inner(2 * rank + 1)
        }
    }

    #[inline(always)]
    fn weight(&self, at: usize) -> u32 {
        self.block(at).key / 2
    }

    #[inline(always)]
    fn parent(&self, at: usize) -> usize {
        self.place(INNER, (at - 1) / 2)
    }

    #[inline(always)]
    fn leaf(&self, symbol: usize) -> Option<usize> {
        Some(self.place(LEAF, self.ranks[symbol]?))
    }

    fn increment(&mut self, symbol: usize) {
        let rank = self.ranks[symbol].unwrap_or_else(|| {
            self.free_blocks.extend(self.block_at.pop());
            self.block_of[LEAF].pop();
            self.symbols.pop();
            for node in [Node::Inner(0), Node::Leaf(symbol), Node::Leaf(ESCAPE)] {
                self.push(0, node);
            }
            self.symbols.len() - 2
        });
        let Block { start: mut at, rank: first, .. } = self.blocks[self.block_of[LEAF][rank]];
        self.ranks.swap(symbol, self.symbols[first]);
        self.symbols.swap(rank, first);
        // The escape's sibling waits for its parent, which it would otherwise slide past.
        let waits = at + 2 == self.len();
        at = if waits { at } else { self.raise(at) };
        while at > 0 {
            at = self.parent(at);
            self.raise(at);
        }
        if waits {
            self.raise(self.place(LEAF, first));
        }
    }
}
