//! What is to be explained.

use alloc::vec::Vec;

use codec::{Error, Result};

/// A short text, with the alphabet and the weights of a textbook example if there are any.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    text: &'a [u8],
    alphabet: Option<&'a [u8]>,
    weights: Option<&'a [u64]>,
}

impl<'a> Subject<'a> {
    /// A text over all 256 bytes, as the codecs see it.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, alphabet: None, weights: None }
    }

    /// Limits the symbols to `alphabet`, in that order, for methods that work on any alphabet.
    ///
    /// # Errors
    /// If `alphabet` is empty, repeats a symbol, or lacks one of the text's.
    pub fn with_alphabet(self, alphabet: &'a [u8]) -> Result<Self> {
        let repeats = (0..alphabet.len()).any(|at| alphabet[..at].contains(&alphabet[at]));
        if alphabet.is_empty() || repeats {
            return Err(Error::invalid_option("alphabet", "one or more distinct symbols"));
        }
        match self.text.iter().position(|byte| !alphabet.contains(byte)) {
            Some(at) => Err(Error::invalid_input(at, "the symbol is not in the alphabet")),
            None => Ok(Self { alphabet: Some(alphabet), weights: None, ..self }),
        }
    }

    /// Gives static models a weight for each symbol of the alphabet, in place of its count.
    ///
    /// # Errors
    /// Unless an alphabet is set, and each of its symbols gets a weight from 1 to 2³².
    pub fn with_weights(self, weights: &'a [u64]) -> Result<Self> {
        let in_range = weights.iter().all(|weight| (1..=1 << 32).contains(weight));
        if self.alphabet.map(<[u8]>::len) != Some(weights.len()) || !in_range {
            return Err(Error::invalid_option("weights", "a positive one for each symbol"));
        }
        Ok(Self { weights: Some(weights), ..self })
    }

    /// The text.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    pub(crate) fn given_alphabet(&self) -> Option<&'a [u8]> {
        self.alphabet
    }

    pub(crate) fn given_weights(&self) -> Option<&'a [u64]> {
        self.weights
    }

    /// The given alphabet, or else all 256 bytes.
    pub(crate) fn alphabet(&self) -> Vec<u8> {
        self.alphabet.map_or_else(|| (0..=255).collect(), <[u8]>::to_vec)
    }

    /// The text as indices into [`alphabet`](Self::alphabet).
    pub(crate) fn symbols(&self) -> Vec<usize> {
        let alphabet = self.alphabet();
        self.text.iter().filter_map(|byte| alphabet.iter().position(|b| b == byte)).collect()
    }

    /// The given weights, or else the text's counts, by index in [`alphabet`](Self::alphabet).
    pub(crate) fn weights(&self) -> Vec<u64> {
        let count = |symbol: &u8| self.text.iter().filter(|&byte| byte == symbol).count() as u64;
        self.weights.map_or_else(|| self.alphabet().iter().map(count).collect(), <[u64]>::to_vec)
    }
}
