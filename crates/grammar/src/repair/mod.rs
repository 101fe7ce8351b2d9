//! Re-Pair, from Larsson and Moffat, "Offline Dictionary-Based Compression" (1999): replace the most
//! frequent pair by a new symbol, until no pair repeats.
//!
//! Every new pair holds the newest symbol, so all its occurrences appear in one round. They can then
//! be listed in an array, which is smaller and faster than the paper's linked lists, and found by the
//! neighbouring symbol, which needs no hash table. Occurrences that are later broken up stay listed,
//! and are recognised as stale.

mod queue;
mod text;

use alloc::vec::Vec;
use core::{hash::Hash, ops::Range};

use codec::memory::{filled, push, with_capacity};
use hashbrown::HashMap;

use crate::grammar::{Bodies, Code, check_len};
use crate::terminals::{Terminals, make_room};
use crate::{Grammar, Result};
use queue::Queue;
use text::{Cell, NO_PAIR, PairId, Text};

crate::stream::grammar_codec!(RePair);

/// The grammar of `text`. After the first, its rules are pairs, in the order of their making.
///
/// # Errors
/// [`Error::TooLarge`](crate::Error::TooLarge) beyond [`MAX_LEN`](crate::MAX_LEN), and
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
pub fn grammar<T: Copy + Eq + Hash>(text: &[T]) -> Result<Grammar<T>> {
    check_len(text.len() as u64)?;
    let mut terminals = Terminals::new();
    let mut cells = with_capacity(text.len())?;
    for &symbol in text {
        cells.push(Cell { symbol: terminals.code(symbol)?, pair: NO_PAIR });
    }
    // The code after the terminals' is the first rule's.
    let mut state = State::new(Text(cells), terminals.list.len() + 1)?;
    let mut rules = Vec::new();
    while let Some(id) = state.most_frequent() {
        push(&mut rules, state.replace(id)?)?;
    }

    let Text(cells) = { state }.text;
    let mut bodies = Bodies::new();
    let rest = || cells.iter().filter(|cell| !cell.is_hole()).map(|cell| cell.symbol);
    bodies.codes = with_capacity(rest().count() + 2 * rules.len())?;
    bodies.codes.extend(rest());
    drop(cells);
    bodies.end_rule()?;
    for rule in rules {
        bodies.codes.extend(rule);
        bodies.end_rule()?;
    }
    Grammar::from_bodies(terminals.list, bodies)
}

#[derive(Clone, Copy, Default)]
struct Pair {
    /// The cells that start it, even if they overlap.
    count: u32,
    /// Its list among the places, in the text's order.
    start: u32,
    len: u32,
    /// The next pair in the queue's list, or the next free record.
    next: PairId,
}

