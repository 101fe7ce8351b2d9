//! What can go wrong with a frame.

use alloc::string::String;

use crate::{Foreign, SpecError};

/// A result whose error is, by default, the container's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a frame could not be written or read. Offsets count from the start of the coded input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The container is truncated, corrupt or over a limit, or a method refused the input.
    #[error(transparent)]
    Codec(#[from] codec::Error),
    /// A block's coded bytes do not decode.
    #[error("damaged block at byte {offset}: {cause}")]
    DamagedBlock {
        /// Where the block's coded bytes start.
        offset: u64,
        /// What its method found, with offsets within that method's own input.
        cause: codec::Error,
    },
    /// The input does not start with a frame.
    #[error("not a .pw file: no magic number (a bare stream needs its method named)")]
    NotAFrame,
    /// The input is another program's file.
    #[error("not a .pw file: this is {} data, which `{}` restores", .0.name(), .0.command())]
    Foreign(Foreign),
    /// Something other than a frame follows the last frame.
    #[error("unexpected data after the last frame, at byte {offset}")]
    TrailingData {
        /// Where it starts.
        offset: u64,
    },
    /// The frame is in a format that this version does not know.
    #[error("format version {0} is unknown: the file is damaged, or needs a newer decoder")]
    UnknownVersion(u8),
    /// The pipeline is invalid, or names a method or option that this build lacks.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// Decoding a block would take more memory than allowed.
    #[error("a block needs about {needed} bytes of memory, over the limit of {limit}")]
    MemoryLimit {
        /// The estimate for the block.
        needed: u64,
        /// The caller's limit.
        limit: u64,
    },
    /// A range starts after the data's end.
    #[error("the range starts at byte {start}, but the data has only {len}")]
    RangeBeyondEnd {
        /// Where the range starts.
        start: u64,
        /// The length of the data.
        len: u64,
    },
    /// A saved index is damaged, or is that of another file.
    #[error("the index is damaged, or does not belong to this file")]
    WrongIndex,
    /// The frame was written with a dictionary, and the decoder has none, or another.
    #[error("the frame needs the dictionary {needed:07x}, {}", instead(*given))]
    WrongDictionary {
        /// The [identity](crate::Dictionary::id) that the frame names.
        needed: u32,
        /// That of the decoder's dictionary.
        given: Option<u32>,
    },
    /// The [file for a window](crate::DecodeOptions::with_window_file) could not be made, written or read.
    #[error("the temporary file for the window failed: {0}")]
    WindowFile(String),
    /// A method panicked on another thread.
    #[error(transparent)]
    WorkerStopped(#[from] codec::pool::WorkerStopped),
}

fn instead(given: Option<u32>) -> String {
    given.map_or("and none was given".into(), |id| alloc::format!("and {id:07x} was given"))
}

static_assertions::assert_impl_all!(Error: Send, Sync, core::error::Error);

impl Error {
    pub(crate) const fn corrupt(offset: u64, reason: &'static str) -> Self {
        Self::Codec(codec::Error::Corrupt { offset, reason })
    }

    pub(crate) const fn truncated(offset: u64) -> Self {
        Self::Codec(codec::Error::Truncated { offset })
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match &error {
            Error::Codec(error) => error.io_kind(),
            Error::UnknownVersion(_) | Error::Spec(_) => ErrorKind::Unsupported,
            Error::MemoryLimit { .. } => ErrorKind::OutOfMemory,
            Error::RangeBeyondEnd { .. } => ErrorKind::InvalidInput,
            Error::WindowFile(_) | Error::WorkerStopped(_) => ErrorKind::Other,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
