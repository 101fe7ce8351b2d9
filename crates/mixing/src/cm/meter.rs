//! Pricing a text without coding it.

use crate::{BitCoder, Result};

/// A coder that only multiplies up the probabilities of its bits.
pub(super) struct Meter {
    /// The product is this times 2^−`halvings`.
    product: f64,
    halvings: u64,
}

impl Default for Meter {
    fn default() -> Self {
        Self { product: 1.0, halvings: 0 }
    }
}

impl Meter {
    pub(super) fn bits(&self) -> f64 {
        self.halvings as f64 + codec::cost::information(self.product)
    }
}

impl BitCoder for Meter {
    #[inline(always)]
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        const RESCALE_BITS: u32 = 63;

        self.product *=
            f64::from(if bit { one.into() } else { 65_536 - u32::from(one) }) / 65_536.0;
        if self.product < 1.0 / (1u64 << RESCALE_BITS) as f64 {
            self.product *= (1u64 << RESCALE_BITS) as f64;
            self.halvings += u64::from(RESCALE_BITS);
        }
        Ok(bit)
    }
}
