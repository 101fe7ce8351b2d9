//! How the symbols' weights change along a text, in each direction. Symbols are numbered in
//! order of first appearance.

use alloc::vec::Vec;
use core::{iter::Sum, ops::Shr};

use crate::weight::{Scale, weight_of};
use crate::{LOG_ONE, WeightFunction};

/// A symbol's weight. A type in which all of them add up is enough, and a narrower one fills a vector better.
pub(crate) trait Weight: Copy + Into<u64> + Sum + Shr<u32, Output = Self> {}

impl Weight for u32 {}
impl Weight for u64 {}

pub(crate) trait Counter {
    /// Takes in the symbols from `position` on. They may be decoded only as they are taken.
    fn count(&mut self, position: u64, symbols: impl Iterator<Item = u8>);
}

/// For the positions that do not count.
pub(crate) struct Uncounted;

impl Counter for Uncounted {
    #[inline(always)]
    fn count(&mut self, _: u64, symbols: impl Iterator<Item = u8>) {
        for _ in symbols {}
    }
}

pub(crate) trait Tally: Counter {
    type Weight: Weight;

    /// A symbol of weight zero cannot be coded.
    fn weights(&self) -> &[Self::Weight];

    /// Whether some symbol could still make [`reveal`](Self::reveal) say yes.
    #[inline(always)]
    fn may_reveal(&self) -> bool {
        false
    }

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
    weights: [u32; 256],
    alphabet: usize,
    total: u32,
}

impl<'a, G: WeightFunction> Backward<'a, G> {
    pub(crate) fn new(g: &'a G, alphabet: usize) -> Self {
        Self {
            g,
            scale: Scale::new(g),
            weights: [Scale::ONE; 256],
            alphabet,
            total: Scale::ONE * alphabet as u32,
        }
    }
}

impl<G: WeightFunction> Tally for Backward<'_, G> {
    type Weight = u32;

    #[inline(always)]
    fn weights(&self) -> &[u32] {
        &self.weights[..self.alphabet]
    }
}

impl<G: WeightFunction> Counter for Backward<'_, G> {
    #[inline(always)]
    fn count(&mut self, position: u64, symbols: impl Iterator<Item = u8>) {
        let mut scale = self.scale.clone();
        let mut total = self.total;
        let mut logs = self.g.log_weights(position);
        for symbol in symbols {
            let weight = scale.weigh(
                logs.next().unwrap_or_default(),
                total.into(),
                #[inline(always)]
                |bits| {
                    self.weights.iter_mut().for_each(|weight| *weight = *weight >> bits | 1);
                    total >>= bits;
                },
            );
            self.weights[usize::from(symbol)] += weight;
            total += weight;
        }
        self.scale = scale;
        self.total = total;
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
    type Weight = u64;

    fn weights(&self) -> &[u64] {
        &self.weights
    }

    fn may_reveal(&self) -> bool {
        self.revealed < self.totals.len()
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

impl<G: WeightFunction> Counter for Forward<'_, G> {
    fn count(&mut self, position: u64, symbols: impl Iterator<Item = u8>) {
        for (position, symbol) in (position..).zip(symbols) {
            let weight = &mut self.weights[usize::from(symbol)];
            *weight = weight.saturating_sub(self.falling.at(position));
        }
    }
}
