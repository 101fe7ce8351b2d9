//! What follows a stream, and what is in doubt about one that decoded.

use crate::{Error, Result};

/// How a method's streams end, and so what may follow one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// A stream shows where it ends. Zeros may follow it, and anything else is another stream.
    Marked,
    /// A stream shows where it ends, and its format lets any bytes follow.
    Padded,
    /// A stream runs to the end of the input, and two in a row are one that holds both texts.
    Appendable,
    /// A stream shows where it ends, and several in a row are read as one. Zeros may follow them.
    Joined,
    /// A stream runs to the end of the input, and nothing may follow it.
    #[default]
    Unmarked,
    /// A stream runs to the end of the input, or to an end mark. What follows the mark is left over from other data, as
    /// in a disk's cluster, and is never another stream.
    Slack,
}

impl Ending {
    /// Checks what is left of `input` after a stream of `len` bytes.
    ///
    /// # Errors
    /// [`Error::Corrupt`] if that is data which would go unnoticed.
    pub fn check_rest(self, input: &[u8], len: usize) -> Result<()> {
        if matches!(self, Self::Padded | Self::Slack)
            || input.iter().skip(len).all(|&byte| byte == 0)
        {
            return Ok(());
        }
        Err(Error::corrupt(len, "data follows the stream"))
    }
}

/// Which streams a decoder reads, in a format whose files may hold several in a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Streams {
    /// All of them, as the format's usual programs do. The decoder finishes once it sees what follows the last.
    #[default]
    All,
    /// The first. The decoder finishes at its last byte, and waits for no more.
    First,
}

impl Streams {
    /// How the input of such a decoder ends.
    pub const fn ending(self) -> Ending {
        match self {
            Self::All => Ending::Joined,
            Self::First => Ending::Marked,
        }
    }
}

/// What a recovery finds next in a damaged input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Salvage<'a> {
    /// Plain bytes.
    Data(&'a [u8]),
    /// Why something is missing or in doubt at this point.
    Fault(Error),
}

/// A flaw in a stream that the format's usual readers accept, although it may hide damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// The input stops between two codes, with no whole end mark.
    #[error("the stream has no end mark, so it may have been cut short")]
    MissingEnd,
    /// Bytes that make no whole code follow the last one.
    #[error("bytes follow the last code, so the stream may have been cut short")]
    StrayBytes,
    /// A 9-bit `.Z` stream has a code that some versions of ncompress wrote in place of another.
    #[error("the data may be damaged: ncompress -b9 wrote such streams with overflowed codes")]
    OverflowedCode,
    /// An LZNT1 chunk is short although another follows, and was filled up with zeros.
    #[error(
        "a short chunk was filled with zeros, as Windows does; if streams were joined, use lznt1:reading=joined"
    )]
    FilledChunk,
    /// An LZNT1 chunk is short although another follows, and was not filled up.
    #[error(
        "read as joined streams; Windows would fill a short chunk with zeros, and stop at an end mark"
    )]
    JoinedChunks,
    /// Other bytes than zeros follow an LZNT1 end mark, and were ignored.
    #[error(
        "ignored what follows the end mark, as Windows does; if streams were joined, use lznt1:reading=joined"
    )]
    IgnoredSlack,
}

/// Inside an `impl Codec` that has its own [`decode_first`](crate::Codec::decode_first), defines
/// `decode` and `ending` for streams that are [`Marked`](Ending::Marked), or as given.
#[macro_export]
macro_rules! marks_its_end {
    () => {
        $crate::marks_its_end!(Marked);
    };
    ($ending:ident) => {
        fn decode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
            let len = self.decode_first(input, output)?;
            self.ending().check_rest(input, len)
        }

        fn ending(&self) -> $crate::Ending {
            $crate::Ending::$ending
        }
    };
}
