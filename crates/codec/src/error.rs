//! The one error type of every method.

/// A result whose error is, by default, [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why coding failed. Offsets count bytes from the start of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input ends before the stream does.
    #[error("truncated stream: input ends at byte {offset}")]
    Truncated {
        /// Where more input was needed.
        offset: u64,
    },
    /// The stream breaks a rule of its format.
    #[error("corrupt stream at byte {offset}: {reason}")]
    Corrupt {
        /// Where the fault came to light. The damage may lie earlier.
        offset: u64,
        /// The rule that is broken.
        reason: &'static str,
    },
    /// Like [`Corrupt`](Self::Corrupt), in a format whose blocks are checked one by one.
    #[error("corrupt stream in block {block}, at byte {offset}: {reason}")]
    CorruptBlock {
        /// The block's number, from 1.
        block: u32,
        /// Where the fault came to light, or else where the block starts. It counts from the first byte that the
        /// decoder was given since its reset.
        offset: u64,
        /// The rule that is broken.
        reason: &'static str,
    },
    /// The output would outgrow the caller's limit or buffer.
    #[error("output exceeds the limit of {limit} bytes")]
    OutputLimit {
        /// The limit, or the buffer's length.
        limit: u64,
    },
    /// The data is beyond a limit of the method itself.
    #[error("{what} exceeds the limit of {limit}")]
    TooLarge {
        /// The quantity, with its unit.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// An option or argument is out of range.
    #[error("invalid {name}: expected {expected}")]
    InvalidOption {
        /// The option or argument.
        name: &'static str,
        /// The values it may take.
        expected: &'static str,
    },
    /// The encoder was given something that its code cannot represent.
    #[error("cannot encode the input at position {offset}: {reason}")]
    InvalidInput {
        /// The index of the byte or symbol.
        offset: u64,
        /// Why it has no code.
        reason: &'static str,
    },
    /// The stream was written with a preset dictionary, and the decoder has none, or another.
    #[error("the stream needs the preset dictionary whose checksum is {id:#010x}")]
    NeedsDictionary {
        /// How the stream names it. In zlib that is its Adler-32.
        id: u32,
    },
    /// The allocator refused a request.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },
}

static_assertions::assert_impl_all!(Error: Send, Sync, core::error::Error);

impl Error {
    /// Makes an [`Error::Truncated`].
    #[inline]
    pub const fn truncated(offset: usize) -> Self {
        Self::Truncated { offset: offset as u64 }
    }

    /// Makes an [`Error::Corrupt`].
    #[inline]
    pub const fn corrupt(offset: usize, reason: &'static str) -> Self {
        Self::Corrupt { offset: offset as u64, reason }
    }

    /// Makes an [`Error::InvalidOption`].
    #[inline]
    pub const fn invalid_option(name: &'static str, expected: &'static str) -> Self {
        Self::InvalidOption { name, expected }
    }

    /// Makes an [`Error::InvalidInput`].
    #[inline]
    pub const fn invalid_input(offset: usize, reason: &'static str) -> Self {
        Self::InvalidInput { offset: offset as u64, reason }
    }

    /// Whether the fault lies in the stream: it is truncated or corrupt.
    pub const fn is_damage(&self) -> bool {
        matches!(self, Self::Truncated { .. } | Self::Corrupt { .. } | Self::CorruptBlock { .. })
    }

    /// The same error, for input that began `start` bytes into a longer stream.
    #[must_use]
    pub const fn shifted(mut self, start: u64) -> Self {
        if let Self::Truncated { offset }
        | Self::Corrupt { offset, .. }
        | Self::InvalidInput { offset, .. } = &mut self
        {
            *offset = offset.saturating_add(start);
        }
        self
    }

    /// The kind of I/O error that this error converts to.
    #[cfg(feature = "std")]
    pub const fn io_kind(&self) -> std::io::ErrorKind {
        use std::io::ErrorKind;
        match self {
            Self::Truncated { .. } => ErrorKind::UnexpectedEof,
            Self::Corrupt { .. } | Self::CorruptBlock { .. } | Self::NeedsDictionary { .. } => {
                ErrorKind::InvalidData
            }
            Self::OutputLimit { .. } | Self::TooLarge { .. } => ErrorKind::FileTooLarge,
            Self::InvalidOption { .. } | Self::InvalidInput { .. } => ErrorKind::InvalidInput,
            Self::OutOfMemory { .. } => ErrorKind::OutOfMemory,
        }
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_kind(), error)
    }
}
