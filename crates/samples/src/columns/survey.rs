//! Choosing a column's steps from a sample of it. A *price* is what one value would take, in units of [`BIT`] / [`FINE`].

use alloc::vec::Vec;

use byte_filters::floats::Float;
use codec::cost::BIT;
use codec::memory;

use super::bins::{self, BIN_PRICE};
use super::decimals::Step;
use super::{MAX_ORDER, PALETTE_SHARE};
use crate::Result;

/// A sample has runs of neighbours, so that it shows their differences.
const RUN_LEN: usize = 32;
const MAX_RUNS: usize = 128;
/// The bins that a price is estimated with.
const RESOLUTION: usize = 32;
const FINE: u64 = 16;
/// A step must save this share of the price to be worth its time.
const MIN_SAVING_SHARE: u64 = 200;

/// The price of each of `count` values that take `size` bytes.
pub(super) fn price_of(size: usize, count: usize) -> u64 {
    8 * size as u64 * u64::from(BIT) * FINE / count as u64
}

/// The values of a column that are worth coding to see how the predictor does on it.
pub(super) fn trial_len(len: usize) -> usize {
    /// The predictor has settled well within so many.
    const ENOUGH: usize = 8 << 10;
    const LEAST: usize = 2 << 10;

    (len / 16).clamp(LEAST, ENOUGH).min(len)
}

fn is_worthwhile(price: u64, before: u64) -> bool {
    price + before / MIN_SAVING_SHARE < before
}

/// The first step for integers.
pub(super) enum Form {
    /// Differences of this order, which may be 0.
    Differences(usize),
    Multiples(i64),
    /// The distinct values, in order.
    Palette(Vec<i64>),
}

pub(super) struct Sample {
    keys: Vec<i64>,
    /// That of a run, and of the whole column.
    run_len: usize,
    column_len: usize,
}

impl Sample {
    /// `column` is not empty.
    pub(super) fn of(column: &[i64]) -> Result<Self> {
        /// A short column is surveyed in this share of it, but no fewer runs than these.
        const SHARE: usize = 4;
        const MIN_RUNS: usize = 32;

        let runs = (column.len() / RUN_LEN / SHARE).clamp(MIN_RUNS, MAX_RUNS);
        let run_len = if column.len() <= runs * RUN_LEN { column.len() } else { RUN_LEN };
        let parts = column.chunks_exact((column.len() / runs).max(run_len));
        let keys = memory::collect(parts.flat_map(|part| &part[..run_len]).copied())?;
        Ok(Self { keys, run_len, column_len: column.len() })
    }

    fn map(&self, change: impl FnMut(i64) -> i64) -> Result<Self> {
        Ok(Self { keys: memory::collect(self.keys.iter().copied().map(change))?, ..*self })
    }

    fn differences(&self) -> Result<Self> {
        let runs = self.keys.chunks(self.run_len);
        let keys = memory::collect(
            runs.flat_map(|run| run.array_windows().map(|[a, b]| b.wrapping_sub(*a))),
        )?;
        Ok(Self { keys, run_len: self.run_len - 1, ..*self })
    }

    fn sorted(&self) -> Result<Vec<i64>> {
        let mut sorted = memory::collect(self.keys.iter().copied())?;
        sorted.sort_unstable();
        Ok(sorted)
    }

    /// As binned numbers.
    fn price(&self) -> Result<u64> {
        let count = self.keys.len() as u64;
        let (_, price) =
            bins::fit(&self.sorted()?, RESOLUTION, BIN_PRICE * count / self.column_len as u64)?;
        Ok(price * FINE / count)
    }

    /// The order of differences that costs least, and its price.
    pub(super) fn best_order(&self) -> Result<(usize, u64)> {
        let mut best = (0, self.price()?);
        let mut last = None;
        while best.0 < MAX_ORDER && best.0 + 1 < self.run_len {
            let next = last.as_ref().unwrap_or(self).differences()?;
            let price = next.price()?;
            if !is_worthwhile(price, best.1) {
                break;
            }
            best = (best.0 + 1, price);
            last = Some(next);
        }
        Ok(best)
    }

