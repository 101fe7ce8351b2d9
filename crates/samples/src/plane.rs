//! Coding one channel. The encoder and the decoder run this same code.
//!
//! The plane is cut into batches. In an image a batch is one row of a vertical *strip*, and each strip has its own
//! predictor, which so adapts in both directions. Whatever depends only on earlier batches is computed for a whole
//! batch at once, in vector code. The serial loop is left with the neighbours in its own row.

use alloc::{boxed::Box, vec::Vec};

use codec::cost::BIT;
use codec::memory::{filled, try_collect};

use crate::Result;
use crate::least_squares::{
    BATCH, Batch, Equations, MAX_FEATURES, MAX_VALUE, RESIDUAL_BITS, WEIGHT_BITS, dot,
};
use crate::neighbours::{Feature, Planes, SOUND_ORDER};
use crate::residuals::{Residuals, Streams};
use crate::scale::{MEAN_BITS, Scale, level_of, step_of};

/// The neighbours in its own row that predict a pixel.
const IMAGE_ORDER: usize = 3;
/// The columns on either side whose residuals say how large a pixel's is.
const SIDE: usize = 2;

/// How often a predictor learns, in batches.
#[derive(Clone, Copy)]
struct Training {
    /// Between two batches that are added, once the predictor has settled; and between two solutions.
    adding: usize,
    solving: usize,
    /// Each addition forgets a share of 2^−`forgetting`.
    forgetting: u32,
    ridge: i64,
}

impl Training {
    /// Adding every batch would gain 0.7 % for a quarter more time. Images change faster than sound.
    const IMAGE: Self = Self { adding: 2, solving: 8, forgetting: 3, ridge: 40 };
    const SERIES: Self = Self { adding: 2, solving: 16, forgetting: 4, ridge: 16 };
}

/// A young predictor learns from every batch.
const YOUTH: usize = 16;

struct Predictor {
    equations: Equations,
    weights: [i32; MAX_FEATURES],
    batches: usize,
}

/// Running means of the sizes of the residuals along a row, each with its newest term's share.
#[derive(Clone, Copy, Default)]
struct Means {
    quick: u64,
    medium: u64,
    slow: u64,
}

impl Means {
    /// Their newest terms have shares of 2 to the minus these.
    const IN_IMAGE: [u32; 3] = [1, 3, 7];
    const IN_SERIES: [u32; 3] = [2, 5, 8];

    /// A mean is kept as its sum, so that nothing is lost in rounding.
    #[inline(always)]
    fn add(&mut self, size: u64, shifts: [u32; 3]) {
        for (sum, shift) in
            [&mut self.quick, &mut self.medium, &mut self.slow].into_iter().zip(shifts)
        {
            *sum = *sum - (*sum >> shift) + (size << MEAN_BITS);
        }
    }

    #[inline(always)]
    fn get(self, shifts: [u32; 3]) -> [u64; 3] {
        [self.quick >> shifts[0], self.medium >> shifts[1], self.slow >> shifts[2]]
    }
}

/// What is known of a batch before its first sample is coded.
struct Ahead {
    /// The part of each prediction that comes from other rows and planes.
    predictions: [i64; BATCH],
    /// The mean size of the residuals just above; of those further up and around; and of the differences above.
    close: [u64; BATCH],
    wide: [u64; BATCH],
    activity: [u64; BATCH],
    /// The step of how surprising the last plane was at this place.
    surprises: [u8; BATCH],
}

pub(crate) struct PlaneCoder {
    planes: Planes,
    training: Training,
    /// For each column, with [`SIDE`] more at either end: the sizes of the residuals in the row above and in this
    /// one, and their running mean.
    above: Vec<u32>,
    current: Vec<u32>,
    columns: Vec<u32>,
    /// For each frame, the step of its surprise in the last plane that has reached it.
    surprises: Vec<u8>,
    batch: Box<Batch>,
}

impl PlaneCoder {
    pub(crate) fn new(planes: Planes) -> Result<Self> {
        let row = || filled(0, planes.row_len.unwrap_or(BATCH) + 2 * SIDE);
        let training = if planes.row_len.is_some() { Training::IMAGE } else { Training::SERIES };
        Ok(Self {
            planes,
            training,
            above: row()?,
            current: row()?,
            columns: row()?,
            surprises: filled(0, planes.frames + planes.row_len.unwrap_or(0) + 1)?,
            batch: codec::memory::boxed([0; BATCH])?,
        })
    }

    /// Codes the plane of `channel` in `array`.
    #[inline(always)]
    pub(crate) fn code(
        &mut self,
        streams: &mut impl Streams,
        array: &mut [i32],
        channel: usize,
    ) -> Result<()> {
        match self.planes.row_len {
            Some(row_len) => self.code_rows::<IMAGE_ORDER>(streams, array, channel, row_len),
            None => self.code_rows::<SOUND_ORDER>(streams, array, channel, BATCH),
        }
    }

