//! Exclusion: the symbols that a longer context has already ruled out.

use crate::arena::Cell;
use crate::channel::{Channel, Choice};
use crate::scan::{Scanner, Weights};
use crate::{Alphabet, Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Excluded {
    /// A symbol is ruled out while its stamp is the current one, so clearing touches none of them.
    pub(crate) stamps: [u32; 256],
    pub(crate) current: u32,
    /// A context has all the symbols of the longer ones, so it offers nothing unless it has more.
    pub(crate) len: usize,
}

impl Excluded {
    pub(crate) const NONE: Self = Self { stamps: [0; 256], current: 1, len: 0 };

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        match self.current.checked_add(1) {
            Some(next) => self.current = next,
            None => *self = Self::NONE,
        }
    }

    /// Rules out all the symbols of a context.
    #[inline(always)]
    pub(crate) fn cover(&mut self, symbols: &[Cell]) {
        let current = self.current;
        symbols.iter().for_each(|cell| self.stamps[usize::from(cell.symbol)] = current);
        self.len = symbols.len();
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, symbol: u8) {
        self.stamps[usize::from(symbol)] = self.current;
        self.len += 1;
    }

    /// `count`, or zero if `symbol` is ruled out.
    #[inline(always)]
    pub(crate) fn mask(&self, symbol: u8, count: u16) -> u32 {
        core::hint::select_unpredictable(
            self.stamps[usize::from(symbol)] == self.current,
            0,
            count.into(),
        )
    }

    /// Codes a symbol at order −1.
    #[inline(always)]
    pub(crate) fn pick_novel(
        &self,
        alphabet: &Alphabet,
        weights: &mut Weights,
        channel: &mut impl Channel,
    ) -> Result<u8> {
        let letters = alphabet.letters();
        weights
            .iter_mut()
            .zip(letters)
            .for_each(|(weight, &letter)| *weight = self.mask(letter, 1));
        let options = Choice {
            scanner: Scanner::PLAIN,
            weights,
            sum: (letters.len() - self.len) as u32,
            escape: 0,
        };
        let actual = channel.symbol().and_then(|symbol| alphabet.number(symbol)).map(usize::from);
        let index = channel.pick(None, options, actual)?;
        index
            .map(|index| letters[index])
            .ok_or(Error::invalid_input(0, "the byte is not in the alphabet"))
    }
}
