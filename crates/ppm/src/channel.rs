//! The far end of a model. A model lays out its decisions in one way, whether they are being encoded,
//! decoded or only priced.

use entropy_arith::{RangeDecoder, RangeEncoder, Span};

use crate::scan::{Scanner, Weights};
use crate::{Event, Output, Result, Step};

/// The total against which a binary decision is priced.
pub(crate) const ONE: u32 = 1 << 16;

/// A binary decision.
#[derive(Clone, Copy, Debug)]
pub enum Decision {
    /// Is it this symbol?
    Is(u8),
    /// Is it missing from the context?
    Escapes,
}

/// Settles a model's decisions about the next symbol. It is public but cannot be named.
pub trait Channel {
    /// Whether the model should learn from the outcomes.
    const LEARNS: bool = true;

    /// The symbol, unless it is being decoded.
    fn symbol(&self) -> Option<u8>;

    /// How far a decoder has read.
    fn position(&self) -> usize {
        0
    }

    /// Settles a decision whose probability of yes is `yes` in [`ONE`]. `actual` is the outcome for
    /// [`symbol`](Self::symbol), if there is one.
    fn decide(&mut self, order: usize, decision: Decision, yes: u16, actual: bool) -> Result<bool>;

    /// Notes an escape that is certain, because all of a context's symbols are ruled out.
    #[inline(always)]
    fn pass(&mut self, _order: impl FnOnce() -> usize) {}

    /// Picks one of the options by its weight, and returns its index, or `None` for the escape. `actual` is the index of
    /// [`symbol`](Self::symbol), if there is one and it is among them.
    fn pick(
        &mut self,
        order: Option<usize>,
        options: Choice<'_>,
        actual: Option<usize>,
    ) -> Result<Option<usize>>;
}

/// Weighted options, and an escape.
#[derive(Clone, Copy, Debug)]
pub struct Choice<'a> {
    pub(crate) scanner: Scanner,
    pub(crate) weights: &'a Weights,
    /// What the options' weights add up to, and the escape's weight, which may be zero.
    pub(crate) sum: u32,
    pub(crate) escape: u32,
}

impl Choice<'_> {
    #[inline(always)]
    fn total(self) -> u32 {
        self.sum + self.escape
    }

    #[inline(always)]
    fn span(self, index: Option<usize>) -> Span {
        match index {
            Some(index) => self.scanner.span(self.weights, index),
            None => Span { start: self.sum, size: self.escape },
        }
    }
}

pub(crate) struct Encoding<'a, 'b> {
    pub(crate) symbol: u8,
    pub(crate) coder: RangeEncoder,
    pub(crate) output: &'a mut Output<'b>,
}

impl Channel for Encoding<'_, '_> {
    #[inline(always)]
    fn symbol(&self) -> Option<u8> {
        Some(self.symbol)
    }

    #[inline(always)]
    fn decide(&mut self, _: usize, _: Decision, yes: u16, outcome: bool) -> Result<bool> {
        self.coder.encode_bit_with(yes, outcome, self.output).map(|()| outcome)
    }

    #[inline(always)]
    fn pick(
        &mut self,
        _: Option<usize>,
        options: Choice<'_>,
        actual: Option<usize>,
    ) -> Result<Option<usize>> {
        self.coder.encode_span(options.span(actual), options.total(), self.output).map(|()| actual)
    }
}

impl Channel for RangeDecoder<'_> {
    #[inline(always)]
    fn symbol(&self) -> Option<u8> {
        None
    }

    fn position(&self) -> usize {
        self.position()
    }

    #[inline(always)]
    fn decide(&mut self, _: usize, _: Decision, yes: u16, _: bool) -> Result<bool> {
        self.decode_bit_with(yes)
    }

    #[inline(always)]
    fn pick(
        &mut self,
        _: Option<usize>,
        options: Choice<'_>,
        _: Option<usize>,
    ) -> Result<Option<usize>> {
        self.decode_with(
            options.total(),
            #[inline(always)]
            |count| {
                if count >= options.sum {
                    return (None, options.span(None));
                }
                let (index, span) = options.scanner.locate(options.weights, count);
                (Some(index), span)
            },
        )
    }
}

/// Reports the steps that would code `symbol`.
pub(crate) struct Pricing<F, const LEARNS: bool> {
    pub(crate) symbol: u8,
    pub(crate) report: F,
}

impl<F: FnMut(Step), const LEARNS: bool> Channel for Pricing<F, LEARNS> {
    const LEARNS: bool = LEARNS;

    fn pass(&mut self, order: impl FnOnce() -> usize) {
        (self.report)(Step { order: Some(order()), event: Event::Escape, count: 1, total: 1 });
    }

    #[inline(always)]
    fn symbol(&self) -> Option<u8> {
        Some(self.symbol)
    }

    fn decide(
        &mut self,
        order: usize,
        decision: Decision,
        yes: u16,
        outcome: bool,
    ) -> Result<bool> {
        let event = match (decision, outcome) {
            (Decision::Is(_), true) => Event::Symbol,
            (Decision::Is(symbol), false) => Event::Not(symbol),
            (Decision::Escapes, true) => Event::Escape,
            (Decision::Escapes, false) => Event::Stay,
        };
        let count = if outcome { yes.into() } else { ONE - u32::from(yes) };
        (self.report)(Step { order: Some(order), event, count, total: ONE });
        Ok(outcome)
    }

    #[inline(always)]
    fn pick(
        &mut self,
        order: Option<usize>,
        options: Choice<'_>,
        actual: Option<usize>,
    ) -> Result<Option<usize>> {
        let event = if actual.is_some() { Event::Symbol } else { Event::Escape };
        let count = actual.map_or(options.escape, |index| options.weights[index]);
        (self.report)(Step { order, event, count, total: options.total() });
        Ok(actual)
    }
}
