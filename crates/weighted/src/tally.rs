//! How the symbols' weights change along a text, in each direction. Symbols are numbered in
//! order of first appearance.

use alloc::{vec, vec::Vec};

use crate::weight::{Scale, weight_of};
use crate::{LOG_ONE, WeightFunction};

pub(crate) trait Tally {
    /// A symbol of weight zero cannot be coded.
    fn weights(&self) -> &[u64];

    /// Takes in the symbol at `position`.
    fn count(&mut self, position: u64, symbol: u8);

    /// Notes any symbol, counted or not, and says if the model must be refreshed at once.
    #[inline(always)]
    fn reveal(&mut self, _symbol: u8) -> bool {
        false
    }
}

/// Weighs the positions already coded.
pub(crate) struct Backward<'a, G> {
    g: &'a G,
    scale: Scale,
    weights: Vec<u64>,
    total: u64,
}

impl<'a, G: WeightFunction> Backward<'a, G> {
    pub(crate) fn new(g: &'a G, alphabet: usize) -> Self {
        let one = u64::from(Scale::ONE);
        Self { g, scale: Scale::new(g), weights: vec![one; alphabet], total: one * alphabet as u64 }
    }
}

impl<G: WeightFunction> Tally for Backward<'_, G> {
    #[inline(always)]
    fn weights(&self) -> &[u64] {
        &self.weights
    }

    #[inline(always)]
    fn count(&mut self, position: u64, symbol: u8) {
        let weight = self.scale.weigh(
            self.g.log_weight(position),
            self.total,
            #[inline(always)]
            |bits| {
                self.weights.iter_mut().for_each(|weight| *weight = *weight >> bits | 1);
                self.total >>= bits;
            },
        );
        self.weights[usize::from(symbol)] += u64::from(weight);
        self.total += u64::from(weight);
    }
}

/// The weights of forward coding: g in reverse, so that a growing g never increases. They span
/// at most 20 bits, and are 1 from there on.
pub(crate) struct Falling<'a, G> {
    g: &'a G,
    len: u64,
    unit: i64,
}

impl<'a, G: WeightFunction> Falling<'a, G> {
    pub(crate) fn new(g: &'a G, len: u64) -> Self {
        let span = g.log_weight(len).wrapping_sub(g.log_weight(1)).clamp(0, 20 * LOG_ONE);
        Self { g, len, unit: g.log_weight(len).wrapping_sub(span) }
    }

    pub(crate) fn at(&self, position: u64) -> u64 {
        weight_of(
            self.g.log_weight(self.len + 1 - position).wrapping_sub(self.unit).min(20 * LOG_ONE),
        )
        .into()
    }
}

/// Weighs the positions still to come, starting from totals that were sent.
pub(crate) struct Forward<'a, G> {
    falling: Falling<'a, G>,
    totals: &'a [u64],
    /// The symbols revealed, and then one that stands for all the others.
    weights: Vec<u64>,
    revealed: usize,
}

impl<'a, G> Forward<'a, G> {
    /// The first `revealed` totals are known from the start; each other, once its symbol appears.
    pub(crate) fn new(falling: Falling<'a, G>, totals: &'a [u64], revealed: usize) -> Self {
        let mut tally = Self { falling, totals, weights: totals[..revealed].into(), revealed };
        tally.add_escape();
        tally
    }

    fn add_escape(&mut self) {
        if self.revealed < self.totals.len() {
            self.weights.push(self.totals[self.revealed..].iter().sum());
        }
    }
}

impl<G: WeightFunction> Tally for Forward<'_, G> {
    fn weights(&self) -> &[u64] {
        &self.weights
    }

    fn count(&mut self, position: u64, symbol: u8) {
        let weight = &mut self.weights[usize::from(symbol)];
        *weight = weight.saturating_sub(self.falling.at(position));
    }

    fn reveal(&mut self, symbol: u8) -> bool {
        let is_new = usize::from(symbol) == self.revealed;
        if is_new {
            self.weights[self.revealed] = self.totals[self.revealed];
            self.revealed += 1;
            self.add_escape();
        }
        is_new
    }
}
