//! Information and entropy, from Shannon, "A Mathematical Theory of Communication" (1948).

use alloc::vec::Vec;

use crate::{Error, Result};

/// The bits of information in an event of this probability: −log₂ p.
///
/// # Errors
/// [`Error::InvalidOption`] unless `probability` is above 0 and at most 1.
pub fn information(probability: f64) -> Result<f64> {
    if probability > 0.0 && probability <= 1.0 {
        Ok(0.0 - libm::log2(probability))
    } else {
        Err(Error::invalid_option("probability", "above 0 and at most 1"))
    }
}

/// Probabilities that are known to sum to one.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(Vec<f64>);

impl Distribution {
    /// Checks `probabilities`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless each is 0 to 1, and they sum to 1 within 10⁻⁹.
    pub fn new(probabilities: &[f64]) -> Result<Self> {
        let in_range = probabilities.iter().all(|p| (0.0..=1.0).contains(p));
        if !in_range || (probabilities.iter().sum::<f64>() - 1.0).abs() > 1e-9 {
            return Err(Error::invalid_option(
                "probabilities",
                "numbers from 0 to 1 that sum to 1",
            ));
        }
        Ok(Self(probabilities.into()))
    }

    /// The relative frequencies of `counts`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if no count is positive.
    pub fn from_counts(counts: &[u64]) -> Result<Self> {
        match counts.iter().map(|&count| u128::from(count)).sum::<u128>() {
            0 => Err(Error::invalid_option("counts", "at least one above zero")),
            total => Ok(Self(counts.iter().map(|&count| count as f64 / total as f64).collect())),
        }
    }

    /// Each symbol's probability.
    pub fn probabilities(&self) -> &[f64] {
        &self.0
    }

    /// The mean information of a symbol, in bits.
    pub fn entropy(&self) -> f64 {
        self.0.iter().map(|&p| information(p).map_or(0.0, |bits| p * bits)).sum()
    }

    /// The mean length of a code with these codeword lengths.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless there is one length for each symbol.
    pub fn expected_length(&self, lengths: &[u32]) -> Result<f64> {
        if lengths.len() != self.0.len() {
            return Err(Error::invalid_option("lengths", "one for each symbol"));
        }
        Ok(self.0.iter().zip(lengths).map(|(p, &length)| p * f64::from(length)).sum())
    }

    /// The bits a symbol by which a binary code with these lengths exceeds the entropy.
    ///
    /// # Errors
    /// As for [`expected_length`](Self::expected_length).
    pub fn redundancy(&self, lengths: &[u32]) -> Result<f64> {
        Ok(self.expected_length(lengths)? - self.entropy())
    }
}
