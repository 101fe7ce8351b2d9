//! Self-organising lists over any symbol type. Ranks count from 0.

use alloc::{collections::BTreeMap, vec::Vec};

use codec::memory::abort;

use crate::recency::{Recency, Slot};

/// A move-to-front list whose every step takes amortised O(log n) time.
#[derive(Clone, Debug)]
pub struct MoveToFront<T> {
    slot_of: BTreeMap<T, Slot>,
    order: Recency<T>,
}

impl<T> Default for MoveToFront<T> {
    fn default() -> Self {
        Self { slot_of: BTreeMap::new(), order: Recency::default() }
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
        let rank = self.slot_of.get(&symbol).map(|&slot| self.order.remove_slot(slot));
        self.push_front(symbol);
        rank
    }

    /// Moves the symbol at `rank` to the front, and returns it.
    pub fn decode(&mut self, rank: usize) -> Option<T> {
        self.remove(rank).inspect(|symbol| self.push_front(symbol.clone()))
    }

    /// Takes the symbol at `rank` out of the list.
    pub fn remove(&mut self, rank: usize) -> Option<T> {
        self.order.remove_rank(rank).inspect(|symbol| _ = self.slot_of.remove(symbol))
    }

    fn push_front(&mut self, symbol: T) {
        let placed = |symbol: &T, slot| _ = self.slot_of.insert(symbol.clone(), slot);
        self.order.push_front(symbol, placed).unwrap_or_else(|error| abort(error));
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
