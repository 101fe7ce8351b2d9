//! The far end of a model. A model lays out its decisions in one way, whether they are being encoded,
//! decoded or only priced.

use entropy_arith::{RangeDecoder, RangeEncoder, Span};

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

    /// Settles a decision whose probability of yes is `yes` in [`ONE`]. `actual` is the outcome for
    /// [`symbol`](Self::symbol), if there is one.
    fn decide(&mut self, order: usize, decision: Decision, yes: u16, actual: bool) -> Result<bool>;

    /// Notes an escape that is certain, because all of a context's symbols are ruled out.
    #[inline(always)]
    fn pass(&mut self, _order: impl FnOnce() -> usize) {}

    /// Picks one of the symbols by its weight, and returns its index. What their weights leave of
    /// `total` is the escape.
    fn pick(
        &mut self,
        order: Option<usize>,
        total: u32,
        symbols: impl Iterator<Item = (u8, u32)>,
    ) -> Result<Option<usize>>;
}

/// The first symbol that `is_wanted` takes, given it and the end of its span; or else the escape.
#[inline(always)]
fn locate(
    total: u32,
    symbols: impl Iterator<Item = (u8, u32)>,
    is_wanted: impl Fn(u8, u32) -> bool,
) -> (Option<usize>, Span) {
    let mut start = 0;
    for (index, (symbol, size)) in symbols.enumerate() {
        if is_wanted(symbol, start + size) {
            return (Some(index), Span { start, size });
        }
        start += size;
    }
    (None, Span { start, size: total - start })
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
        total: u32,
        symbols: impl Iterator<Item = (u8, u32)>,
    ) -> Result<Option<usize>> {
        let (index, span) = locate(total, symbols, |symbol, _| symbol == self.symbol);
        self.coder.encode_span(span, total, self.output).map(|()| index)
    }
}

impl Channel for RangeDecoder<'_> {
    #[inline(always)]
    fn symbol(&self) -> Option<u8> {
        None
    }

    #[inline(always)]
    fn decide(&mut self, _: usize, _: Decision, yes: u16, _: bool) -> Result<bool> {
        self.decode_bit_with(yes)
    }

    #[inline(always)]
    fn pick(
        &mut self,
        _: Option<usize>,
        total: u32,
        symbols: impl Iterator<Item = (u8, u32)>,
    ) -> Result<Option<usize>> {
        self.decode_with(
            total,
            #[inline(always)]
            |count| locate(total, symbols, |_, end| count < end),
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

    fn pick(
        &mut self,
        order: Option<usize>,
        total: u32,
        symbols: impl Iterator<Item = (u8, u32)>,
    ) -> Result<Option<usize>> {
        let (index, span) = locate(total, symbols, |symbol, _| symbol == self.symbol);
        let event = if index.is_some() { Event::Symbol } else { Event::Escape };
        (self.report)(Step { order, event, count: span.size, total });
        Ok(index)
    }
}
