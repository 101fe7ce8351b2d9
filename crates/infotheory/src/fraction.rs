//! Exact arithmetic, for Kraft sums and coding intervals.

use core::{fmt, ops};

use num_bigint::BigUint;
use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

use crate::{Error, Result};

/// A non-negative rational number of any size. It displays in lowest terms, as `7/9`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(pub(crate) Ratio<BigUint>);

impl Fraction {
    /// `numerator` over `denominator`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `denominator` is zero.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::invalid_option("denominator", "a positive number"));
        }
        Ok(Self(Ratio::new(numerator.into(), denominator.into())))
    }

    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::INFINITY)
    }
}

impl From<u64> for Fraction {
    fn from(whole: u64) -> Self {
        Self(Ratio::from_integer(whole.into()))
    }
}

impl ops::Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: Self) -> Fraction {
        Fraction(&self.0 + &other.0)
    }
}

impl ops::Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: Self) -> Fraction {
        Fraction(&self.0 * &other.0)
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
