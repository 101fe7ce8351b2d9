//! A context-mixing compressor, of our own design from the ideas of Mahoney's PAQ and lpaq. `docs/cm.md` explains the
//! model, and what each part is worth.

mod contexts;
mod decisions;
mod matches;
mod meter;
mod model;

use crate::message;
use crate::{BitCoder, BitEncoder, Error, Output, RangeDecoder, Result};
use decisions::Decisions;
pub use model::Model;

codec::one_liners!(Cm);

/// The most that a model's tables may take. Its other parts take under 3 MiB. The default is 256 MiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory(u32);

impl Memory {
    /// A bound of `bytes`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 MiB to 2 GiB.
    pub const fn new(bytes: u64) -> Result<Self> {
        if bytes >= 1 << 20 && bytes <= 2 << 30 {
            Ok(Self(bytes as u32))
        } else {
            Err(Error::invalid_option("memory", "1M to 2G"))
        }
    }

    const fn bytes(self) -> usize {
        self.0 as usize
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self(256 << 20)
    }
}

/// Context mixing: the smallest output here, at a megabyte or two a second in either direction.
///
/// ```
/// use mixing::{Codec, cm::Cm};
///
/// let plain = b"to be or not to be, ".repeat(100);
/// let mut codec = Cm::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < 40);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cm {
    memory: Memory,
    primed: Option<Model>,
}

impl Cm {
    /// A codec whose tables suit each input, within `memory`. A decoder needs the same bound.
    pub const fn new(memory: Memory) -> Self {
        Self { memory, primed: None }
    }

    /// A codec that starts each input from a copy of `model`. A decoder needs one that has learnt the same, and
    /// with any other it may give other bytes and no error.
    pub fn primed(model: Model) -> Self {
        Self { primed: Some(model), ..Self::default() }
    }

    /// The model for a text of `len` bytes. Only an encoder has the `text`.
    fn model(&self, coder: &mut impl BitCoder, len: usize, text: &[u8]) -> Result<Model> {
        self.primed.as_ref().map_or_else(
            || Model::with_decisions(self.memory, len, Decisions::code(coder, len, text)?),
            Model::try_clone,
        )
    }
}

impl message::Coding for Cm {
    fn encode_bytes(&self, input: &[u8], coder: &mut BitEncoder<'_, '_>) -> Result<()> {
        self.model(coder, input.len(), input)?.encode(coder, input)
    }

    fn decode_bytes(
        &self,
        len: usize,
        coder: &mut RangeDecoder<'_>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        self.model(coder, len, &[])?.decode(coder, len, output)
    }
}

message::impl_codec!(Cm);