    #[inline(always)]
    fn code_rows<const ORDER: usize>(
        &mut self,
        streams: &mut impl Streams,
        array: &mut [i32],
        channel: usize,
        row_len: usize,
    ) -> Result<()> {
        let is_image = ORDER == IMAGE_ORDER;
        let shifts = if is_image { Means::IN_IMAGE } else { Means::IN_SERIES };
        let features = self.planes.features(channel);
        // With two strips or more, the neighbours that wrap round a row's end are in an earlier batch.
        let strips = if is_image { row_len.div_ceil(BATCH).max(2) } else { 1 };
        let new = |_| {
            Ok(Predictor {
                equations: Equations::new(features.len())?,
                weights: self.planes.first_weights(),
                batches: 0,
            })
        };
        let mut predictors = try_collect((0..strips).map(new))?;
        let mut residuals = Residuals::new();
        let mut scale = Scale::NEW;
        let mut means = Means::default();
        let mut ahead = Ahead {
            predictions: [0; _],
            close: [0; _],
            wide: [0; _],
            activity: [0; _],
            surprises: [0; _],
        };
        let mut levels = [0; BATCH];

        for row_start in (0..self.planes.frames).step_by(row_len) {
            for (strip, predictor) in predictors.iter_mut().enumerate() {
                let column = strip * row_len / strips;
                let frame = row_start + column;
                let end = (row_start + (strip + 1) * row_len / strips).min(self.planes.frames);
                let len = end.saturating_sub(frame).min(BATCH);
                if len == 0 {
                    break;
                }
                let at = self.planes.start(channel) + frame;
                let near: [i32; ORDER] = self.predict_ahead(
                    array,
                    at,
                    len,
                    &features,
                    &predictor.weights,
                    &mut ahead.predictions,
                );
                self.measure_ahead(array, at, frame, column, len, channel, &mut ahead);

                let window = &mut array[at - ORDER..at + len];
                let sizes = &mut self.current[SIDE + column..][..len];
                let surprises = &mut self.surprises[frame..][..len];
                let mut last = window[ORDER - 1];
                for index in 0..len {
                    let older = dot(&near[..ORDER - 1], &window[index..][..ORDER - 1])
                        .wrapping_add(ahead.predictions[index]);
                    let exact = older.wrapping_add(i64::from(near[ORDER - 1]) * i64::from(last));
                    // Its last bit says that rounding goes up, so that the next likeliest value is below.
                    let halves = exact >> (WEIGHT_BITS - 1);
                    let prediction = ((halves + 1) >> 1) as i32;
                    let mirror = -(halves as i32 & 1 ^ 1);

                    let [quick, medium, slow] = means.get(shifts);
                    let (close, wide) = match is_image {
                        true => {
                            ((quick + ahead.close[index]) / 2, (medium + 3 * ahead.wide[index]) / 4)
                        }
                        false => (quick, medium),
                    };
                    let nearby = level_of(wide);
                    let steps = [
                        step_of(level_of(close) - nearby),
                        step_of(level_of(slow) - nearby),
                        if is_image {
                            step_of(level_of(ahead.activity[index]) - nearby)
                        } else {
                            0
                        },
                        ahead.surprises[index].into(),
                    ];
                    let level = scale.level(nearby, &steps);

                    let sample = &mut window[ORDER + index];
                    let size = residuals.code(
                        streams,
                        level,
                        fold(sample.wrapping_sub(prediction), mirror).into(),
                    )? as u32;
                    last = prediction.wrapping_add(unfold(size, mirror));
                    *sample = last;
                    surprises[index] = scale.update(&steps, level, size.into()) as u8;
                    means.add(size.into(), shifts);
                    sizes[index] = size;
                    levels[index] = level;
                }
                self.train(predictor, array, at, &levels[..len], &features);
            }
            if is_image {
                self.end_row(row_start == 0);
            }
        }
        Ok(())
    }

