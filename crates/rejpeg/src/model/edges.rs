//! The first row and the first column of a block, which are predicted from the blocks above and to the left.

use super::classes::{COARSE, MAX_EIGHTHS, ONE, class, low_bits, signed_class, width};
use super::estimate::Estimator;
use super::magnitude::{Magnitudes, Outlook};
use super::table::{Layout, Rates, Table};
use super::work::{STRIDES, Work};
use super::{Coder, Item};
use crate::Result;
use crate::record::MISFIT;
use crate::stripe::{Block, SIDE};

const EDGE_COUNT_CONTEXTS: Layout<5> = Layout {
    sizes: [[4, 12, 8], [4, 8, 8], [4, 20, 8], [4, 9, 16], [4, 15, 12]],
    normal: 3,
    exact: 0,
};
const EDGE_CONTEXTS: Layout<6> = Layout {
    sizes: [[14, 7, 3], [COARSE, COARSE, 2], [24, 7, 7], [12, 16, 6], [14, 16, 3], [12, 16, 3]],
    normal: 2,
    exact: 3,
};
const SIGN_CONTEXTS: Layout<5> = Layout {
    sizes: [[COARSE, COARSE, 1], [14, 12, 3], [16, 12, 1], [14, 7, 7], [14, 5, 5]],
    normal: 2,
    exact: 2,
};

/// What has been learnt of them.
#[derive(Clone, Debug)]
pub(super) struct Edges {
    count: Table,
    magnitude: Magnitudes,
    sign: Table,
}

impl Edges {
    pub(super) fn new(is_best: bool) -> Result<Self> {
        Ok(Self {
            count: Table::new(&EDGE_COUNT_CONTEXTS, is_best)?,
            magnitude: Magnitudes::new(&EDGE_CONTEXTS, is_best)?,
            sign: Table::new(&SIGN_CONTEXTS, is_best)?,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            count: self.count.try_clone()?,
            magnitude: self.magnitude.try_clone()?,
            sign: self.sign.try_clone()?,
        })
    }

