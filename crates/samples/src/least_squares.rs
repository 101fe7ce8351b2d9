//! Linear prediction by weighted least squares, trained on what has already been coded, so that no
//! coefficient is sent. The idea is that of Li and Orchard's edge-directed prediction (2001) and of Meyer and
//! Tischer's Glicbawls (2001).
//!
//! They solve for every pixel. Here a batch of samples is added to the normal equations at once, which is a few
//! long dot products, and the equations are solved only now and then. All of it is in integers. Nothing here
//! can make a stream wrong, only larger, so overflow on absurd input is left to wrap.

use alloc::vec::Vec;

use crate::Result;

/// The most samples in a batch.
pub(crate) const BATCH: usize = 64;
/// The most values that a prediction is made from.
pub(crate) const MAX_FEATURES: usize = 32;
/// A weight has this many binary places.
pub(crate) const WEIGHT_BITS: u32 = 20;
/// Training values are scaled so that the expected residual has this many bits.
pub(crate) const RESIDUAL_BITS: u32 = 6;
/// And they are clamped to this, so that their sums of products fit.
pub(crate) const MAX_VALUE: i32 = 1 << 21;

/// The solver's quotients have this many binary places.
const POINT: u32 = 32;
/// No sound predictor has a larger weight.
const MAX_WEIGHT: i64 = 32 << WEIGHT_BITS;

/// A batch of training values: a row for each feature, and then one for the samples themselves. A short batch
/// is filled up with zeros.
pub(crate) type Batch = [[i32; BATCH]; MAX_FEATURES + 1];

#[inline(always)]
pub(crate) fn dot(a: &[i32], b: &[i32]) -> i64 {
    a.iter().zip(b).fold(0i64, |sum, (&a, &b)| sum.wrapping_add(i64::from(a) * i64::from(b)))
}

#[inline(always)]
fn times(value: i64, quotient: i64) -> i64 {
    ((i128::from(value) * i128::from(quotient)) >> POINT) as i64
}

/// The normal equations of one predictor.
pub(crate) struct Equations {
    features: usize,
    /// For each feature, its sums of products with itself, with the later ones, and with the samples.
    sums: Vec<i64>,
}

impl Equations {
    pub(crate) fn new(features: usize) -> Result<Self> {
        Ok(Self { features, sums: codec::memory::filled(0, features * (features + 3) / 2)? })
    }

    /// Adds a batch, after the old sums have lost a share of 2^−`forgetting`.
    #[inline(always)]
    pub(crate) fn add(&mut self, batch: &Batch, forgetting: u32) {
        let mut sums = self.sums.iter_mut();
        for first in 0..self.features {
            for (second, sum) in batch[first..=self.features].iter().zip(&mut sums) {
                *sum += dot(&batch[first], second) - (*sum >> forgetting);
            }
        }
    }

    /// Moves `weights` to the solution, by Gaussian elimination. A *ridge* holds each to its old value, as
    /// firmly as that many samples would, which steadies those that the data says little about.
    #[inline(always)]
    pub(crate) fn solve(&self, weights: &mut [i32; MAX_FEATURES], ridge: i64) {
        let n = self.features;
        let mut rows = [[0i64; MAX_FEATURES + 1]; MAX_FEATURES];
        let mut sums = &self.sums[..];
        let ridge = ridge << (2 * RESIDUAL_BITS);
        for (index, row) in rows[..n].iter_mut().enumerate() {
            let (own, later) = sums.split_at(n + 1 - index);
            row[index..=n].copy_from_slice(own);
            row[index] += ridge;
            row[n] += (ridge * i64::from(weights[index])) >> WEIGHT_BITS;
            sums = later;
        }

        // The matrix is symmetric, so only its upper half is kept. Each row ends up divided by its pivot.
        for index in 0..n {
            let (done, later) = rows[..n].split_at_mut(index + 1);
            let row = &mut done[index];
            let pivot = row[index].max(ridge);
            let scale = pivot.ilog2() + i64::BITS - 3;
            let reciprocal = ((1u128 << scale) / pivot as u128) as i64;
            let divided = |value: i64| {
                ((i128::from(value) * i128::from(reciprocal)) >> (scale - POINT)) as i64
            };
            for (column, other) in (index + 1..).zip(later) {
                let factor = divided(row[column]);
                for (cell, &value) in other[column..=n].iter_mut().zip(&row[column..=n]) {
                    *cell = cell.wrapping_sub(times(value, factor));
                }
                row[column] = factor;
            }
            row[n] = divided(row[n]);
        }

        let mut solution = [0i64; MAX_FEATURES];
        for index in (0..n).rev() {
            let known = (index + 1..n).map(|column| times(solution[column], rows[index][column]));
            solution[index] = known.fold(rows[index][n], i64::wrapping_sub);
            weights[index] =
                (solution[index] >> (POINT - WEIGHT_BITS)).clamp(-MAX_WEIGHT, MAX_WEIGHT) as i32;
        }
    }
}

#[test]
fn an_exact_relation_is_found() {
    let mut noise = codec::contract::samples::random(1).map(|word| (word % 20_001) as i32 - 10_000);
    let mut batch: Batch = [[0; BATCH]; _];
    batch[..3].iter_mut().flatten().for_each(|value| *value = 4 * noise.next().unwrap());
    batch[3] = core::array::from_fn(|at| 2 * batch[0][at] - batch[1][at] + batch[2][at] / 4);
    let mut equations = Equations::new(3).unwrap();
    equations.add(&batch, 4);
    let mut weights = [0; MAX_FEATURES];
    equations.solve(&mut weights, 1);
    let in_thousandths =
        weights.map(|weight| (i64::from(weight) * 1000 + (1 << WEIGHT_BITS >> 1)) >> WEIGHT_BITS);
    assert_eq!(in_thousandths[..3], [2000, -1000, 250]);
}
