//! The 49 coefficients that are in neither the first row nor the first column, after the count of those that are not zero.

use super::classes::{
    COARSE, FINE, MAX_MAGNITUDE, ONE, class, low_bits, signed_class, signed_fine_class, width,
};
use super::estimate::Estimator;
use super::magnitude::{Magnitudes, Outlook};
use super::table::{Layout, Rates, Table};
use super::work::Work;
use super::{Coder, Item};
use crate::Result;
use crate::record::MISFIT;
use crate::stripe::{AREA, Block, SIDE, ZIGZAG};

const INNER: usize = (SIDE - 1) * (SIDE - 1);

/// The places of the inner coefficients, in zigzag order.
static INNER_PLACES: [u8; INNER] = {
    let mut places = [0; _];
    let mut count = 0;
    let mut index = 0;
    while index < AREA {
        if ZIGZAG[index] as usize > SIDE && !(ZIGZAG[index] as usize).is_multiple_of(SIDE) {
            places[count] = ZIGZAG[index];
            count += 1;
        }
        index += 1;
    }
    places
};

/// For each inner coefficient, 2¹⁵ over the number from it on. With the count that is left, that gives a density out of 128.
static DENSITY_UNITS: [usize; INNER] = {
    let mut units = [0; _];
    let mut index = 0;
    while index < INNER {
        units[index] = (1 << 15) / (INNER - index);
        index += 1;
    }
    units
};

/// The classes of a density. One over 128 comes only from a damaged stream.
const DENSITIES: usize = FINE;

const COUNT_CONTEXTS: Layout<5> = Layout {
    sizes: [[9, 50, 1], [9, 20, 12], [9, 12, 12], [9, 20, 10], [9, 12, 12]],
    normal: 2,
    exact: 0,
};
const INNER_CONTEXTS: Layout<7> = Layout {
    sizes: [
        [49, 12, 2],
        [COARSE, COARSE, 2],
        [DENSITIES, FINE, 1],
        [12, 15, 6],
        [49, 15, 2],
        [14, 14, 3],
        [12, 12, 13],
    ],
    normal: 3,
    exact: 3,
};
const INNER_SIGN_CONTEXTS: Layout<4> =
    Layout { sizes: [[49, 7, 2], [49, 5, 5], [49, 5, 5], [31, 5, 8]], normal: 1, exact: 0 };

/// What has been learnt of them.
#[derive(Clone, Debug)]
pub(super) struct Inner {
    count: Table,
    magnitude: Magnitudes,
    sign: Table,
}

impl Inner {
    pub(super) fn new(is_best: bool) -> Result<Self> {
        Ok(Self {
            count: Table::new(&COUNT_CONTEXTS, is_best)?,
            magnitude: Magnitudes::new(&INNER_CONTEXTS, is_best)?,
            sign: Table::new(&INNER_SIGN_CONTEXTS, is_best)?,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            count: self.count.try_clone()?,
            magnitude: self.magnitude.try_clone()?,
            sign: self.sign.try_clone()?,
        })
    }

