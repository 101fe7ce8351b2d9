//! Saving a primed model.
//!
//! A model is fixed by its options and the text that it has read, and that text under its own code is some forty times
//! smaller than its contexts. Decoding the text builds them again, and cannot build any that are unsound.

use alloc::vec::Vec;

use codec::{Resumable, varint};

use super::{Model, Options, Ppm};
use crate::{Alphabet, Codec, Error, Memory, OnePass, Output, Result};

/// Its last byte is the layout's version.
const MAGIC: [u8; 4] = *b"PPM\x01";

impl Model {
    /// The model as bytes, which are the same on every platform. They hold the text that it has read.
    ///
    /// ```
    /// use ppm::{Memory, Model, Predict};
    ///
    /// let mut model = Model::default();
    /// model.prime(b"one fish two fish red fish blue fish")?;
    /// let mut loaded = Model::load(&model.save()?, Memory::default())?;
    /// assert_eq!(loaded.distribution(), model.distribution());
    /// # Ok::<(), ppm::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the model has outgrown its memory and started again, and [`Error::OutOfMemory`].
    pub fn save(&self) -> Result<Vec<u8>> {
        let Options { order, memory, alphabet } = self.options;
        let outgrown =
            Error::TooLarge { what: "a model to be saved, in bytes", limit: memory.bytes() as u64 };
        let text = self.tree.whole_text().ok_or(outgrown)?;
        Output::collect(usize::MAX, |output| {
            output.extend(&MAGIC)?;
            varint::write(output, order as u64)?;
            varint::write(output, memory.bytes() as u64)?;
            varint::write_sized(output, alphabet.letters())?;
            Ppm::new(Self::new(self.options)).encode(text, output)?;
            output.extend(&crc32fast::hash(output.written()).to_le_bytes())
        })
    }

    /// The model that [`save`](Self::save) wrote, if its memory is within `limit`. That takes about as long as priming.
    ///
    /// # Errors
    /// [`Error::Truncated`] or [`Error::Corrupt`]; [`Error::TooLarge`] beyond `limit`; and [`Error::OutOfMemory`].
    pub fn load(saved: &[u8], limit: Memory) -> Result<Self> {
        let (body, checksum) = saved.split_last_chunk().ok_or(Error::truncated(saved.len()))?;
        if !body.starts_with(&MAGIC) || crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
            return Err(Error::corrupt(0, "not a saved model, or a damaged one"));
        }
        let mut at = MAGIC.len();
        let wrong = |_| Error::corrupt(MAGIC.len(), "the options are out of range");
        let order = varint::read(body, &mut at)?.try_into().unwrap_or(usize::MAX);
        let mut options = Options::default().with_order(order).map_err(wrong)?;
        options.memory = Memory::new(varint::read(body, &mut at)?).map_err(wrong)?;
        options.alphabet = Alphabet::new(varint::read_sized(body, &mut at)?).map_err(wrong)?;
        let too_large =
            Error::TooLarge { what: "the model's memory in bytes", limit: limit.bytes() as u64 };
        if options.memory > limit {
            return Err(too_large);
        }

        let mut decoder = Ppm::new(Self::new(options)).decoder();
        match Output::collect(options.memory.bytes() / crate::tree::TEXT_SHARE, |text| {
            decoder.run(&body[at..], text).map(drop)
        }) {
            Ok(_) => Ok(decoder.into_model()),
            Err(Error::OutputLimit { .. }) => {
                Err(Error::corrupt(at, "the text does not fit the model"))
            }
            Err(error) => Err(error.shifted(at as u64)),
        }
    }
}