    /// A number that divides the differences among most values.
    fn divisor(&self) -> Result<Option<i64>> {
        const TRIPLES: usize = 96;

        let third = self.keys.len() / 3;
        let of_triple = |at: usize| {
            let [a, b, c] = [0, 1, 2].map(|part| self.keys[part * third + at]);
            (a != b && a != c && b != c).then(|| gcd(a.abs_diff(b), a.abs_diff(c)))
        };
        let mut divisors =
            memory::collect((0..third).step_by((third / TRIPLES) | 1).filter_map(of_triple))?;
        divisors.sort_unstable();
        // If there is one, it is the greatest divisor of three triples in five. By chance, 2 is that of one in seven.
        let likely = divisors.chunk_by(|a, b| a == b).rfind(|same| 4 * same.len() > divisors.len());
        Ok(likely.and_then(|same| i64::try_from(same[0]).ok()).filter(|&divisor| divisor > 1))
    }

    /// The form that costs least, and its price. `column` is what this is a sample of, if it may have a palette.
    pub(super) fn best_form(&self, column: Option<&[i64]>) -> Result<(Form, u64)> {
        let (order, mut least) = self.best_order()?;
        let mut best = Form::Differences(order);
        if let Some(divisor) = self.divisor()? {
            let (_, quotients) = self.map(|key| key.div_euclid(divisor))?.best_order()?;
            let (_, remainders) = self.map(|key| key.rem_euclid(divisor))?.best_order()?;
            if is_worthwhile(quotients + remainders, least) {
                least = quotients + remainders;
                best = Form::Multiples(divisor);
            }
        }
        if let Some((palette, price)) =
            column.map(|column| self.palette(column)).transpose()?.flatten()
            && is_worthwhile(price, least)
        {
            return Ok((Form::Palette(palette), price));
        }
        Ok((best, least))
    }

    /// The distinct values of `column` with the price that they give it, if they are few, and have gaps between them.
    fn palette(&self, column: &[i64]) -> Result<Option<(Vec<i64>, u64)>> {
        /// The sample of such a column has at least one repeat in so many values.
        const REPEAT_SHARE: usize = 16;

        let mut distinct = self.sorted()?;
        distinct.dedup();
        let neighbours = distinct.array_windows().filter(|[a, b]| b.abs_diff(*a) == 1).count();
        let has_repeats = distinct.len() + self.keys.len() / REPEAT_SHARE < self.keys.len();
        if !has_repeats || 10 * neighbours >= 9 * (distinct.len() - 1) {
            return Ok(None);
        }
        distinct = memory::collect(column.iter().copied())?;
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() > column.len() / PALETTE_SHARE {
            return Ok(None);
        }
        distinct.shrink_to_fit();
        let (_, indexes) =
            self.map(|key| distinct.partition_point(|&other| other < key) as i64)?.best_order()?;
        let (_, entries) = Self::of(&distinct)?.best_order()?;
        let price = indexes + entries * distinct.len() as u64 / column.len() as u64;
        Ok(Some((distinct, price)))
    }

    /// The step that these floats are best coded as multiples of, and their price then, if that is below `before`.
    pub(super) fn best_step(&self, float: Float, before: u64) -> Result<Option<(Step, u64)>> {
        /// A step is found among so many of the values.
        const SOUGHT_IN: usize = 512;

        let sought_in =
            memory::collect(self.keys.iter().copied().step_by((self.keys.len() / SOUGHT_IN) | 1))?;
        let mut best = None;
        let mut least = before;
        for step in Step::candidates(float, &sought_in) {
            if 2 * sought_in.iter().filter_map(|&key| step.count(key)).count() < sought_in.len() {
                continue;
            }
            let mut last = 0;
            let counts = self.map(|key| {
                last = step.count(key).unwrap_or(last);
                last
            })?;
            let errors =
                self.map(|key| key.wrapping_sub(step.key(step.count(key).unwrap_or(0))))?;
            let price = counts.best_form(None)?.1 + errors.price()?;
            if is_worthwhile(price, least) {
                least = price;
                best = Some((step, price));
            }
        }
        Ok(best)
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}
