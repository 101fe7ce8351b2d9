//! Integers of any size, binarised as in Elias's gamma code: first the *class*, which is the length of
//! the magnitude, then the sign and the bits after the leading one.

use super::{NibbleModel, Rate};
use crate::{BitCoder, Error, Result};

const NIBBLE: u32 = 4;
/// The nibble for a class outside the usual ones.
const ESCAPE: u32 = (1 << NIBBLE) - 1;
/// The bits that spell out such a class.
const CLASS_BITS: u32 = 7;

/// What a [`NumberModel`] learns of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precision {
    /// The least of the fifteen classes that take one nibble. Others take three.
    pub least_class: u8,
    /// The nibbles after the class that are learnt, at most five. Lower bits are taken to be uniform.
    pub nibbles: u8,
}

impl Precision {
    /// So many fit in a salt, with the class.
    pub const MAX_NIBBLES: u8 = 5;
}

/// Predicts an integer from `N` contexts.
#[derive(Clone, Debug)]
pub struct NumberModel<const N: usize>(NibbleModel<N>);

impl<const N: usize> NumberModel<N> {
    /// As for [`NibbleModel::new`].
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn new(len: usize, rates: [Rate; N]) -> Result<Self> {
        NibbleModel::new(len, rates).map(Self)
    }

    /// Codes `number`, learns from it, and returns it.
    ///
    /// # Errors
    /// Those of `coder`, and [`Error::Corrupt`] if a decoder finds no such number.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; N],
        precision: Precision,
        number: i64,
    ) -> Result<i64> {
        let magnitude = number.unsigned_abs();
        let class =
            self.code_class(coder, contexts, precision, u64::BITS - magnitude.leading_zeros())?;
        let Some(top) = class.checked_sub(1) else { return Ok(0) };

        // The sign takes the place of the leading one.
        let field = magnitude ^ u64::from(number > 0) << top;
        let mut left = class;
        let mut path = 1;
        let mut coded = 0;
        for _ in 0..precision.nibbles.min(Precision::MAX_NIBBLES) {
            let bits = left.min(NIBBLE);
            left -= bits;
            let nibble = self.0.code(
                coder,
                contexts,
                path << CLASS_BITS | class,
                (field >> left) as u32,
                bits,
            )?;
            path = path << bits | nibble;
            coded = coded << bits | u64::from(nibble);
            if left == 0 {
                break;
            }
        }
        let field = coded.unbounded_shl(left) | coder.code_raw(field, left)?;
        let magnitude = (field | 1 << top) as i64;
        Ok(core::hint::select_unpredictable(field >> top == 1, magnitude.wrapping_neg(), magnitude))
    }

    #[inline(always)]
    fn code_class(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; N],
        precision: Precision,
        class: u32,
    ) -> Result<u32> {
        let least = u32::from(precision.least_class);
        let usual =
            self.0.code(coder, contexts, 0, class.wrapping_sub(least).min(ESCAPE), NIBBLE)?;
        let mut coded = least + usual;
        if usual == ESCAPE {
            coded = 0;
            for (shift, bits) in [(NIBBLE, CLASS_BITS - NIBBLE), (0, NIBBLE)] {
                let salt = if shift == 0 { 2 + coded } else { 1 };
                coded = coded << bits | self.0.code(coder, contexts, salt, class >> shift, bits)?;
            }
        }
        if coded <= u64::BITS {
            Ok(coded)
        } else {
            Err(Error::corrupt(0, "a number exceeds 64 bits"))
        }
    }
}
