//! Models, which say how likely each symbol is. Any of them drives any of the coders.

mod bit;
mod context;
mod english;
mod fenwick;
mod fixed;
mod frequency_ordered;
mod integer;
mod nibbles;
mod periodic;

pub use bit::BitModel;
pub use context::Contexts;
pub use fenwick::Fenwick;
pub use fixed::Fixed;
pub(crate) use fixed::{read_counts, scale_counts, spans, write_counts};
pub use frequency_ordered::FrequencyOrdered;
pub use integer::IntegerModel;
pub use nibbles::Nibbles;
pub use periodic::Periodic;

use crate::{Error, Result};

/// A symbol's share of a model's total: the counts from `start`, up to `start + size`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first count.
    pub start: u32,
    /// The number of counts. Zero means that the symbol cannot be coded.
    pub size: u32,
}

impl Span {
    pub(crate) const ZERO_PROBABILITY: Error =
        Error::invalid_input(0, "the symbol has zero probability");

    #[inline(always)]
    pub(crate) fn between(start: impl Into<u32>, end: impl Into<u32>) -> Self {
        let start = start.into();
        Self { start, size: end.into() - start }
    }

    #[inline(always)]
    pub(crate) fn fits(self, total: u32) -> bool {
        self.size > 0 && u64::from(self.start) + u64::from(self.size) <= total.into()
    }

    #[inline(always)]
    pub(crate) fn contains(self, count: u32) -> bool {
        count.wrapping_sub(self.start) < self.size
    }
}

/// Probabilities for the symbols 0, 1, 2, …, as spans that do not overlap.
pub trait Model {
    /// The sum of all spans. The range coder needs no division to encode under a power of two,
    /// and loses almost nothing to rounding up to 2²⁴.
    fn total(&self) -> u32;

    /// The span of `symbol`, which is empty if it is not in the alphabet.
    fn span(&self, symbol: usize) -> Span;

    /// The symbol whose span holds `count`, which is below the total, and that span.
    fn find(&self, count: u32) -> (usize, Span);

    /// Learns that `symbol` was coded.
    fn update(&mut self, symbol: usize) {
        let _ = symbol;
    }

    /// Like [`update`](Self::update), for a model that grows as it learns. The coders call this.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], with nothing learnt.
    #[inline(always)]
    fn try_update(&mut self, symbol: usize) -> Result<()> {
        self.update(symbol);
        Ok(())
    }
}

/// Implements [`Model`] for a pointer to one, so that a model can be lent to a coder or chosen at
/// run time.
macro_rules! forward_model {
    ($pointer:ty) => {
        impl<M: Model + ?Sized> Model for $pointer {
            #[inline(always)]
            fn total(&self) -> u32 {
                (**self).total()
            }

            #[inline(always)]
            fn span(&self, symbol: usize) -> Span {
                (**self).span(symbol)
            }

            #[inline(always)]
            fn find(&self, count: u32) -> (usize, Span) {
                (**self).find(count)
            }

            #[inline(always)]
            fn update(&mut self, symbol: usize) {
                (**self).update(symbol);
            }

            #[inline(always)]
            fn try_update(&mut self, symbol: usize) -> Result<()> {
                (**self).try_update(symbol)
            }
        }
    };
}

forward_model!(&mut M);
forward_model!(alloc::boxed::Box<M>);
