//! Predicting a coefficient's value, with its sign, from those of the same row or column of frequencies.
//!
//! A line or a slope that crosses a border ties the frequencies across it together. For each place, the weights of that are learnt by
//! normalised least mean squares.

use alloc::{vec, vec::Vec};

use super::classes::ONE;
use super::work::Work;
use crate::stripe::{AREA, SIDE};

/// The column in the block above and in this one, and the row in the block to the left and in this one.
const INPUTS: usize = 4 * SIDE;
/// An input is kept within this, so that sums of products fit.
const MAX_INPUT: i32 = 255;
/// Weights have so many bits after the point, and a step of learning is 2 to the minus so many of the error.
const WEIGHT_BITS: u32 = 16;
const RATE_BITS: u32 = 5;
const MAX_WEIGHT: i32 = 2 << WEIGHT_BITS;
/// This is added to the inputs' energy, so that a few small ones do not move the weights far.
const MIN_ENERGY: i32 = 16;

#[derive(Clone, Debug)]
pub(super) struct Regression(Vec<[i32; INPUTS]>);

pub(super) struct Estimate {
    place: usize,
    inputs: [i32; INPUTS],
    pub(super) eighths: i32,
}

impl Regression {
    /// Only the best effort has one.
    pub(super) fn new(is_best: bool) -> Self {
        Self(vec![[0; _]; if is_best { AREA } else { 0 }])
    }

    /// It learns what to add to the `prior`, which is in eighths.
    #[inline(always)]
    pub(super) fn estimate(&self, work: &Work<'_>, place: usize, prior: i32) -> Estimate {
        let row = place / SIDE % SIDE;
        let column = place % SIDE;
        let mut inputs = [0; INPUTS];
        for index in 0..SIDE {
            inputs[index] = work.above.values[index * SIDE + column].into();
            inputs[SIDE + index] = work.known[index * SIDE + column].into();
            inputs[2 * SIDE + index] = work.left.values[row * SIDE + index].into();
            inputs[3 * SIDE + index] = work.known[row * SIDE + index].into();
        }
        // A DC tells nothing here. The place itself is among the inputs twice, which leaves room for two more.
        inputs[0] *= i32::from(column > 0);
        inputs[2 * SIDE] *= i32::from(row > 0);
        inputs[SIDE + row] = work.other.values[place % AREA].into();
        inputs[3 * SIDE + column] = prior / ONE as i32;
        let mut sum = 0;
        for (input, weight) in inputs.iter_mut().zip(&self.0[place]) {
            *input = (*input).clamp(-MAX_INPUT, MAX_INPUT);
            sum += *input * weight;
        }
        Estimate {
            place,
            inputs,
            eighths: prior + ((sum + (1 << (WEIGHT_BITS - 4))) >> (WEIGHT_BITS - ONE.ilog2())),
        }
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, work: &mut Work<'_>, estimate: &Estimate, value: i16) {
        /// The bits after the point of a step, beyond those of a weight.
        const EXTRA_BITS: u32 = 6;

        work.known[estimate.place % AREA] = value;
        let error = (i32::from(value) * ONE as i32 - estimate.eighths)
            .clamp(-MAX_INPUT * ONE as i32, MAX_INPUT * ONE as i32);
        let mut energy = MIN_ENERGY + (error / ONE as i32).pow(2);
        for input in estimate.inputs {
            energy += input * input;
        }
        let step = (error << (WEIGHT_BITS + EXTRA_BITS - RATE_BITS - ONE.ilog2())) / energy;
        for (weight, input) in self.0[estimate.place].iter_mut().zip(estimate.inputs) {
            *weight = (*weight + ((step * input + (1 << (EXTRA_BITS - 1))) >> EXTRA_BITS))
                .clamp(-MAX_WEIGHT, MAX_WEIGHT);
        }
    }
}
