//! Arithmetic coding as it is taught: a message is an interval of \[0, 1), in exact fractions.
//!
//! The numbers grow with every symbol, so this is for short messages and for checking coders.

use alloc::vec::Vec;

pub use infotheory::Fraction;

use crate::{Error, Model, Result, Span};

/// The most symbols that [`decode`] gives. Its time grows with the cube of their number, and this
/// many would take hours under any but a trivial model.
pub const MAX_COUNT: usize = 1 << 14;

/// The numbers from `low` up to, but without, `low + width`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub low: Fraction,
    /// The message's probability.
    pub width: Fraction,
}

impl Interval {
    fn whole() -> Self {
        Self { low: 0.into(), width: 1.into() }
    }

    /// The upper end.
    pub fn high(&self) -> Fraction {
        &self.low + &self.width
    }

    /// `count` parts in `total` of the width.
    fn share(&self, count: u32, total: u32) -> Result<Fraction> {
        Ok(&self.width * &Fraction::new(count.into(), total.into())?)
    }

    fn narrowed(&self, span: Span, total: u32) -> Result<Self> {
        if !span.fits(total) {
            return Err(Span::ZERO_PROBABILITY);
        }
        Ok(Self {
            low: &self.low + &self.share(span.start, total)?,
            width: self.share(span.size, total)?,
        })
    }
}

/// The interval after each of `symbols`.
///
/// # Errors
/// [`Error::InvalidInput`] for a symbol of zero probability.
pub fn encode(
    mut model: impl Model,
    symbols: impl IntoIterator<Item = usize>,
) -> Result<Vec<Interval>> {
    let mut interval = Interval::whole();
    let step = |(index, symbol)| {
        interval = interval
            .narrowed(model.span(symbol), model.total())
            .map_err(|error| error.shifted(index))?;
        model.update(symbol);
        Ok(interval.clone())
    };
    (0..).zip(symbols).map(step).collect()
}

/// The first `count` symbols of the message whose interval holds `number`.
///
/// # Errors
/// [`Error::InvalidOption`] unless `number` is below one, [`Error::InvalidInput`] if no symbol
/// owns it, and [`Error::TooLarge`] beyond [`MAX_COUNT`].
pub fn decode(mut model: impl Model, number: &Fraction, count: usize) -> Result<Vec<usize>> {
    let mut interval = Interval::whole();
    if *number >= interval.high() {
        return Err(Error::invalid_option("number", "a fraction below 1"));
    } else if count > MAX_COUNT {
        return Err(Error::TooLarge { what: "the number of symbols", limit: MAX_COUNT as u64 });
    }
    let step = |_| {
        let total = model.total();
        let mut found = 0;
        for bit in (0..u32::BITS).rev() {
            if &interval.low + &interval.share(found | 1 << bit, total)? <= *number {
                found |= 1 << bit;
            }
        }
        let (symbol, span) = model.find(found);
        interval = interval.narrowed(span, total)?;
        model.update(symbol);
        Ok(symbol)
    };
    (0..count).map(step).collect()
}
