//! Text that short messages can copy from.

use alloc::vec::Vec;

use codec::memory::{self, Shared};
use lz_family::finders::{Rows, hash};

use crate::trained::{self, Codes, Counts, Index, Parser};
use crate::{Error, MAX_LEN, Result};

/// The bytes by which its positions are found. Short messages gain from short matches.
pub(crate) const KEY_LEN: usize = 4;

/// A preset dictionary, indexed once. A message's cost does not grow with it, and a clone shares it.
///
/// Where strings start alike, the last dozen are kept, so put the most useful text last. Any text will do, but one
/// that starts with [codes](Self::with_codes) makes messages shorter, and several times as fast to encode.
#[derive(Clone, Debug)]
pub struct Dictionary(Shared<Indexed>);

#[derive(Clone, Debug)]
struct Indexed {
    bytes: Vec<u8>,
    rows: Rows,
    trained: Option<(Codes, Index)>,
}

impl Dictionary {
    /// Indexes a copy of `bytes`, in about twelve to thirty bytes for each.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond [`MAX_LEN`], and [`Error::OutOfMemory`].
    pub fn new(bytes: &[u8]) -> Result<Self> {
        check_len(bytes.len())?;
        let mut rows = Rows::new(2 * bytes.len())?;
        (0..bytes.len()).for_each(|at| rows.insert(rows.key(hash(bytes, at, KEY_LEN)), at));
        let trained =
            Codes::read(bytes)?.map(|codes| Result::Ok((codes, Index::new(bytes)?))).transpose()?;
        Ok(Self(Indexed { bytes: memory::collect(bytes.iter().copied())?, rows, trained }.into()))
    }

    /// The bytes that [`with_codes`](Self::with_codes) puts before its text.
    pub const CODES_LEN: usize = Codes::STORED_LEN;

    /// The bytes of a dictionary that has `text`, after Huffman codes that suit `samples` under it. To other methods the codes
    /// are only more text. `pressworks-trainer` chooses the text too.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond [`MAX_LEN`], and [`Error::OutOfMemory`].
    pub fn with_codes<'a>(
        text: &[u8],
        samples: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<Vec<u8>> {
        check_len(text.len().saturating_add(Self::CODES_LEN))?;
        let mut bytes = memory::filled(0, Self::CODES_LEN)?;
        memory::extend(&mut bytes, text)?;
        let index = Index::new(&bytes)?;
        let mut parser = Parser::default();
        let mut sequences = Vec::new();
        let mut counts = Counts::NONE;
        for message in samples.into_iter().flat_map(|sample| sample.chunks(trained::MAX_LEN)) {
            parser.parse(&bytes, &index, message, &mut sequences)?;
            counts.add(message, &sequences)?;
        }
        bytes[..Self::CODES_LEN].copy_from_slice(&counts.to_codes()?);
        Ok(bytes)
    }

    pub(crate) fn trained(&self) -> Option<&(Codes, Index)> {
        self.0.trained.as_ref()
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    pub(crate) fn rows(&self) -> &Rows {
        &self.0.rows
    }
}

fn check_len(len: usize) -> Result<()> {
    let too_large =
        Error::TooLarge { what: "the dictionary's length in bytes", limit: MAX_LEN as u64 };
    if len <= MAX_LEN { Ok(()) } else { Err(too_large) }
}
