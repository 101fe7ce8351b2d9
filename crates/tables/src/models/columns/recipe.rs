//! How one series is modelled.

use alloc::vec::Vec;

use mixing::BitCoder;
use mixing::additive::Precision;

use super::series::{Aspect, Earlier, MAX_EARLIER};
use crate::{Error, Result};

pub(super) const CONTEXTS: usize = 3;
/// The most rows back that a term reaches.
pub(super) const MAX_LAG: usize = 3;
/// A term's weight has this many binary places.
pub(super) const WEIGHT_BITS: u32 = 4;
pub(super) const MAX_TERMS: usize = 15;

/// The series itself, or a place among the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Own,
    Earlier(usize),
}

/// A number that goes into a prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) source: Source,
    pub(super) lag: usize,
    pub(super) weight: i8,
}

/// A prediction of numbers: a weighted sum of terms, and a constant.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub(super) terms: Vec<Term>,
    pub(super) bias: i64,
    /// If set, a lag counts only the rows with the same value in that series, as in a table of many stations' readings.
    pub(super) group: Option<Source>,
}

impl Formula {
    pub(super) const ZERO: Self = Self { terms: Vec::new(), bias: 0, group: None };
}

#[derive(Clone, Debug)]
pub(super) struct Recipe {
    /// What is left after it is the *symbol* that is coded.
    pub(super) formula: Formula,
    /// The most telling first. The series' own is its last symbol.
    pub(super) contexts: [Option<Source>; CONTEXTS],
    /// Whether the symbol that last came in the same contexts is tried first.
    pub(super) guesses: bool,
    /// Whether a symbol that has come before is given by its place in the order of first uses.
    pub(super) is_indexed: bool,
    pub(super) precision: Precision,
}

impl Recipe {
    pub(super) const PLAIN: Self = Self {
        formula: Formula::ZERO,
        contexts: [None; _],
        guesses: false,
        is_indexed: false,
        precision: Precision { least_class: 0, nibbles: 1 },
    };

    /// Codes the recipe as plain fields, and returns it. A decoder starts from any.
    pub(super) fn code(self, coder: &mut impl BitCoder, earlier: &Earlier<'_>) -> Result<Self> {
        let mut fields = Fields { coder, earlier };
        let mut terms = Vec::new();
        for index in 0..fields.number(self.formula.terms.len(), MAX_TERMS)? {
            let term = self.formula.terms.get(index).copied().unwrap_or(Term {
                source: Source::Own,
                lag: 0,
                weight: 0,
            });
            let source = fields.source(Some(term.source))?.ok_or(NO_RECIPE)?;
            let lag = fields.number(term.lag, MAX_LAG)?;
            let is_known = match source {
                Source::Own => lag > 0,
                Source::Earlier(place) => earlier.0[place].aspect == Aspect::Numbers,
            };
            let weight = fields.number(usize::from(term.weight as u8), u8::MAX.into())? as i8;
            terms.push(is_known.then_some(Term { source, lag, weight }).ok_or(NO_RECIPE)?);
        }
        let bias = fields.signed(self.formula.bias)?;
        let group = if terms.is_empty() { None } else { fields.source(self.formula.group)? };
        let mut contexts = [None; CONTEXTS];
        for (coded, context) in contexts.iter_mut().zip(self.contexts) {
            *coded = fields.source(context)?;
        }
        Ok(Self {
            formula: Formula { terms, bias, group },
            contexts,
            guesses: fields.number(self.guesses.into(), 1)? == 1,
            is_indexed: fields.number(self.is_indexed.into(), 1)? == 1,
            precision: Precision {
                least_class: fields
                    .number(self.precision.least_class.into(), u64::BITS as usize - 1)?
                    as u8,
                nibbles: fields
                    .number(self.precision.nibbles.into(), Precision::MAX_NIBBLES.into())?
                    as u8,
            },
        })
    }
}

const NO_RECIPE: Error = Error::corrupt(0, "a column's recipe is impossible");

struct Fields<'a, 'b, C> {
    coder: &'a mut C,
    earlier: &'a Earlier<'b>,
}

impl<C: BitCoder> Fields<'_, '_, C> {
    /// In just enough bits for `max`.
    fn number(&mut self, number: usize, max: usize) -> Result<usize> {
        let coded = self.coder.code_raw(number as u64, max.ilog2() + 1)? as usize;
        if coded <= max { Ok(coded) } else { Err(NO_RECIPE) }
    }

    /// As its length, its magnitude and its sign.
    fn signed(&mut self, number: i64) -> Result<i64> {
        let class =
            self.number(crate::models::class_of(number) as usize, u64::BITS as usize)? as u32;
        let magnitude = self.coder.code_raw(number.unsigned_abs(), class)? as i64;
        Ok(if self.coder.code_raw((number < 0).into(), class.min(1))? == 1 {
            magnitude.wrapping_neg()
        } else {
            magnitude
        })
    }

    fn source(&mut self, source: Option<Source>) -> Result<Option<Source>> {
        let number = source
            .map_or(0, |source| if let Source::Earlier(place) = source { 2 + place } else { 1 });
        Ok(match self.number(number, 1 + self.earlier.0.len().min(MAX_EARLIER))? {
            0 => None,
            1 => Some(Source::Own),
            number => Some(Source::Earlier(number - 2)),
        })
    }
}
