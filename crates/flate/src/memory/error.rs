//! The errors of coding from slice to slice.

use std::{error, fmt, io};

use deflate::Error;

/// Why [`Compress`](crate::Compress) failed: a call came out of order, or memory ran out.
#[derive(Clone, Debug)]
pub struct CompressError(pub(super) Error);

/// Why [`Decompress`](crate::Decompress) failed.
#[derive(Clone, Debug)]
pub struct DecompressError(pub(super) Error);

impl CompressError {
    /// The reason, in a few words.
    pub fn message(&self) -> Option<&str> {
        message(&self.0)
    }
}

impl DecompressError {
    /// The reason, in a few words, unless it is that a dictionary is needed.
    pub fn message(&self) -> Option<&str> {
        message(&self.0)
    }

    /// The Adler-32 of the dictionary that the stream needs, if that is the reason. Decoding can go on after
    /// [`set_dictionary`](crate::Decompress::set_dictionary).
    pub fn needs_dictionary(&self) -> Option<u32> {
        if let Error::NeedsDictionary { id } = self.0 { Some(id) } else { None }
    }
}

fn message(error: &Error) -> Option<&'static str> {
    match error {
        Error::Corrupt { reason, .. } => Some(reason),
        Error::InvalidOption { expected, .. } => Some(expected),
        Error::OutOfMemory { .. } => Some("out of memory"),
        _ => None,
    }
}

impl fmt::Display for CompressError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "deflate compression error: {}", self.0)
    }
}

impl fmt::Display for DecompressError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "deflate decompression error: {}", self.0)
    }
}

impl error::Error for CompressError {}

impl error::Error for DecompressError {}

impl From<CompressError> for io::Error {
    fn from(error: CompressError) -> Self {
        Self::other(error)
    }
}

impl From<DecompressError> for io::Error {
    fn from(error: DecompressError) -> Self {
        Self::other(error)
    }
}
