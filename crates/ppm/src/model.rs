//! What every model offers without a coder.

use alloc::vec::Vec;

use crate::channel::{Channel, Pricing};
use crate::{Alphabet, Result};

/// One of the choices that together code a symbol. Its probability is `count / total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The length of the context, or `None` for order −1, where all symbols are alike.
    pub order: Option<usize>,
    /// What was chosen.
    pub event: Event,
    /// Its weight.
    pub count: u32,
    /// The weight of all the choices.
    pub total: u32,
}

impl Step {
    /// The probability of the choice.
    pub fn probability(&self) -> f64 {
        f64::from(self.count) / f64::from(self.total)
    }
}

/// What a [`Step`] says about the symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Which one it is.
    Symbol,
    /// The context has not seen it.
    Escape,
    /// The context has seen it.
    Stay,
    /// It is not this one, which the context saw last.
    Not(u8),
}

/// A model's own part. It is public but cannot be named, which seals [`Predict`].
pub trait Core: Clone {
    /// Asks `channel` for the next symbol.
    fn code<C: Channel>(&mut self, channel: &mut C) -> Result<u8>;

    /// Becomes like `start` again, which it was cloned from.
    fn rewind(&mut self, start: &Self) -> Result<()>;

    fn alphabet(&self) -> &Alphabet;
}

/// A model of the next byte, given those before it.
///
/// Every method that reads a text also learns it. To compare texts, give each a clone.
pub trait Predict: Core {
    /// Learns `text`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) for a byte outside the alphabet, with
    /// nothing learnt; and [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    fn prime(&mut self, text: &[u8]) -> Result<()> {
        read(self, text, |_| {})
    }

    /// The bits that an ideal coder would take for `text`.
    ///
    /// # Errors
    /// As for [`prime`](Self::prime).
    fn score(&mut self, text: &[u8]) -> Result<f64> {
        let mut bits = 0.0;
        read(self, text, |step| {
            bits += codec::cost::information(step.probability());
        })
        .map(|()| bits)
    }

    /// The steps that code `symbol`. The tuned model leaves out those that are certain.
    ///
    /// # Errors
    /// As for [`prime`](Self::prime).
    fn steps(&mut self, symbol: u8) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        read(self, &[symbol], |step| steps.push(step)).map(|()| steps)
    }

    /// The probability of each byte coming next. The model uses scratch space, and learns nothing.
    ///
    /// The sum is one, except that PPM wastes some on escapes that can lead nowhere: without
    /// exclusion, or once it has seen the whole alphabet.
    fn distribution(&mut self) -> [f64; 256] {
        let mut distribution = [0.0; 256];
        let alphabet = *self.alphabet();
        for &symbol in alphabet.letters() {
            let mut product = 1.0;
            let report = |step: Step| product *= step.probability();
            if self.code(&mut Pricing::<_, false> { symbol, report }).is_ok() {
                distribution[usize::from(symbol)] = product;
            }
        }
        distribution
    }
}

fn read(model: &mut impl Core, text: &[u8], report: impl FnMut(Step)) -> Result<()> {
    model.alphabet().check(text)?;
    let mut channel = Pricing::<_, true> { symbol: 0, report };
    codec::cpu::accelerated(
        #[inline(always)]
        || {
            for &symbol in text {
                channel.symbol = symbol;
                model.code(&mut channel)?;
            }
            Ok(())
        },
    )
}