    /// Sums what other rows and planes give to the predictions from `at` on, and returns the weights of the
    /// samples just before each, oldest first.
    #[inline(always)]
    fn predict_ahead<const ORDER: usize>(
        &self,
        array: &[i32],
        at: usize,
        len: usize,
        features: &[Feature],
        weights: &[i32; MAX_FEATURES],
        predictions: &mut [i64; BATCH],
    ) -> [i32; ORDER] {
        let mut near = [0; ORDER];
        predictions.fill(0);
        let mut add = |offset: isize, weight: i32| match ORDER.checked_add_signed(offset) {
            Some(place) => near[place] += weight,
            None => {
                for (sum, &sample) in
                    predictions.iter_mut().zip(&array[at.wrapping_add_signed(offset)..][..len])
                {
                    *sum = sum.wrapping_add(i64::from(sample) * i64::from(weight));
                }
            }
        };
        let mut weights = weights.iter();
        for plane in features.chunk_by(|a, b| a.base == b.base) {
            let mut base_weight = i32::from(plane[0].base == self.planes.base()) << WEIGHT_BITS;
            for (feature, &weight) in plane.iter().zip(&mut weights) {
                add(feature.neighbour, weight);
                base_weight -= weight;
            }
            add(plane[0].base, base_weight);
        }
        near
    }

    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "they are one batch's coordinates")]
    fn measure_ahead(
        &self,
        array: &[i32],
        at: usize,
        frame: usize,
        column: usize,
        len: usize,
        channel: usize,
        ahead: &mut Ahead,
    ) {
        let row_len = self.planes.row_len.unwrap_or(0);
        if channel > 0 {
            // The last plane's surprises are overwritten as this one goes, so only those ahead are left.
            let here = &self.surprises[frame..][..=len];
            let below = &self.surprises[frame + row_len..][..len];
            for index in 0..len {
                ahead.surprises[index] = (2 * here[index] + here[index + 1] + below[index]) / 4;
            }
        }
        if row_len == 0 {
            return;
        }
        let above = &self.above[column..][..len + 2 * SIDE];
        let columns = &self.columns[column..][..len + 2 * SIDE];
        let north = &array[at - row_len - 1..][..len + 2];
        let far_north = &array[at - 2 * row_len..][..len];
        for index in 0..len {
            let size = |offset: usize| u64::from(above[index + offset]);
            ahead.close[index] =
                (size(SIDE - 1) + 2 * size(SIDE) + size(SIDE + 1)) << (MEAN_BITS - 2);
            let mean = |offset: usize| u64::from(columns[index + offset]);
            ahead.wide[index] = (mean(0) + 2 * (mean(1) + mean(2) + mean(3)) + mean(4))
                << (MEAN_BITS - COLUMN_BITS)
                >> 3;
            let change = |other: i32| u64::from(north[index + 1].abs_diff(other));
            ahead.activity[index] =
                (change(north[index]) + change(north[index + 2]) + 2 * change(far_north[index]))
                    << (MEAN_BITS - 2);
        }
    }

    #[inline(always)]
    fn end_row(&mut self, is_first: bool) {
        core::mem::swap(&mut self.above, &mut self.current);
        for (sum, &size) in self.columns.iter_mut().zip(&self.above) {
            let size = size.min(u32::MAX >> COLUMN_BITS);
            *sum = if is_first {
                size << COLUMN_BITS
            } else {
                (*sum - (*sum >> COLUMN_BITS)).saturating_add(size)
            };
        }
    }

    /// Learns from the batch at `at`, if it is due. Each sample is divided by its expected residual, so that a
    /// noisy one counts for no more than a quiet one.
    #[inline(always)]
    fn train(
        &mut self,
        predictor: &mut Predictor,
        array: &[i32],
        at: usize,
        levels: &[i32],
        features: &[Feature],
    ) {
        let Training { adding, solving, forgetting, ridge } = self.training;
        predictor.batches += 1;
        let is_young = predictor.batches <= YOUTH;
        if !is_young && !predictor.batches.is_multiple_of(adding) {
            return;
        }
        let len = levels.len();
        let mut ups = [0; BATCH];
        let mut downs = [0; BATCH];
        for index in 0..len {
            let bits = (levels[index] as u32 / BIT).saturating_sub(MEAN_BITS);
            ups[index] = RESIDUAL_BITS.saturating_sub(bits);
            downs[index] = bits.saturating_sub(RESIDUAL_BITS);
        }
        let target = Feature { neighbour: 0, base: self.planes.base() };
        for (feature, values) in features.iter().chain([&target]).zip(&mut *self.batch) {
            let neighbours = &array[at.wrapping_add_signed(feature.neighbour)..][..len];
            let bases = &array[at.wrapping_add_signed(feature.base)..][..len];
            for index in 0..len {
                let value =
                    (neighbours[index].wrapping_sub(bases[index]).wrapping_shr(downs[index]))
                        .clamp(-MAX_VALUE, MAX_VALUE);
                values[index] = value.wrapping_shl(ups[index]).clamp(-MAX_VALUE, MAX_VALUE);
            }
            values[len..].fill(0);
        }
        predictor.equations.add(&self.batch, forgetting);
        if predictor.batches.is_multiple_of(solving) || predictor.batches.is_power_of_two() {
            predictor.equations.solve(&mut predictor.weights, ridge);
        }
    }
}

/// A column's newest residual has a share of 2 to the minus this in its mean.
const COLUMN_BITS: u32 = 2;

/// The residual's rank in 0, −1, 1, −2, …; or with a `mirror` of all ones, in 0, 1, −1, 2, ….
#[inline(always)]
fn fold(residual: i32, mirror: i32) -> u32 {
    let residual = (residual ^ mirror).wrapping_sub(mirror);
    (residual << 1 ^ residual >> 31) as u32
}

#[inline(always)]
fn unfold(size: u32, mirror: i32) -> i32 {
    let residual = (size >> 1) as i32 ^ -(size as i32 & 1);
    (residual ^ mirror).wrapping_sub(mirror)
}
