//! Coding from slice to slice, by zlib's rules.

mod compress;
mod decompress;
mod destination;
mod error;
mod held;

pub use compress::{Compress, FlushCompress};
pub use decompress::{Decompress, FlushDecompress};
pub use error::{CompressError, DecompressError};
pub(crate) use held::Held;

use deflate::Window;

/// How a call of [`Compress`] or [`Decompress`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It got on, and needs more input or more room to go further.
    Ok,
    /// It could not get on, or a decoder could not finish as it was told to. That is no fault: call again with more input
    /// or more room.
    BufError,
    /// The stream has ended, and all its output has been given.
    StreamEnd,
}

/// What surrounds a DEFLATE stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Raw,
    Zlib,
    Gzip,
}

impl Format {
    fn from_flag(zlib_header: bool) -> Self {
        if zlib_header { Self::Zlib } else { Self::Raw }
    }
}

#[track_caller]
fn window(bits: u8) -> Window {
    let Ok(window) = Window::from_bits(bits) else { panic!("window_bits must be within 9 ..= 15") };
    window
}

fn adler(bytes: &[u8]) -> u32 {
    simd_adler32::adler32(&bytes)
}