    #[inline(always)]
    pub(super) fn code_inner_count<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        rates: &Rates,
        work: &Work<'_>,
        block: &Block,
    ) -> Result<usize> {
        /// A count is two octal digits, at the stages 0 and one more than the first. Where the blocks around have fewer than so many,
        /// it is first tried in unary.
        const SPARSE: usize = 3;
        const UNARY_STAGE: usize = 8;

        let mut count = 0;
        let mut energy = 0;
        for (place, (&value, &near)) in block.iter().zip(&work.near).enumerate() {
            count += u16::from((value != 0) & (place > SIDE) & !place.is_multiple_of(SIDE));
            energy += near.min(MAX_MAGNITUDE as u16);
        }
        let [above, left, other] =
            [work.above.inner_count, work.left.inner_count, work.other.inner_count];
        let above_left = work.around.above_left.map_or(left, |corner| corner.inner_count);
        let above_right = work.around.above_right.map_or(above, |corner| corner.inner_count);
        let mean = (3 * (above + left) + above_left + above_right + 4) / 8;
        // In the first component, the corner ahead takes the place of the component before.
        let other = if work.around.component == 0 { above_right } else { other };
        let edges = usize::from(work.above.edge_counts[0] + work.left.edge_counts[1]);
        let count = usize::from(count);
        let [above_class, left_class, mean_class] =
            [class::<1>(above), class::<1>(left), class::<1>(mean)];
        let mut stage = if mean < SPARSE { UNARY_STAGE } else { 0 };
        let coded = loop {
            let contexts = [
                [stage, mean, 0],
                [stage, class::<2>(other), mean_class],
                [stage, above_class, left_class],
                [stage, class::<1>(usize::from(energy) / 4), edges],
                [
                    stage,
                    class::<1>((above + left).saturating_sub(above_left)),
                    class::<1>(above_right),
                ],
            ];
            let prediction = self.count.predict(&COUNT_CONTEXTS, IS_BEST, contexts);
            if stage == UNARY_STAGE {
                match prediction.unary(coder, rates, count)? {
                    small @ ..7 => break small,
                    _ => stage = 0,
                }
                continue;
            }
            let digit =
                prediction.three_bits(coder, rates, if stage == 0 { count >> 3 } else { count })?;
            if stage > 0 {
                break (stage - 1) << 3 | digit;
            }
            stage = 1 + digit.min(INNER >> 3);
        };
        coder.note(Item::Count);
        if coded <= INNER { Ok(coded) } else { Err(MISFIT) }
    }

    #[inline(always)]
    pub(super) fn code_inner<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        rates: &Rates,
        work: &mut Work<'_>,
        mut estimator: Option<&mut Estimator<'_>>,
        block: &mut Block,
    ) -> Result<()> {
        const ROW: isize = SIDE as isize;

        let component = work.around.component;
        let mut left = work.inner_count;
        for (index, &place) in INNER_PLACES.iter().enumerate() {
            if left == 0 {
                break;
            }
            let place = usize::from(place) % AREA;
            let near = usize::from(work.near[place]);
            let local = (3 * (work.beside(place, -1) + work.beside(place, -ROW))
                + work.beside(place, 1 - ROW)
                + work.beside(place, ROW - 1))
                / 8;
            let expected = (near + local) / 2;
            let mut mean = None;
            let mut luma = 0;
            if let Some(estimator) = &mut estimator {
                luma = estimator.luma[place].unsigned_abs() as usize;
                // A quiet place is most likely zero, and gets an estimate only if it needs a sign.
                if expected >= ONE {
                    mean = Some(estimator.ac(work, place, 0));
                }
            }
            let shift = low_bits(expected);
            let expected_class = class::<1>(expected >> shift);
            let density = class::<2>((left * DENSITY_UNITS[index]) >> 8);
            let other = usize::from(work.other.values[place].unsigned_abs());
            let cross = if component == 0 { work.trend() } else { class::<1>(other) };
            let band = place / SIDE + place % SIDE - 2;
            let scaled = |magnitude: usize| class::<1>(magnitude >> shift);
            let contexts = [
                [index, class::<1>(left), usize::from(shift > 0)],
                [class::<1>(near), class::<1>(local), shift % 2],
                [density, class::<2>(expected), 0],
                [cross, expected_class, component.min(2) / 2 * 3 + shift.min(2)],
                [if component == 0 { index } else { class::<1>(luma / 4) }, expected_class, shift],
                [scaled(2 * mean.unwrap_or(0).unsigned_abs() as usize), expected_class, shift],
                [
                    class::<1>(work.inner_count),
                    if component == 0 {
                        class::<1>((work.found / (ONE * (1 + work.inner_count - left))) >> shift)
                    } else {
                        work.trend()
                    },
                    band,
                ],
            ];
            let actual = block[place];
            let outlook = Outlook { contexts, shift, tail: [expected_class, density / 2] };
            let magnitude = self.magnitude.code::<IS_BEST, _>(
                coder,
                rates,
                &INNER_CONTEXTS,
                outlook,
                actual.unsigned_abs().into(),
            )?;
            work.record(place, magnitude);
            if magnitude != 0 {
                if let (Some(estimator), None) = (&mut estimator, mean) {
                    mean = Some(estimator.ac(work, place, 0));
                }
                let mean = mean.unwrap_or(0);
                let is_negative = if IS_BEST || component > 1 {
                    let sign = |value: i16| signed_class(value.into(), 2);
                    let contexts = [
                        [index, signed_class(work.other.values[place].into(), 3), component / 2],
                        [index, sign(work.above.values[place]), sign(work.left.values[place])],
                        [
                            index,
                            sign(if place % SIDE > 2 { block[place - 2] } else { 0 }),
                            sign(if place / SIDE > 2 { block[place - 2 * SIDE] } else { 0 }),
                        ],
                        [
                            signed_fine_class(mean),
                            width(magnitude as usize) - 1,
                            width(expected / 2),
                        ],
                    ];
                    self.sign.predict(&INNER_SIGN_CONTEXTS, IS_BEST, contexts).flag(
                        coder,
                        rates,
                        actual < 0,
                    )?
                } else {
                    coder.code(1 << 15, actual < 0)?
                };
                work.set(block, place, magnitude, is_negative);
                left -= 1;
            }
            if let (Some(estimator), Some(_)) = (&mut estimator, mean) {
                estimator.learn(place, block[place], expected);
            }
            coder.note(Item::Coefficient(place));
        }
        if left == 0 { Ok(()) } else { Err(MISFIT) }
    }
}
