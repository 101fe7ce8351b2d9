//! One block, step by step.

use super::Coder;
use super::classes::MAX_MAGNITUDE;
use super::dc::Dc;
use super::edges::Edges;
use super::inner::Inner;
use super::table::Rates;
use super::work::{Around, Steps, Summary, Work};
use crate::stripe::{Block, SIDE};
use crate::{Effort, Result};

/// All that has been learnt of one kind of component.
#[derive(Clone, Debug)]
pub(super) struct Tables {
    inner: Inner,
    edges: Edges,
    dc: Dc,
    rates: Rates,
}

impl Tables {
    pub(super) fn new(effort: Effort) -> Result<Self> {
        let is_best = effort == Effort::Best;
        // The more contexts share an error, the less each must move.
        let rates = if is_best { Rates::new(340, 17, 36)? } else { Rates::new(680, 28, 40)? };
        Ok(Self {
            inner: Inner::new(is_best)?,
            edges: Edges::new(is_best)?,
            dc: Dc::new(is_best)?,
            rates,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            inner: self.inner.try_clone()?,
            edges: self.edges.try_clone()?,
            dc: self.dc.try_clone()?,
            rates: self.rates.clone(),
        })
    }

    /// Codes `block`, which a decoder fills, and sets its `summary`.
    #[inline(always)]
    pub(super) fn code_block<const IS_BEST: bool>(
        &mut self,
        coder: &mut impl Coder,
        steps: &Steps,
        around: &Around<'_>,
        block: &mut Block,
        summary: &mut Summary,
    ) -> Result<()> {
        let Self { inner, edges, dc, rates } = self;
        let mut work = Work::new(steps, around);
        work.inner_count = inner.code_inner_count::<IS_BEST>(coder, rates, &work, block)?;
        inner.code_inner::<IS_BEST>(coder, rates, &mut work, block)?;
        // Each direction gets code of its own, in which the strides are constants.
        summary.edge_counts[0] =
            edges.code_edge::<IS_BEST>(coder, rates, &mut work, 0, block)? as u8;
        summary.edge_counts[1] =
            edges.code_edge::<IS_BEST>(coder, rates, &mut work, 1, block)? as u8;
        summary.dc_error = dc.code_dc::<IS_BEST>(coder, rates, &mut work, block)?;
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
