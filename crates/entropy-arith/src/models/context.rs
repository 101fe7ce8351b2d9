//! Order-k contexts.

use alloc::{vec, vec::Vec};

use codec::memory;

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
        Ok(Self { models: vec![model], places: memory::filled(0, count)?, alphabet, context: 0 })
    }

    /// Copies the untouched model for the current context.
    #[cold]
    fn add_model(&mut self) -> Result<()> {
        let len = self.models.len();
        if len == self.models.capacity() {
            memory::reserve(&mut self.models, len.min(self.places.len() + 1 - len))?;
        }
        self.places[self.context] = len as u32;
        self.models.extend_from_within(..1);
        Ok(())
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
        self.try_update(symbol).unwrap_or_else(|error| memory::abort(error));
    }

    #[inline(always)]
    fn try_update(&mut self, symbol: usize) -> Result<()> {
        if self.places[self.context] == 0 {
            self.add_model()?;
        }
        self.models[self.places[self.context] as usize].try_update(symbol)?;
        let next = (self.context as u64 * self.alphabet as u64).wrapping_add(symbol as u64);
        let count = self.places.len() as u64;
        self.context =
            if count.is_power_of_two() { next & (count - 1) } else { next % count } as usize;
        Ok(())
    }
}
