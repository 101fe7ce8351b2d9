//! The paper's tables, in real arithmetic with no floor under a probability.

use alloc::vec::Vec;

use crate::symbols::MAX_ALPHABET;
use crate::{Direction, Error, LOG_ONE, Result, Scheme, Selection, Strategy, WeightFunction};

/// One position of a text. The three weights become infinite where they outgrow an `f64`; the
/// probability stays right.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The position's weight, g.
    pub weight: f64,
    /// The weight of its symbol in the coding model, W.
    pub symbol_weight: f64,
    /// The weight of all symbols in the coding model, CW.
    pub total_weight: f64,
    /// W / CW.
    pub probability: f64,
    /// −log₂ of the probability.
    pub information: f64,
    /// The information of all positions up to and including this one.
    pub total_information: f64,
    /// Whether the model is refreshed after it.
    pub selected: bool,
}

impl<G: WeightFunction, S: Selection> Scheme<G, S> {
    /// A row for each of `text`'s symbols, which are below `alphabet`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a symbol outside the alphabet, and [`Error::InvalidOption`] unless
    /// the direction is backward and the alphabet at most 2²⁴; and [`Error::OutOfMemory`].
    pub fn analyze(&self, text: &[usize], alphabet: usize) -> Result<Vec<Row>> {
        if self.direction != Direction::Backward || alphabet > MAX_ALPHABET {
            return Err(Error::invalid_option(
                "scheme",
                "a backward one, over at most 2^24 symbols",
            ));
        }
        // Weights are held in units of 2^exponent.
        let mut counted = codec::memory::filled(1.0, alphabet)?;
        let mut exponent = 0.0;
        let mut total_information = 0.0;
        let mut model = codec::memory::filled(1.0, alphabet)?;
        let mut model_exponent = 0.0;
        let mut total = alphabet as f64;
        let mut gaps = self.gaps(text.len() as u64);
        let mut left = 0;
        let row = |(at, &symbol): (usize, &usize)| {
            let own = *model
                .get(symbol)
                .ok_or(Error::invalid_input(at, "the symbol is not in the alphabet"))?;
            let log = self.weights.log_weight(at as u64 + 1) as f64 / LOG_ONE as f64;
            if log > exponent + 64.0 {
                counted.iter_mut().for_each(|weight| *weight *= libm::exp2(exponent - log));
                exponent = log;
            }
            left = if left == 0 { gaps.next().unwrap_or(u64::MAX) } else { left } - 1;
            let unit = libm::exp2(model_exponent);
            let information = libm::log2(total / own);
            total_information += information;
            let row = Row {
                weight: libm::exp2(log),
                symbol_weight: own * unit,
                total_weight: total * unit,
                probability: own / total,
                information,
                total_information,
                selected: left == 0,
            };
            if row.selected || self.strategy != Strategy::Subset {
                counted[symbol] += libm::exp2(log - exponent);
            }
            if row.selected {
                model.clone_from(&counted);
                model_exponent = exponent;
                total = model.iter().sum();
            }
            Ok(row)
        };
        codec::memory::try_collect(text.iter().enumerate().map(row))
    }
}
