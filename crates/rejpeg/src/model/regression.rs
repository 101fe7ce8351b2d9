//! Predicting a coefficient's value, with its sign, as a weighted sum of others.
//!
//! The weights are learnt by normalised least mean squares. A busy block would drown out a hundred quiet ones, so each sample is
//! first divided by its scale. The low frequencies would drown out the high ones, so each input's step is divided by its power.

use alloc::vec::Vec;

use codec::memory::{filled, try_collect};

use super::classes::MAX_EIGHTHS;
use crate::Result;

const INPUTS: usize = 48;
/// In eighths, and each within [`MAX_EIGHTHS`].
pub(super) type Inputs = [i32; INPUTS];

/// The bits after the point in a weight. A prediction leaves out the lowest few, so that its sum fits.
const WEIGHT_BITS: u32 = 16;
const SPARE_BITS: u32 = 4;
const MAX_WEIGHT: i32 = 2 << WEIGHT_BITS;
/// The bits after the point in a value over its scale. A product of two has twice as many.
const UNIT_BITS: u32 = 4;
const PRODUCT_BITS: u32 = 2 * UNIT_BITS;
/// The bits after the point in a reciprocal.
const INVERSE_BITS: u32 = 12;
/// The powers are brought up to date once in so many samples.
const BATCH: i32 = 64;

/// How large a sample's values are expected to be.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    inverse: i32,
}

impl Scale {
    #[inline(always)]
    pub(super) fn new(expected_eighths: usize) -> Self {
        /// Rounding leaves half a step of noise, however quiet a block is.
        const NOISE: usize = 4;

        Self { inverse: (1 << (UNIT_BITS + INVERSE_BITS)) / (expected_eighths + NOISE) as i32 }
    }

    /// A value within [`MAX_EIGHTHS`], over the scale. It has ten bits and a sign.
    #[inline(always)]
    pub(super) fn divide(self, eighths: i32) -> i32 {
        const MAX: i32 = (1 << 10) - 1;

        ((eighths * self.inverse + (1 << (INVERSE_BITS - 1))) >> INVERSE_BITS).clamp(-MAX, MAX)
    }
}

/// What has been learnt for one place in a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    weights: [i32; INPUTS],
    /// The mean square of each input over its scale, the reciprocal of that, and the sum for the current batch.
    powers: [i32; INPUTS],
    inverses: [i32; INPUTS],
    squares: [i32; INPUTS],
    samples: i32,
    /// Out of 1024.
    rate: i32,
}

impl Filter {
    const NEW: Self = Self {
        weights: [0; _],
        powers: [0; _],
        inverses: [1 << INVERSE_BITS >> 2; _],
        squares: [0; _],
        samples: 0,
        rate: Self::rate(0),
    };

    const fn rate(samples: i32) -> i32 {
        /// It starts `EXTRA` above its `FLOOR`, and is half as far above after `HALF_LIFE` samples.
        const FLOOR: i32 = 15;
        const EXTRA: i32 = 400;
        const HALF_LIFE: i32 = 500;

        FLOOR + EXTRA * HALF_LIFE / (HALF_LIFE + samples)
    }

    /// In eighths.
    #[inline(always)]
    pub(super) fn predict(&self, inputs: &Inputs) -> i32 {
        const BITS: u32 = WEIGHT_BITS - SPARE_BITS;

        let mut sum = 1 << (BITS - 1);
        for (input, weight) in inputs.iter().zip(&self.weights) {
            sum += input * (weight >> SPARE_BITS);
        }
        (sum >> BITS).clamp(-MAX_EIGHTHS, MAX_EIGHTHS)
    }

    /// Learns from the `error`, in eighths, of its prediction for `inputs`.
    #[inline(always)]
    pub(super) fn learn(&mut self, inputs: &Inputs, scale: Scale, error: i32) {
        /// This is added to the inputs' energy, so that a few small ones do not move the weights far.
        const MIN_ENERGY: i32 = 6 << PRODUCT_BITS;
        const MAX_GRADIENT: i32 = 1 << 14;
        /// The bits after the point of a step, beyond those of a weight.
        const STEP_BITS: u32 = 8;
        const RATE_BITS: u32 = 10;

        let error = scale.divide(error.clamp(-MAX_EIGHTHS, MAX_EIGHTHS));
        // An outlier counts for less.
        let mut energy = MIN_ENERGY + 2 * error * error;
        let mut gradients = [0; INPUTS];
        for index in 0..INPUTS {
            let input = scale.divide(inputs[index]);
            let gradient = (input * self.inverses[index]) >> (INVERSE_BITS - UNIT_BITS);
            gradients[index] = gradient.clamp(-MAX_GRADIENT, MAX_GRADIENT);
            energy += (gradients[index] * input) >> UNIT_BITS;
            self.squares[index] += input * input;
        }
        let step =
            ((error * self.rate) << (WEIGHT_BITS + STEP_BITS - RATE_BITS - UNIT_BITS)) / energy;
        for (weight, gradient) in self.weights.iter_mut().zip(gradients) {
            let change = (step * gradient + (1 << (STEP_BITS - 1))) >> STEP_BITS;
            *weight = (*weight + change).clamp(-MAX_WEIGHT, MAX_WEIGHT);
        }
        self.samples += 1;
        if self.samples % BATCH == 0 {
            self.end_batch();
        }
    }

    #[inline(never)]
    fn end_batch(&mut self) {
        /// A power is the mean of about so many batches.
        const MEMORY: i32 = 8;
        /// An input that is nearly always zero must not take huge steps.
        const MIN_POWER: i32 = 5;
        /// By now the rate is at its floor.
        const MAX_SAMPLES: i32 = 1 << 20;

        let batches = (self.samples / BATCH).min(MEMORY);
        for index in 0..INPUTS {
            let power = &mut self.powers[index];
            *power += (core::mem::take(&mut self.squares[index]) / BATCH - *power) / batches;
            self.inverses[index] = (1 << (INVERSE_BITS + PRODUCT_BITS)) / (*power + MIN_POWER);
        }
        self.samples = self.samples.min(MAX_SAMPLES);
        self.rate = Self::rate(self.samples);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Filters(pub(super) Vec<Filter>);

impl Filters {
    pub(super) fn new(count: usize) -> Result<Self> {
        filled(Filter::NEW, count).map(Self)
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        try_collect(self.0.iter().copied().map(Ok)).map(Self)
    }
}
