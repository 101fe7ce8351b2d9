//! The DC, which is predicted from both borders once all the rest of its block is known.

use super::classes::{MAX_EIGHTHS, MAX_MAGNITUDE, ONE, class, low_bits, signed_class, width};
use super::estimate::Estimator;
use super::magnitude::{Magnitudes, Outlook};
use super::table::{Layout, Rates, Table};
use super::work::Work;
use super::{Coder, Item};
use crate::Result;
use crate::stripe::Block;

const DC_CONTEXTS: Layout<6> = Layout {
    sizes: [[24, 5, 1], [14, 14, 4], [14, 14, 4], [12, 12, 4], [12, 12, 4], [12, 12, 4]],
    normal: 3,
    exact: 0,
};
const DC_SIGN_CONTEXTS: Layout<4> =
    Layout { sizes: [[9, 4, 1], [15, 6, 1], [9, 6, 3], [7, 7, 1]], normal: 3, exact: 0 };

/// What has been learnt of it.
#[derive(Clone, Debug)]
pub(super) struct Dc {
    magnitude: Magnitudes,
    sign: Table,
}

impl Dc {
    pub(super) fn new(is_best: bool) -> Result<Self> {
        Ok(Self {
            magnitude: Magnitudes::new(&DC_CONTEXTS, is_best)?,
            sign: Table::new(&DC_SIGN_CONTEXTS, is_best)?,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { magnitude: self.magnitude.try_clone()?, sign: self.sign.try_clone()? })
    }

    /// Codes the DC as its difference from a prediction, and returns that.
    #[inline(always)]
    pub(super) fn code_dc<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        rates: &Rates,
        work: &mut Work<'_>,
        mut estimator: Option<&mut Estimator<'_>>,
        block: &mut Block,
    ) -> Result<i16> {
        let [from_above, from_left] = [work.continuation(0, 0), work.continuation(1, 0)];
        let from_above = from_above.or(from_left).unwrap_or(0);
        let from_left = from_left.unwrap_or(from_above);
        // The border whose other frequencies came nearer counts for more.
        let [above_weight, left_weight] =
            [(work.misses[1] + 2 * ONE) as i64, (work.misses[0] + 2 * ONE) as i64];
        let eighths = ((i64::from(from_above) * above_weight + i64::from(from_left) * left_weight)
            / (above_weight + left_weight)) as i32;
        let rounded = |eighths: i32| (eighths + ONE as i32 / 2).div_euclid(ONE as i32);
        let base = rounded(eighths);

        let spread = (from_above.abs_diff(from_left) as usize).min(MAX_EIGHTHS as usize);
        let near = ONE / 2
            * (usize::from(work.above.dc_error.unsigned_abs())
                + usize::from(work.left.dc_error.unsigned_abs()));
        let miss = work.misses[0].min(work.misses[1]);
        let expected = ((spread + near + miss / 2) / 3).min(MAX_EIGHTHS as usize);
        let eighths = match &mut estimator {
            Some(estimator) => {
                base * ONE as i32
                    + estimator.dc(work, base as i16, from_above.wrapping_sub(eighths))
            }
            None => eighths,
        };
        let predicted = rounded(eighths);
        let shift = low_bits(expected);
        let scaled = |magnitude: usize| class::<1>(magnitude >> shift);
        let component = work.around.component;
        let other = work.other.dc_error;
        let corner = work.around.above_left.unwrap_or(work.above).dc;
        let plane =
            i32::from(work.above.dc) + i32::from(work.left.dc) - i32::from(corner) - predicted;
        let fraction = eighths - predicted * ONE as i32;
        let contexts = [
            [class::<2>(expected >> shift), shift, 0],
            [scaled(spread), scaled(miss), shift],
            [
                scaled(near),
                if component == 0 {
                    class::<1>(work.inner_count)
                } else {
                    class::<1>(other.unsigned_abs().into())
                },
                shift,
            ],
            [scaled(plane.unsigned_abs() as usize), scaled(spread / 2), shift],
            [scaled(work.misses[0] / 2), scaled(work.misses[1] / 2), shift],
            [fraction.unsigned_abs() as usize, scaled(expected), component.min(3)],
        ];
        let actual = block[0].wrapping_sub(predicted as i16);
        let outlook = Outlook { contexts, shift, tail: [scaled(expected), scaled(spread)] };
        let magnitude = self.magnitude.code::<IS_BEST, _>(
            coder,
            rates,
            &DC_CONTEXTS,
            outlook,
            actual.unsigned_abs().into(),
        )?;
        let mut error = magnitude as i16;
        if magnitude != 0 {
            let size = width(magnitude as usize) - 1;
            let contexts = [
                [(fraction + ONE as i32 / 2) as usize, size, 0],
                [signed_class(plane, 7), size, 0],
                [
                    signed_class(
                        if component == 0 {
                            i32::from(work.above.dc_error) + i32::from(work.left.dc_error)
                        } else {
                            other.into()
                        },
                        4,
                    ),
                    size,
                    component.min(2),
                ],
                [
                    signed_class(work.above.dc_error.into(), 3),
                    signed_class(work.left.dc_error.into(), 3),
                    0,
                ],
            ];
            if self.sign.predict(&DC_SIGN_CONTEXTS, IS_BEST, contexts).flag(
                coder,
                rates,
                actual < 0,
            )? {
                error = error.wrapping_neg();
            }
        }
        let dc = error.wrapping_add(predicted as i16);
        if let Some(estimator) = &mut estimator {
            estimator.learn(0, dc.wrapping_sub(base as i16), expected);
        }
        work.set(block, 0, dc.unsigned_abs().into(), dc < 0);
        coder.note(Item::Coefficient(0));
        Ok(error.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE))
    }
}
