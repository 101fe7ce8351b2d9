//! Choosing among many symbols by how often each has been chosen, in constant time.
//!
//! Counts are rounded to powers of two, and the symbols are kept in order of that weight. So a symbol's
//! span follows from its place, and a use changes nothing but its count, until a swap moves it up a class.

use alloc::{vec, vec::Vec};

use codec::memory::push;
use entropy_arith::Span;

use crate::Result;

/// A symbol of class k weighs 2^k.
const CLASSES: usize = 24;

/// The counts 1, 2, 3 to 5, 6 to 11 and so on share a class.
#[inline(always)]
fn class_of(count: u32) -> usize {
    ((count + count / 3).ilog2() as usize).min(CLASSES - 1)
}

// A weight is at most 4/3 of its count, and a stream has at most a use and a rule for each byte.
static_assertions::const_assert!(crate::MAX_LEN as u64 * 2 * 4 / 3 < 1 << 32);

pub(super) struct Urn<T> {
    /// With their counts, the heaviest class first.
    symbols: Vec<(T, u32)>,
    /// For each class, the number of heavier symbols, and their weight.
    places: [u32; CLASSES],
    weights: [u32; CLASSES],
    total: u32,
}

impl<T: Copy> Urn<T> {
    pub(super) fn new(symbol: T) -> Self {
        Self { symbols: vec![(symbol, 1)], places: [0; _], weights: [0; _], total: 1 }
    }

    /// Adds a symbol with a count of one, and returns its place.
    #[inline(always)]
    pub(super) fn push(&mut self, symbol: T) -> Result<usize> {
        push(&mut self.symbols, (symbol, 1))?;
        self.total += 1;
        Ok(self.symbols.len() - 1)
    }

    #[inline(always)]
    pub(super) fn total(&self) -> u32 {
        self.total
    }

    #[inline(always)]
    pub(super) fn symbol(&self, place: usize) -> T {
        self.symbols[place].0
    }

    #[inline(always)]
    pub(super) fn span(&self, place: usize) -> Span {
        let class = class_of(self.symbols[place].1);
        Span {
            start: self.weights[class] + ((place as u32 - self.places[class]) << class),
            size: 1 << class,
        }
    }

    /// The place whose span holds `point`, which is below the total.
    #[inline(always)]
    pub(super) fn find(&self, point: u32) -> (usize, Span) {
        let class = self.weights.iter().map(|&weight| u32::from(weight > point)).sum::<u32>();
        let place = self.places[class as usize];
        let weight = self.weights[class as usize];
        let index = (point - weight) >> class;
        ((place + index) as usize, Span { start: weight + (index << class), size: 1 << class })
    }

    /// Counts a use of the symbol at `place`. If it changes places with another, this returns that place.
    #[inline(always)]
    pub(super) fn count(&mut self, place: usize) -> Option<usize> {
        let count = &mut self.symbols[place].1;
        let class = class_of(*count);
        *count += 1;
        if class_of(*count) == class {
            return None;
        }
        let first = self.places[class] as usize;
        self.symbols.swap(first, place);
        self.places[class] += 1;
        for (other, weight) in (0..).zip(&mut self.weights) {
            *weight +=
                (u32::from(other <= class as u32) + u32::from(other == class as u32)) << class;
        }
        self.total += 1 << class;
        Some(first)
    }
}

#[test]
fn spans_tile_the_total_and_follow_the_counts() {
    let mut urn = Urn::new(0);
    let mut counts = vec![1u32];
    for step in 0..3000usize {
        if step % 7 == 0 {
            urn.push(counts.len()).unwrap();
            counts.push(1);
        }
        let place = urn.find((step * step) as u32 % urn.total()).0;
        counts[urn.symbol(place)] += 1;
        urn.count(place);
    }
    let mut end = 0;
    for place in 0..counts.len() {
        let span = urn.span(place);
        let count = counts[urn.symbol(place)];
        assert!(span.start == end);
        assert!(3 * span.size <= 4 * count);
        assert!(2 * count < 3 * span.size);
        end += span.size;
        assert_eq!([urn.find(span.start), urn.find(end - 1)], [(place, span); 2]);
    }
    assert_eq!(end, urn.total());
}
