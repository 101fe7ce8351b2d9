//! How large the next residual is likely to be.
//!
//! The estimate is a logarithm, the *level*. It starts from the mean size of the residuals nearby. A few other
//! features, each measured against that mean, add corrections that are learnt by gradient descent on the cost under
//! a Laplace distribution. So one model suits a photograph, whose noise changes from pixel to pixel, and a
//! radiograph or a recording, whose noise is steady.

use codec::cost::{BIT, log2};

/// Mean sizes have this many binary places.
pub(crate) const MEAN_BITS: u32 = 4;
pub(crate) const FEATURES: usize = 4;

/// A feature is a logarithm too, and is told apart in this many steps of a quarter of a bit.
const STEPS: usize = 32;
const STEP: i32 = BIT as i32 / 4;
/// A correction has this many more places than a level, which sets its learning rate.
const FINE_BITS: u32 = 8;
/// A correction stays within four bits either way, even where residuals are zero for ever.
const MAX_CORRECTION: i32 = (4 * BIT as i32) << FINE_BITS;
/// No level is higher, since no residual has more than 33 bits.
const MAX_LEVEL: i32 = ((33 + MEAN_BITS) * BIT) as i32;

/// For a residual whose size over the expected one has this step's logarithm: that ratio, less one. It stops
/// at 5, so that an outlier teaches little.
static GRADIENTS: [i16; STEPS] = {
    /// 2^(1/4) and 2^(1/8), in 2¹⁶ths.
    const GROWTH: i64 = 77_936;
    const HALF_GROWTH: i64 = 71_468;
    const MOST: i64 = 5 * BIT as i64;

    let mut table = [0; STEPS];
    let mut ratio = HALF_GROWTH >> (STEPS / 8);
    let mut step = 0;
    while step < STEPS {
        let gradient = ((ratio * BIT as i64) >> 16) - BIT as i64;
        table[step] = if gradient < MOST { gradient } else { MOST } as i16;
        ratio = (ratio * GROWTH) >> 16;
        step += 1;
    }
    table
};

/// The level of a mean size. A little is added, so that zero has one.
#[inline(always)]
pub(crate) fn level_of(mean: u64) -> i32 {
    log2(mean + 1) as i32
}

/// The step of a difference between levels.
#[inline(always)]
pub(crate) fn step_of(difference: i32) -> usize {
    ((difference >> STEP.ilog2()) + STEPS as i32 / 2).clamp(0, STEPS as i32 - 1) as usize
}

pub(crate) struct Scale {
    corrections: [[i32; STEPS]; FEATURES],
}

impl Scale {
    pub(crate) const NEW: Self = Self { corrections: [[0; _]; _] };

    #[inline(always)]
    pub(crate) fn level(&self, nearby: i32, steps: &[usize; FEATURES]) -> i32 {
        let sum: i32 =
            (0..FEATURES).map(|feature| self.corrections[feature][steps[feature] % STEPS]).sum();
        (nearby + (sum >> FINE_BITS)).clamp(0, MAX_LEVEL)
    }

    /// Learns from a residual's `size`, and returns the step of its surprise.
    #[inline(always)]
    pub(crate) fn update(&mut self, steps: &[usize; FEATURES], level: i32, size: u64) -> usize {
        let surprise = step_of(level_of(size << MEAN_BITS) - level);
        let gradient = i32::from(GRADIENTS[surprise]);
        for (corrections, step) in self.corrections.iter_mut().zip(steps) {
            let correction = &mut corrections[step % STEPS];
            *correction = (*correction + gradient).clamp(-MAX_CORRECTION, MAX_CORRECTION);
        }
        surprise
    }
}
