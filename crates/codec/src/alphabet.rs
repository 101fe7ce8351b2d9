//! A textbook's alphabet: some bytes, numbered from zero.

use crate::{Error, Result};

/// Distinct bytes in a chosen order. The default is all 256, each numbered by its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet {
    letters: [u8; 256],
    /// The number of each letter. Other bytes have 0, and are told apart by `letters`.
    numbers: [u8; 256],
    size: u16,
}

impl Alphabet {
    /// The alphabet of `letters`, in their order.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if there is no letter, or one comes twice.
    pub fn new(letters: &[u8]) -> Result<Self> {
        let wrong = Error::invalid_option("alphabet", "one or more distinct bytes");
        let mut alphabet = Self { letters: [0; 256], numbers: [0; 256], size: 0 };
        for (number, &letter) in letters.iter().enumerate() {
            if alphabet.number(letter).is_some() {
                return Err(wrong);
            }
            alphabet.letters[number] = letter;
            alphabet.numbers[usize::from(letter)] = number as u8;
            alphabet.size += 1;
        }
        if letters.is_empty() { Err(wrong) } else { Ok(alphabet) }
    }

    /// The bytes from 0 to `last`.
    pub fn up_to(last: u8) -> Self {
        let letters = core::array::from_fn(|byte| if byte <= last.into() { byte as u8 } else { 0 });
        Self { letters, numbers: letters, size: u16::from(last) + 1 }
    }

    /// The letters, in order.
    #[inline]
    pub fn letters(&self) -> &[u8] {
        &self.letters[..self.size.into()]
    }

    /// The number of `byte`, if it is a letter.
    #[inline]
    pub fn number(&self, byte: u8) -> Option<u8> {
        let number = self.numbers[usize::from(byte)];
        (self.letters().get(usize::from(number)) == Some(&byte)).then_some(number)
    }

    /// Checks that `text` holds only letters.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] at the first byte that is not one.
    pub fn check(&self, text: &[u8]) -> Result<()> {
        if self.size == 256 {
            return Ok(());
        }
        let stranger = text.iter().position(|&byte| self.number(byte).is_none());
        stranger
            .map_or(Ok(()), |at| Err(Error::invalid_input(at, "the byte is not in the alphabet")))
    }
}

impl Default for Alphabet {
    fn default() -> Self {
        Self::up_to(u8::MAX)
    }
}
