//! Self-organising lists over any symbol type. Ranks count from 0.

use alloc::{collections::BTreeMap, vec::Vec};
use core::iter::successors;

/// A move-to-front list whose every step takes amortised O(log n) time.
///
/// Each symbol holds the slot of its last use, and a Fenwick tree counts the slots still in use.
#[derive(Clone, Debug)]
pub struct MoveToFront<T> {
    slot_of: BTreeMap<T, usize>,
    slots: Vec<Option<T>>,
    tree: Vec<usize>,
}

impl<T> Default for MoveToFront<T> {
    fn default() -> Self {
        Self { slot_of: BTreeMap::new(), slots: Vec::new(), tree: Vec::new() }
    }
}

impl<T: Ord + Clone> MoveToFront<T> {
    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.slot_of.len()
    }

    /// Whether there is no symbol.
    pub fn is_empty(&self) -> bool {
        self.slot_of.is_empty()
    }

    /// Moves `symbol` to the front, and returns the rank that it had, or `None` if it is new.
    pub fn encode(&mut self, symbol: T) -> Option<usize> {
        let rank = self.slot_of.get(&symbol).copied().map(|slot| {
            let nodes = successors(Some(slot + 1), |&node| {
                Some(node & (node - 1)).filter(|&node| node > 0)
            });
            let rank = self.len() - nodes.map(|node| self.tree[node]).sum::<usize>();
            self.vacate(slot);
            rank
        });
        self.push_front(symbol);
        rank
    }

    /// Moves the symbol at `rank` to the front, and returns it.
    pub fn decode(&mut self, rank: usize) -> Option<T> {
        self.remove(rank).inspect(|symbol| self.push_front(symbol.clone()))
    }

    /// Takes the symbol at `rank` out of the list.
    pub fn remove(&mut self, rank: usize) -> Option<T> {
        let (mut older, mut slot) = (self.len().checked_sub(rank)?.checked_sub(1)?, 0);
        for level in (0..=self.tree.len().ilog2()).rev() {
            if let Some(&count) =
                self.tree.get(slot + (1 << level)).filter(|&&count| count <= older)
            {
                (slot, older) = (slot + (1 << level), older - count);
            }
        }
        self.vacate(slot).inspect(|symbol| _ = self.slot_of.remove(symbol))
    }

    fn count(&mut self, slot: usize, change: isize) {
        let mut node = slot + 1;
        while let Some(count) = self.tree.get_mut(node) {
            *count = count.wrapping_add_signed(change);
            node += node & node.wrapping_neg();
        }
    }

    fn vacate(&mut self, slot: usize) -> Option<T> {
        self.count(slot, -1);
        self.slots[slot].take()
    }

    fn push_front(&mut self, symbol: T) {
        if self.slots.len() + 1 >= self.tree.len() {
            let live: Vec<T> = self.slots.drain(..).flatten().collect();
            self.tree = alloc::vec![0; 4 * live.len() + 16];
            live.into_iter().for_each(|symbol| self.push_front(symbol));
        }
        self.count(self.slots.len(), 1);
        self.slot_of.insert(symbol.clone(), self.slots.len());
        self.slots.push(Some(symbol));
    }
}

/// A list whose symbols move up a fixed number of places when used: one place is the *transpose*
/// rule. A step takes time in proportion to the rank.
#[derive(Clone, Debug)]
pub struct MoveAhead<T> {
    symbols: Vec<T>,
    places: usize,
}

impl<T: PartialEq> MoveAhead<T> {
    /// A list that starts as `symbols`.
    pub fn new(symbols: Vec<T>, places: usize) -> Self {
        Self { symbols, places }
    }

    /// Moves `symbol` up, and returns the rank that it had, or `None` if it is not in the list.
    pub fn encode(&mut self, symbol: &T) -> Option<usize> {
        self.symbols.iter().position(|other| other == symbol).inspect(|&rank| _ = self.decode(rank))
    }

    /// Moves the symbol at `rank` up, and returns it.
    pub fn decode(&mut self, rank: usize) -> Option<&T> {
        let passed = self.symbols.get_mut(rank.saturating_sub(self.places)..=rank)?;
        passed.rotate_right(1);
        passed.first()
    }
}
