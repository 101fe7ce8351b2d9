//! Selection rules: where the coding model is refreshed.

use core::num::NonZeroU64;

use crate::WeightFunction;
use crate::fixed_point::{exp2, log2};
use crate::weight::Scale;

/// A rule that picks positions.
pub trait Selection {
    /// The distances from position 0 to the first selected one, and from each to the next, under the
    /// weights `g`, as far as position `len`. A gap of 0 counts as 1; if they run out, no more
    /// positions are selected.
    fn gaps(&self, g: &impl WeightFunction, len: u64) -> impl Iterator<Item = u64>;
}

/// The paper's rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Every sth position.
    Constant(NonZeroU64),
    /// The jth gap is j^α, rounded. An α of one is the *incremental* rule.
    Power {
        /// α in millionths.
        alpha: u32,
    },
    /// Adds up each position's weight over that of all before it, and selects at a threshold.
    Tuned {
        /// The threshold in millionths.
        threshold: u32,
    },
}

const MILLION: u128 = 1_000_000;

impl Selection for Rule {
    fn gaps(&self, g: &impl WeightFunction, len: u64) -> impl Iterator<Item = u64> {
        let rule = *self;
        let mut position = 0;
        let mut earlier = 0u64;
        let mut scale = Scale::new(g);
        (1..).map(
            #[inline(always)]
            move |count| match rule {
                Self::Constant(skip) => skip.get(),
                Self::Power { alpha } => power(count, alpha),
                Self::Tuned { threshold } => {
                    let start = position;
                    let mut sum = 0u64;
                    while position == start
                        || (position <= len
                            && u128::from(sum) * MILLION < u128::from(threshold) << 32)
                    {
                        position += 1;
                        let weight = u64::from(scale.weigh(
                            g.log_weight(position),
                            earlier,
                            |bits| earlier >>= bits,
                        ));
                        sum = sum.saturating_add(
                            (weight << 32).checked_div(earlier).unwrap_or(u64::MAX),
                        );
                        earlier += weight;
                    }
                    position - start
                }
            },
        )
    }
}

fn power(base: u64, alpha: u32) -> u64 {
    let log = u128::from(log2(base)) * u128::from(alpha) / MILLION;
    match log >> 48 {
        whole @ ..62 => (exp2((log as u64) << 16 >> 2) >> (61 - whole)).div_ceil(2),
        _ => u64::MAX,
    }
}
