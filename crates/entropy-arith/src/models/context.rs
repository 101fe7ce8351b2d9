//! Order-k contexts.

use alloc::{vec, vec::Vec};

use crate::{Error, Model, Result, Span};

/// A separate copy of a model for each string of the last k symbols, made when first needed.
/// Before the first symbol, the context is all zeros.
#[derive(Clone, Debug)]
pub struct Contexts<M> {
    /// The untouched model, and then the copies.
    models: Vec<M>,
    /// Each context's place in `models`.
    places: Vec<u32>,
    alphabet: usize,
    context: usize,
}

impl<M: Model + Clone> Contexts<M> {
    /// Contexts of `order` symbols out of `alphabet`, each of which starts as `model`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there are 1 to 2²⁴ contexts.
    pub fn new(model: M, alphabet: usize, order: u32) -> Result<Self> {
        let count = alphabet
            .checked_pow(order)
            .filter(|count| (1..=1 << 24).contains(count) && alphabet <= 1 << 24);
        let count = count.ok_or(Error::invalid_option("order", "at most 2^24 contexts"))?;
        Ok(Self {
            models: vec![model],
            places: codec::memory::filled(0, count)?,
            alphabet,
            context: 0,
        })
    }

    #[inline(always)]
    fn current(&self) -> &M {
        &self.models[self.places[self.context] as usize]
    }
}

impl<M: Model + Clone> Model for Contexts<M> {
    #[inline(always)]
    fn total(&self) -> u32 {
        self.current().total()
    }

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        self.current().span(symbol)
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        self.current().find(count)
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        let place = &mut self.places[self.context];
        if *place == 0 {
            *place = self.models.len() as u32;
            self.models.extend_from_within(..1);
        }
        self.models[*place as usize].update(symbol);
        let (next, count) = (
            (self.context as u64 * self.alphabet as u64).wrapping_add(symbol as u64),
            self.places.len() as u64,
        );
        self.context =
            if count.is_power_of_two() { next & (count - 1) } else { next % count } as usize;
    }
}