impl Pair {
    fn list(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

struct State {
    text: Text,
    pairs: Vec<Pair>,
    free: PairId,
    queue: Queue,
    /// The pairs' lists. When its capacity runs out, they are all made afresh.
    places: Vec<u32>,
    /// For each symbol, this round's pairs with the new symbol on its right, and on its left.
    new_pairs: Vec<[PairId; 2]>,
    /// This round's pairs, by their entries in `new_pairs`.
    made: Vec<(Code, usize)>,
}

impl State {
    fn new(text: Text, symbols: usize) -> Result<Self> {
        let len = text.0.len();
        let places = Vec::new();
        let new_pairs = filled([NO_PAIR; 2], symbols)?;
        let mut state = Self {
            text,
            pairs: Vec::new(),
            free: NO_PAIR,
            queue: Queue::new(0)?,
            places,
            new_pairs,
            made: Vec::new(),
        };
        let mut ids = HashMap::new();
        for at in 1..len {
            let key = [at - 1, at].map(|at| state.text.0[at].symbol);
            make_room(&mut ids)?;
            let id = *ids.entry(key).or_insert(state.pairs.len() as PairId);
            if id as usize == state.pairs.len() {
                state.new_pair()?;
            }
            state.pairs[id as usize].count += 1;
            state.text.0[at - 1].pair = id;
        }
        drop(ids);
        state.start_afresh()?;
        Ok(state)
    }

    fn new_pair(&mut self) -> Result<PairId> {
        let Some(pair) = self.pairs.get_mut(self.free as usize) else {
            push(&mut self.pairs, Pair::default())?;
            return Ok(self.pairs.len() as PairId - 1);
        };
        Ok(core::mem::replace(&mut self.free, core::mem::take(pair).next))
    }

    /// Queues a pair that occurs `count` times, or frees it if it does not repeat.
    fn file(&mut self, id: PairId, count: u32) {
        if count > 1 {
            return self.queue.file(&mut self.pairs, id, count);
        }
        let pair = self.pairs[id as usize];
        if pair.count > 0 {
            for &at in &self.places[pair.list()] {
                let cell = &mut self.text.0[at as usize];
                cell.pair = if cell.starts(id) { NO_PAIR } else { cell.pair };
            }
        }
        self.pairs[id as usize] =
            Pair { next: core::mem::replace(&mut self.free, id), ..Pair::default() };
    }

    /// Gives a pair an empty list with room for its count.
    fn open_list(places: &mut Vec<u32>, pair: &mut Pair) {
        pair.start = places.len() as u32;
        pair.len = 0;
        places.resize(places.len() + pair.count as usize, 0);
    }

    #[inline(always)]
    fn list(&mut self, at: usize) {
        if let Some(pair) = self.pairs.get_mut(self.text.0[at].pair as usize) {
            self.places[(pair.start + pair.len) as usize] = at as u32;
            pair.len += 1;
        }
    }

    /// Lists and queues every pair again, which frees the stale places and records.
    fn start_afresh(&mut self) -> Result<()> {
        let live: usize = self.pairs.iter().map(|pair| pair.count as usize).sum();
        self.places = Vec::new();
        self.places = with_capacity(live + self.text.0.len() / 4)?;
        self.pairs.iter_mut().for_each(|pair| Self::open_list(&mut self.places, pair));
        let mut at = 0;
        while at < self.text.0.len() {
            self.list(at);
            at = self.text.after(at);
        }
        self.queue = Queue::new(self.text.0.len())?;
        self.free = NO_PAIR;
        (0..self.pairs.len()).rev().for_each(|id| self.file(id as PairId, self.pairs[id].count));
        Ok(())
    }

    fn most_frequent(&mut self) -> Option<PairId> {
        loop {
            let (filed, id) = self.queue.pop(&self.pairs)?;
            let count = self.pairs[id as usize].count;
            let count = if count < filed { count } else { self.count_without_overlaps(id) };
            if count >= filed {
                return Some(id);
            }
            self.file(id, count);
        }
    }

    /// Also drops the stale places from the pair's list. This loop's cache misses overlap, and so
    /// fetch the cells for the replacement that usually follows.
    fn count_without_overlaps(&mut self, id: PairId) -> u32 {
        let pair = &mut self.pairs[id as usize];
        let list = &mut self.places[pair.list()];
        let mut kept = 0;
        for index in 0..list.len() {
            list[kept] = list[index];
            kept += usize::from(self.text.0[list[index] as usize].starts(id));
        }
        pair.len = kept as u32;
        let mut count = 0;
        let mut second = usize::MAX;
        for &at in &list[..kept] {
            if at as usize != second {
                count += 1;
                second = self.text.after(at as usize);
            }
        }
        count
    }

    #[inline(always)]
    fn break_up(&mut self, at: usize) {
        let id = core::mem::replace(&mut self.text.0[at].pair, NO_PAIR);
        if let Some(pair) = self.pairs.get_mut(id as usize) {
            pair.count -= 1;
        }
    }

    /// Counts the pair at `at`, which has the new symbol and, on the given side of it, `other`.
    #[inline(always)]
    fn count_new(&mut self, at: usize, other: Code, side: usize) -> Result<()> {
        if self.new_pairs[other as usize][side] == NO_PAIR {
            self.new_pairs[other as usize][side] = self.new_pair()?;
            push(&mut self.made, (other, side))?;
        }
        let id = self.new_pairs[other as usize][side];
        self.pairs[id as usize].count += 1;
        self.text.0[at].pair = id;
        Ok(())
    }

    /// Replaces a pair, whose list is fresh, by a new symbol. Returns the pair's two symbols.
    fn replace(&mut self, id: PairId) -> Result<[Code; 2]> {
        let symbol = self.new_pairs.len() as Code;
        let list = self.pairs[id as usize].list();
        push(&mut self.new_pairs, [NO_PAIR; 2])?;
        let first = self.places[list.start] as usize;
        let rule = [first, self.text.after(first)].map(|at| self.text.0[at].symbol);

        let mut replaced = list.start..list.start;
        for index in list {
            let at = self.places[index] as usize;
            if self.text.0[at].is_hole() {
                continue;
            }
            let second = self.text.after(at);
            self.break_up(at);
            self.break_up(second);
            self.text.merge(at, symbol);
            if let Some(before) = self.text.before(at) {
                self.break_up(before);
                self.count_new(before, self.text.0[before].symbol, 0)?;
            }
            // Unless the next symbol is about to be replaced too.
            if let Some(&after) = self.text.0.get(self.text.after(at))
                && after.pair != id
            {
                self.count_new(at, after.symbol, 1)?;
            }
            self.places[replaced.end] = at as u32;
            replaced.end += 1;
        }

        if self.places.len() + 2 * replaced.len() > self.places.capacity() {
            self.made
                .drain(..)
                .for_each(|(other, side)| self.new_pairs[other as usize][side] = NO_PAIR);
            return self.start_afresh().map(|()| rule);
        }
        for &(other, side) in &self.made {
            Self::open_list(
                &mut self.places,
                &mut self.pairs[self.new_pairs[other as usize][side] as usize],
            );
        }
        for index in replaced {
            let at = self.places[index] as usize;
            if let Some(before) =
                self.text.before(at).filter(|&before| self.text.0[before].symbol != symbol)
            {
                self.list(before);
            }
            self.list(at);
        }
        self.file(id, 0);
        while let Some((other, side)) = self.made.pop() {
            let id = core::mem::replace(&mut self.new_pairs[other as usize][side], NO_PAIR);
            self.file(id, self.pairs[id as usize].count);
        }
        Ok(rule)
    }
}
