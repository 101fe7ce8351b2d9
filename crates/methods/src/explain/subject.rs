//! What is to be explained.

use alloc::vec::Vec;

use codec::{Alphabet, Error, Result};

/// A short text, with the alphabet and the weights of a textbook example if there are any.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) alphabet: Option<Alphabet>,
    pub(crate) weights: Option<&'a [u32]>,
}

impl<'a> Subject<'a> {
    /// A text over all 256 bytes, as the codecs see it.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, alphabet: None, weights: None }
    }

    /// Limits the symbols to `letters`, in that order, for the methods that work on any alphabet.
    ///
    /// # Errors
    /// If `letters` is empty, repeats a symbol, or lacks one of the text's.
    pub fn with_alphabet(self, letters: &[u8]) -> Result<Self> {
        let alphabet = Alphabet::new(letters)?;
        alphabet.check(self.text).map(|()| Self { alphabet: Some(alphabet), weights: None, ..self })
    }

    /// Gives static models a weight for each symbol of the alphabet, in place of its count.
    ///
    /// # Errors
    /// Unless an alphabet is set, and each of its symbols gets a weight from 1 to 2²⁴ − 1.
    pub fn with_weights(self, weights: &'a [u32]) -> Result<Self> {
        let in_range = weights.iter().all(|weight| (1..1 << 24).contains(weight));
        if self.alphabet.map(|alphabet| alphabet.letters().len()) != Some(weights.len())
            || !in_range
        {
            return Err(Error::invalid_option(
                "weights",
                "one for each symbol, above 0 and of at most 7 digits",
            ));
        }
        Ok(Self { weights: Some(weights), ..self })
    }

    /// The given alphabet, or else the bytes of the text in order of value.
    pub(crate) fn letters(&self) -> Vec<u8> {
        let occurring = || (0..=u8::MAX).filter(|byte| self.text.contains(byte)).collect();
        self.alphabet.map_or_else(occurring, |alphabet| alphabet.letters().into())
    }

    /// The text as places in [`letters`](Self::letters).
    pub(crate) fn symbols(&self) -> Vec<usize> {
        let letters = self.letters();
        self.text
            .iter()
            .filter_map(|byte| letters.iter().position(|letter| letter == byte))
            .collect()
    }

    /// For each of [`letters`](Self::letters), the given weight, or else its count in the text.
    pub(crate) fn weights(&self) -> Vec<u32> {
        let count = |letter: &u8| self.text.iter().filter(|&byte| byte == letter).count() as u32;
        self.weights.map_or_else(|| self.letters().iter().map(count).collect(), Into::into)
    }
}
