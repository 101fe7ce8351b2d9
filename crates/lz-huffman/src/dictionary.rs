//! Text that short messages can copy from.

use alloc::vec::Vec;

use codec::memory::{self, Shared};
use lz_family::finders::{Rows, hash};

use crate::{Error, MAX_LEN, Result};

/// The bytes by which its positions are found. Short messages gain from short matches.
pub(crate) const KEY_LEN: usize = 4;

/// A preset dictionary, indexed once. A message's cost does not grow with it, and a clone shares it.
///
/// Where strings start alike, the last dozen are kept, so put the most useful text last.
#[derive(Clone, Debug)]
pub struct Dictionary(Shared<Indexed>);

#[derive(Clone, Debug)]
struct Indexed {
    bytes: Vec<u8>,
    rows: Rows,
}

impl Dictionary {
    /// Indexes a copy of `bytes`, in about twelve bytes for each.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond [`MAX_LEN`], and [`Error::OutOfMemory`].
    pub fn new(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_LEN {
            return Err(Error::TooLarge {
                what: "the dictionary's length in bytes",
                limit: MAX_LEN as u64,
            });
        }
        let mut rows = Rows::new(2 * bytes.len())?;
        (0..bytes.len()).for_each(|at| rows.insert(rows.key(hash(bytes, at, KEY_LEN)), at));
        Ok(Self(Indexed { bytes: memory::collect(bytes.iter().copied())?, rows }.into()))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    pub(crate) fn rows(&self) -> &Rows {
        &self.0.rows
    }
}
