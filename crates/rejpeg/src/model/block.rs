//! One block, step by step.

use super::Coder;
use super::classes::MAX_MAGNITUDE;
use super::dc::Dc;
use super::edges::Edges;
use super::estimate::Estimator;
use super::inner::Inner;
use super::regression::Filters;
use super::table::Rates;
use super::work::{Around, Steps, Summary, Work};
use crate::stripe::{AREA, Block, SIDE};
use crate::{Effort, Result};

/// All that has been learnt of one kind of component.
#[derive(Clone, Debug)]
pub(super) struct Tables {
    inner: Inner,
    edges: Edges,
    dc: Dc,
    rates: Rates,
    /// For each place, in the first two components and in the others. Only the best effort has any.
    filters: Filters,
}

impl Tables {
    pub(super) fn new(effort: Effort) -> Result<Self> {
        let is_best = effort == Effort::Best;
        // The more contexts share an error, the less each must move.
        let rates = if is_best { Rates::new(330, 15, 40)? } else { Rates::new(680, 28, 40)? };
        Ok(Self {
            inner: Inner::new(is_best)?,
            edges: Edges::new(is_best)?,
            dc: Dc::new(is_best)?,
            rates,
            filters: Filters::new(if is_best { 2 * AREA } else { 0 })?,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            inner: self.inner.try_clone()?,
            edges: self.edges.try_clone()?,
            dc: self.dc.try_clone()?,
            rates: self.rates.clone(),
            filters: self.filters.try_clone()?,
        })
    }

    /// Codes `block`, which a decoder fills, and sets its `summary`.
    #[inline(always)]
    pub(super) fn code_block<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        steps: &Steps,
        around: &Around<'_>,
        luma: Option<[i32; AREA]>,
        block: &mut Block,
        summary: &mut Summary,
    ) -> Result<()> {
        let Self { inner, edges, dc, rates, filters } = self;
        let mut work = Work::new(steps, around);
        let mut estimator = IS_BEST.then(
            #[inline(always)]
            || {
                let start = if around.component < 2 { 0 } else { AREA };
                Estimator::new(&mut filters.0[start..], &work, luma.unwrap_or([0; _]))
            },
        );
        // Unlike the option itself, this is known to be `None` when the normal effort is compiled.
        let mut estimator = estimator.as_mut().filter(|_| IS_BEST);
        work.inner_count = inner.code_inner_count::<IS_BEST>(coder, rates, &work, block)?;
        inner.code_inner::<IS_BEST>(coder, rates, &mut work, estimator.as_deref_mut(), block)?;
        // Each direction gets code of its own, in which the strides are constants.
        summary.edge_counts[0] = edges.code_edge::<IS_BEST>(
            coder,
            rates,
            &mut work,
            estimator.as_deref_mut(),
            0,
            block,
        )? as u8;
        summary.edge_counts[1] = edges.code_edge::<IS_BEST>(
            coder,
            rates,
            &mut work,
            estimator.as_deref_mut(),
            1,
            block,
        )? as u8;
        summary.dc_error =
            dc.code_dc::<IS_BEST>(coder, rates, &mut work, estimator.as_deref_mut(), block)?;
        if let Some(estimator) = estimator {
            summary.fit = estimator.fit;
        }
        summary.dc = block[0];
        summary.inner_count = work.inner_count;
        for (value, coefficient) in summary.values.iter_mut().zip(&*block) {
            *value = (*coefficient).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE);
        }
        for (border, [even, odd]) in summary.borders.iter_mut().zip(&work.sums) {
            for frequency in 0..SIDE {
                border[frequency] = even[frequency].wrapping_sub(odd[frequency]);
            }
        }
        Ok(())
    }
}
