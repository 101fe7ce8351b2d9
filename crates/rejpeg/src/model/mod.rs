//! The model of quantised coefficients.
//!
//! A block is coded in three steps, as in Horn and others' Lepton (2017). The 49 inner coefficients come first, after the count of
//! those that are not zero. With them known, the rest of the first row and column can be predicted, since the picture is
//! continuous across the block's borders (Lakhani, 2007). The DC comes last, for the same reason. Each symbol is coded under the
//! sum of several contexts: the same frequency in the blocks around and in the component before, and the frequencies next to it.
//! The best effort also estimates each value, with its sign, by a linear filter that it learns.

mod block;
mod classes;
mod dc;
mod edges;
mod estimate;
mod inner;
mod luma;
mod magnitude;
mod regression;
mod table;
mod work;

use alloc::vec::Vec;

use codec::cpu::accelerated;
use codec::memory::{filled, try_collect};
use mixing::{BitCoder, BitEncoder, RangeDecoder};

use crate::stripe::{PlaneShape, Shape, Stripe};
use crate::{Effort, Result};
use block::Tables;
use work::{Around, Steps, Summary};

/// The bits after the point in a ratio of sampling factors.
const STEP_BITS: u32 = 16;

/// What has just been coded.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    Count,
    /// The coefficient at this place. That at 0 ends its block.
    Coefficient(usize),
}

/// A coder that may want to know what its decisions were for.
pub(crate) trait Coder: BitCoder {
    #[inline(always)]
    fn note(&mut self, _item: Item) {}
}

impl Coder for BitEncoder<'_, '_> {}
impl Coder for RangeDecoder<'_> {}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    effort: Effort,
    /// For the first component, and for the others.
    tables: [Tables; 2],
}

/// What the model remembers of one component's last blocks.
struct Plane {
    shape: PlaneShape,
    steps: Steps,
    width: usize,
    /// The rows of the current stripe, after the last row of the one before.
    summaries: Vec<Summary>,
}

impl Plane {
    /// Its picture where a component of this `shape` has the block in this `column` and `row` of the current stripe.
    #[inline(always)]
    fn spectrum_under(&self, shape: &PlaneShape, column: usize, row: usize) -> luma::Spectrum {
        let first_column = column * self.shape.across / shape.across;
        let first_row = 1 + row * self.shape.down / shape.down;
        luma::shrink(
            (self.shape.across / shape.across).max(1),
            self.shape.down / shape.down,
            #[inline(always)]
            |across, down| {
                self.steps.spectrum(
                    &self.summaries[(first_row + down) * self.width + first_column + across],
                )
            },
        )
    }
}

/// What the model remembers of an image.
pub(crate) struct Canvas {
    planes: Vec<Plane>,
    is_at_top: bool,
}

impl Canvas {
    pub(crate) fn new(shape: &Shape) -> Result<Self> {
        let plane = |plane: &PlaneShape| {
            let width = shape.columns * plane.across;
            let summaries = filled(Summary::EMPTY, width * (plane.down + 1))?;
            Ok(Plane {
                shape: plane.clone(),
                steps: Steps::new(&plane.quantiser),
                width,
                summaries,
            })
        };
        Ok(Self { planes: try_collect(shape.planes.iter().map(plane))?, is_at_top: true })
    }
}

impl Model {
    pub(crate) fn new(effort: Effort) -> Result<Self> {
        Ok(Self { effort, tables: [Tables::new(effort)?, Tables::new(effort)?] })
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            effort: self.effort,
            tables: [self.tables[0].try_clone()?, self.tables[1].try_clone()?],
        })
    }

    /// Codes the first `count` MCUs of `stripe`. A decoder's must be all zeros, and is filled.
    pub(crate) fn code_stripe(
        &mut self,
        coder: &mut impl Coder,
        canvas: &mut Canvas,
        stripe: &mut Stripe,
        count: usize,
    ) -> Result<()> {
        match self.effort {
            Effort::Normal => accelerated(
                #[inline(always)]
                || self.code_planes::<false>(coder, canvas, stripe, count),
            ),
            Effort::Best => accelerated(
                #[inline(always)]
                || self.code_planes::<true>(coder, canvas, stripe, count),
            ),
        }
    }

    #[inline(always)]
    fn code_planes<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        canvas: &mut Canvas,
        stripe: &mut Stripe,
        count: usize,
    ) -> Result<()> {
        for (index, blocks) in stripe.iter_mut().enumerate() {
            let (earlier, rest) = canvas.planes.split_at_mut(index);
            let Plane { shape, steps, width, summaries } = &mut rest[0];
            let width = *width;
            let tables = &mut self.tables[shape.component.min(1)];
            summaries.copy_within(shape.down * width.., 0);
            for row in 0..shape.down {
                let has_above = row > 0 || !canvas.is_at_top;
                // The row of the component before, and its blocks for each of this one's.
                let other = earlier.last().map(|other| {
                    let start = (1 + row * other.shape.down / shape.down) * other.width;
                    (&other.summaries[start..], (other.shape.across << STEP_BITS) / shape.across)
                });
                for column in 0..count * shape.across {
                    let at = (row + 1) * width + column;
                    let (before, own) = summaries.split_at_mut(at);
                    let above = has_above.then(|| &before[at - width]);
                    let left = (column > 0).then(|| &before[at - 1]);
                    let around = Around {
                        above,
                        left,
                        above_left: above.and(left).map(|_| &before[at - width - 1]),
                        above_right: above
                            .filter(|_| column + 1 < count * shape.across)
                            .map(|_| &before[at - width + 1]),
                        other: other
                            .map(|(summaries, step)| &summaries[(column * step) >> STEP_BITS]),
                        component: shape.component,
                    };
                    let luma = earlier.first().filter(|_| IS_BEST).map(
                        #[inline(always)]
                        |luma| steps.quantise(luma.spectrum_under(shape, column, row)),
                    );
                    tables.code_block::<IS_BEST>(
                        coder,
                        steps,
                        &around,
                        luma,
                        &mut blocks[row * width + column],
                        &mut own[0],
                    )?;
                }
            }
        }
        canvas.is_at_top = false;
        Ok(())
    }
}
