//! Vitter's tree. Among equal weights, inner nodes come before leaves, and a rising node slides past the block in its way.
//!
//! Leaves keep their order among themselves, and so do inner nodes; the nth inner node's children are always the nth
//! pair. The paper's floating tree makes a slide take constant time, at the price of three loads for each step of a path.
//! Slides are rare and, among 257 leaves, short. So here the nodes lie in arrays by number, and a step is one load.

use super::{ESCAPE, Node, Tree};
use crate::Codeword;

/// Room for 513 nodes. As a power of two, it lets an index be masked and not checked.
const SLOTS: usize = 1024;
/// The nodes that are below this name a leaf's symbol. From it on, they name an inner node's first child, plus this.
const INNER: usize = 511;
const ABSENT: u16 = u16::MAX;

/// A node's name, which stays with it as it moves.
type Name = u16;

#[derive(Clone, Debug)]
pub struct VitterTree {
    len: usize,
    /// For each number, twice the weight, plus one for an inner node. They never rise.
    keys: [u32; SLOTS],
    names: [Name; SLOTS],
    /// The number of each name.
    places: [u16; SLOTS],
}

impl VitterTree {
    #[inline(always)]
    fn key(&self, at: usize) -> u32 {
        self.keys[at % SLOTS]
    }

    #[inline(always)]
    fn put(&mut self, at: usize, name: Name) {
        self.names[at % SLOTS] = name;
        self.places[usize::from(name) % SLOTS] = at as u16;
    }

    fn push(&mut self, weight: u32, node: Node) {
        let (key, name) = match node {
            Node::Leaf(symbol) => (2 * weight, symbol),
            Node::Inner(child) => (2 * weight + 1, INNER + child),
        };
        self.keys[self.len] = key;
        self.put(self.len, name as Name);
        self.len += 1;
    }

    /// The first node of the block that `at` is in: the neighbouring nodes of one weight and kind.
    #[inline(always)]
    fn leader(&self, at: usize) -> usize {
        /// A longer block is searched by halves.
        const SHORT: usize = 8;

        let key = self.key(at);
        let near = self.keys[at.saturating_sub(SHORT)..at]
            .iter()
            .rev()
            .take_while(|&&other| other == key)
            .count();
        if near < SHORT { at - near } else { self.keys[..at].partition_point(|&other| other > key) }
    }

    /// The paper's SlideAndIncrement, on the first node of a block. Returns its new place.
    #[inline(always)]
    fn raise(&mut self, mut at: usize) -> usize {
        let key = self.key(at);
        if at > 0 && self.key(at - 1) == key + 1 {
            let name = self.names[at % SLOTS];
            while at > 0 && self.key(at - 1) == key + 1 {
                self.keys[at % SLOTS] = key + 1;
                self.put(at, self.names[(at - 1) % SLOTS]);
                at -= 1;
            }
            self.put(at, name);
        }
        self.keys[at % SLOTS] = key + 2;
        at
    }

    /// Raises each node above `at`.
    #[inline(always)]
    fn raise_ancestors(&mut self, mut at: usize) {
        while at > 0 {
            at = self.parent(at);
            self.raise(at);
        }
    }
}

impl Tree for VitterTree {
    fn from_nodes(nodes: &[(u32, Node)]) -> Self {
        let mut tree =
            Self { len: 0, keys: [0; SLOTS], names: [0; SLOTS], places: [ABSENT; SLOTS] };
        nodes.iter().for_each(|&(weight, node)| tree.push(weight, node));
        tree
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn node(&self, at: usize) -> Node {
        let name = usize::from(self.names[at % SLOTS]);
        if name < INNER { Node::Leaf(name) } else { Node::Inner(name - INNER) }
    }

    #[inline(always)]
    fn weight(&self, at: usize) -> u32 {
        self.key(at) / 2
    }

    #[inline(always)]
    fn parent(&self, at: usize) -> usize {
        self.places[(INNER + ((at - 1) | 1)) % SLOTS].into()
    }

    #[inline(always)]
    fn leaf(&self, symbol: usize) -> Option<usize> {
        Some(self.places[symbol]).filter(|&at| at != ABSENT).map(usize::from)
    }

    #[inline(always)]
    fn increment(&mut self, symbol: usize) {
        let own = self.leaf(symbol).unwrap_or_else(|| {
            self.len -= 1;
            for node in [Node::Inner(self.len + 1), Node::Leaf(symbol), Node::Leaf(ESCAPE)] {
                self.push(0, node);
            }
            self.len - 2
        });
        let at = self.leader(own);
        self.put(own, self.names[at % SLOTS]);
        self.put(at, symbol as Name);
        if at + 2 == self.len {
            // The escape's sibling waits for its parent, which it would otherwise slide past.
            self.raise_ancestors(at);
            self.raise(self.places[symbol].into());
        } else {
            let at = self.raise(at);
            self.raise_ancestors(at);
        }
    }

    /// Most often no node moves, and then one climb gives the codeword and counts it.
    #[inline(always)]
    fn encode(&mut self, symbol: usize) -> Codeword {
        let stays = |tree: &Self, at: usize| tree.key(at - 1) > tree.key(at) + 1;
        let leaf = self.leaf(symbol).filter(|&at| stays(self, at) && !self.is_full());
        let Some(mut at) = leaf else {
            let word = self.codeword(symbol);
            self.update(symbol);
            return word;
        };
        let mut word = Codeword { bits: 0, length: 0 };
        while at > 0 && stays(self, at) {
            self.keys[at % SLOTS] += 2;
            word = word.below(at);
            at = self.parent(at);
        }
        word = self.path(at, word);
        self.raise(at);
        self.raise_ancestors(at);
        word
    }
}
