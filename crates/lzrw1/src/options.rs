//! The codec's settings.

use crate::{Error, Result, Variant, blocks};

/// How the encoder finds its copies. A decoder needs no setting, and any LZRW1 program reads either stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The paper's parse, byte for byte.
    #[default]
    Exact,
    /// A parse of our own, which is faster on inputs of 4 KiB or more, and takes up to 80 KiB of stack.
    Fast,
}

/// Which format to use. The default is one stream of the original LZRW1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    variant: Variant,
    block_size: Option<usize>,
    effort: Effort,
}

impl Options {
    /// One stream of `variant`, as Williams's programs read and write.
    pub const fn new(variant: Variant) -> Self {
        Self { variant, block_size: None, effort: Effort::Exact }
    }

    /// Sets the effort. Blocks always get the exact one.
    #[must_use]
    pub const fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    pub(crate) const fn effort(self) -> Effort {
        self.effort
    }

    /// Cuts the input into blocks of `size` bytes, each a stream of its own behind a two-byte
    /// little-endian length. The encoder then works on four blocks at once, which is faster and
    /// takes 32 KiB of stack. Other programs do not know this framing.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless `size` is 1 KiB to 56 KiB.
    pub const fn with_block_size(self, size: usize) -> Result<Self> {
        if size < blocks::MIN_SIZE || size > blocks::MAX_SIZE {
            return Err(Error::invalid_option("block size", "1 KiB to 56 KiB"));
        }
        Ok(Self { block_size: Some(size), ..self })
    }

    /// The version of the format.
    pub const fn variant(self) -> Variant {
        self.variant
    }

    /// The block size, if the input is cut into blocks.
    pub const fn block_size(self) -> Option<usize> {
        self.block_size
    }
}
