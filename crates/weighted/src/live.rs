//! The model for a refresh at every position: cumulative weights on two levels of sixteen, so
//! that an update and a search are a few vector instructions each.

use entropy_arith::{Model, Span};

use crate::WeightFunction;
use crate::weight::Scale;

/// Every symbol gets this part of the total on top of its weight, as a shift.
pub(crate) const FLOOR_BITS: u32 = 13;

/// All ones in the lanes after the nth.
static AFTER: [[u32; 16]; 16] = {
    let mut masks = [[0; 16]; 16];
    let mut cell = 0;
    while cell < 256 {
        masks[cell / 16][cell % 16] = if cell % 16 > cell / 16 { u32::MAX } else { 0 };
        cell += 1;
    }
    masks
};

pub(crate) struct Live<'a, G> {
    /// The weight before each group of sixteen symbols, and before each symbol within its group.
    groups: [u32; 16],
    within: [[u32; 16]; 16],
    weights: [u32; 256],
    sum: u32,
    floor: u32,
    alphabet: u32,
    g: &'a G,
    scale: Scale,
    position: u64,
    last: usize,
}

impl<'a, G: WeightFunction> Live<'a, G> {
    pub(crate) fn new(g: &'a G, alphabet: usize) -> Self {
        let weights = core::array::from_fn(|symbol| if symbol < alphabet { Scale::ONE } else { 0 });
        let mut model = Self {
            groups: [0; 16],
            within: [[0; 16]; 16],
            weights,
            sum: 0,
            floor: 1,
            alphabet: alphabet as u32,
            g,
            scale: Scale::new(g),
            position: 0,
            last: 0,
        };
        model.shrink(0);
        model
    }

    #[inline(always)]
    fn shrink(&mut self, bits: u32) {
        self.sum = 0;
        for (group, weights) in self.weights.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            self.groups[group] = self.sum;
            *weights = weights.map(|weight| weight >> bits);
            for (start, weight) in self.within[group].iter_mut().zip(weights) {
                *start = self.sum - self.groups[group];
                self.sum += *weight;
            }
        }
    }
}

/// The last lane whose start, with `floor` for each lane before it, is at most `count`.
#[inline(always)]
fn search(starts: &[u32; 16], floor: u32, count: u32) -> usize {
    let reached = (0..)
        .zip(starts)
        .map(|(lane, start)| u32::from((start + lane * floor) as i32 <= count as i32));
    (reached.sum::<u32>() as usize - 1) % 16
}

impl<G: WeightFunction> Model for Live<'_, G> {
    #[inline(always)]
    fn total(&self) -> u32 {
        self.sum + self.alphabet * self.floor
    }

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        let symbol = symbol % 256;
        Span {
            start: self.groups[symbol / 16]
                + self.within[symbol / 16][symbol % 16]
                + symbol as u32 * self.floor,
            size: self.weights[symbol] + self.floor,
        }
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        // A repeat is common, and a predicted branch lets the next symbol start without the search.
        let repeat = self.span(self.last);
        if count.wrapping_sub(repeat.start) < repeat.size {
            return (self.last, repeat);
        }
        let group = search(&self.groups, 16 * self.floor, count);
        let symbol = 16 * group
            + search(
                &self.within[group],
                self.floor,
                count - self.groups[group] - 16 * group as u32 * self.floor,
            );
        (symbol, self.span(symbol))
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        self.position += 1;
        self.last = symbol;
        let mut due = None;
        let weight = self
            .scale
            .weigh(self.g.log_weight(self.position), self.sum.into(), |bits| due = Some(bits));
        if let Some(bits) = due {
            self.shrink(bits);
        }
        let symbol = symbol % 256;
        for (starts, lane) in
            [(&mut self.groups, symbol / 16), (&mut self.within[symbol / 16], symbol % 16)]
        {
            *starts = core::array::from_fn(|at| starts[at] + (AFTER[lane][at] & weight));
        }
        self.weights[symbol] += weight;
        self.sum += weight;
        self.floor = self.sum >> FLOOR_BITS | 1;
    }
}