    /// Codes the first row, or with `direction` 1 the first column, and returns how many of its coefficients are not zero.
    #[inline(always)]
    pub(super) fn code_edge<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        rates: &Rates,
        work: &mut Work<'_>,
        mut estimator: Option<&mut Estimator<'_>>,
        direction: usize,
        block: &mut Block,
    ) -> Result<usize> {
        /// If the two blocks around have fewer than so many together, the count is in unary.
        const SPARSE: usize = 5;

        let along = STRIDES[direction];
        let across = STRIDES[1 - direction];
        let component = work.around.component;
        let predictions = work.continuations(direction);
        let mut count = 0;
        let mut promise = 0;
        let mut beside = 0;
        for frequency in 1..SIDE {
            count += usize::from(block[frequency * along] != 0);
            promise += (predictions[frequency].unsigned_abs() as usize).min(ONE);
            beside += usize::from(block[frequency * along + across] != 0);
        }
        let [above, left, other] = [work.above, work.left, work.other].map(
            #[inline(always)]
            |summary| usize::from(summary.edge_counts[direction]),
        );
        let is_sparse = above + left < SPARSE;
        let form = 2 * usize::from(is_sparse) + direction;
        let contexts = [
            [form, class::<1>(work.inner_count), beside],
            [form, above, left],
            [form, promise / 3, if component == 0 { width(work.inner_count) } else { other }],
            [
                form,
                width(usize::from(work.near[along]) + usize::from(work.near[2 * along])),
                work.trend(),
            ],
            [
                form,
                above + left,
                class::<1>(work.misses[0] / 4 + if direction == 0 { work.found / 32 } else { 0 }),
            ],
        ];
        let prediction = self.count.predict(&EDGE_COUNT_CONTEXTS, IS_BEST, contexts);
        let count = if is_sparse {
            prediction.unary(coder, rates, count)
        } else {
            prediction.three_bits(coder, rates, count)
        }?;
        coder.note(Item::Count);

        let mut left = count;
        let mut last_miss = 0;
        for (frequency, &continued) in predictions.iter().enumerate().skip(1) {
            let place = frequency * along;
            if left == 0 {
                break;
            }
            let index = direction * (SIDE - 1) + frequency - 1;
            let near = usize::from(work.near[place]);
            let inner = work.beside(place, across as isize);
            let before = work.beside(place, -(along as isize));
            let local =
                (2 * inner + before + work.beside(place, across as isize - along as isize)) / 4;
            let expected = (near + local) / 2;
            let predicted = match &mut estimator {
                Some(estimator) => estimator.ac(work, place, continued),
                None => continued,
            };
            let size = predicted.unsigned_abs().min(MAX_EIGHTHS as u32) as usize;
            let mut miss = size;
            let shift = low_bits((expected + size) / 2);
            let scaled = |magnitude: usize| class::<1>(magnitude >> shift);
            let size_class = scaled(size);
            let other = work.other.values[place];
            let cross = if component == 0 {
                scaled(local / 2)
            } else {
                class::<1>(other.unsigned_abs().into())
            };
            let contexts = [
                [index, left - 1, shift.min(2)],
                [class::<1>(size), class::<1>(expected), shift % 2],
                [class::<2>(size >> shift), left - 1, frequency - 1],
                [cross, scaled(near), component.min(2) / 2 * 3 + shift.min(2)],
                [index, size_class, shift],
                [work.trend(), scaled(near), shift],
            ];
            let actual = block[place];
            let outlook = Outlook { contexts, shift, tail: [size_class, scaled(expected)] };
            let magnitude = self.magnitude.code::<IS_BEST, _>(
                coder,
                rates,
                &EDGE_CONTEXTS,
                outlook,
                actual.unsigned_abs().into(),
            )?;
            work.record(place, magnitude);
            if magnitude != 0 {
                // The sign is coded as whether it is that of the prediction.
                let flip = if predicted < 0 { -1 } else { 1 };
                let agreement = |value: i16, reach| signed_class(flip * i32::from(value), reach);
                let certainty = (width(size * magnitude as usize) + 8)
                    .saturating_sub(2 * width(local + ONE / 2));
                let contexts = [
                    [class::<1>(size), class::<1>(magnitude as usize), 0],
                    [index, certainty.min(11), component.min(2)],
                    [
                        class::<1>(size),
                        if component == 0 {
                            class::<1>(last_miss / 2)
                        } else {
                            agreement(other, 4)
                        },
                        0,
                    ],
                    [
                        index,
                        agreement(work.above.values[place], 3),
                        agreement(work.left.values[place], 3),
                    ],
                    [
                        index,
                        agreement(if frequency > 1 { block[place - along] } else { 0 }, 2),
                        agreement(if frequency > 2 { block[place - 2 * along] } else { 0 }, 2),
                    ],
                ];
                let differs = self.sign.predict(&SIGN_CONTEXTS, IS_BEST, contexts).flag(
                    coder,
                    rates,
                    (actual < 0) != (predicted < 0),
                )?;
                work.set(block, place, magnitude, differs != (predicted < 0));
                miss = (i32::from(block[place]) * ONE as i32).abs_diff(predicted) as usize;
                left -= 1;
            }
            if let Some(estimator) = &mut estimator {
                estimator.learn(place, block[place], expected);
            }
            coder.note(Item::Coefficient(place));
            last_miss = miss.min(MAX_EIGHTHS as usize);
        }
        let mut misses = 0;
        for frequency in 1..SIDE {
            misses += (i32::from(block[frequency * along]) * ONE as i32)
                .abs_diff(predictions[frequency])
                >> (frequency / 3);
        }
        work.misses[direction] = misses as usize;
        if left == 0 { Ok(count) } else { Err(MISFIT) }
    }
}
