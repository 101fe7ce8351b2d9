//! The zlib format (RFC 1950), as in PNG, PDF and git: two bytes, DEFLATE, and an Adler-32.

use crate::settings::{self, Settings};
use crate::wrapper::Wrapper;
use crate::{Error, Output, Result, Window};

/// The low four bits of the first byte name the method, and the high four the window, from 256 bytes.
const METHOD: u8 = 8;
const LEAST_WINDOW_BITS: u8 = 8;
const HAS_DICTIONARY: u8 = 1 << 5;
/// The two bytes, as a big-endian number, are a multiple of this.
const CHECK: u16 = 31;

codec::one_liners!(Zlib);

/// The zlib format.
///
/// ```
/// use deflate::{Codec, zlib::Zlib};
///
/// let stream = b"\x78\x9c\x4b\x4c\x4a\x06\x00\x02\x4d\x01\x27";
/// assert_eq!(Zlib::default().decompress(stream, 100)?, b"abc");
/// assert_eq!(Zlib::default().compress(b"abc")?, stream);
/// # Ok::<(), deflate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Zlib(Settings);

settings::impl_codec!(Zlib, Wrapper::Zlib);

impl Zlib {
    /// Lets copies reach into `dictionary`, as if it came before the data. The stream names it by its Adler-32, so
    /// a decoder that has none, or another, fails with [`Error::NeedsDictionary`].
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &[u8]) -> Self {
        self.0.set_dictionary(dictionary);
        self
    }

    /// Neither computes nor compares the Adler-32 when it decodes. That is faster where another checksum covers the data,
    /// as in PNG, and it opens streams whose writer got the checksum wrong. Its four bytes must still be there.
    #[must_use]
    pub fn ignoring_checksum(mut self) -> Self {
        self.0.ignores_checksum = true;
        self
    }

    /// Decodes a stream that [has no header](has_header) as raw DEFLATE. HTTP's `deflate` encoding needs this, because
    /// servers send both.
    #[must_use]
    pub fn or_raw(mut self) -> Self {
        self.0.accepts_raw = true;
        self
    }
}

/// Whether `stream` starts with a zlib header, which takes two bytes.
///
/// This tells zlib from raw DEFLATE. A raw stream could only start in the same way with a stored block whose padding is not
/// zero, and no usual encoder writes that.
pub fn has_header(stream: &[u8]) -> bool {
    stream.first_chunk().is_some_and(|&header @ [method, _]| {
        method & 0xF == METHOD
            && window_bits(method) <= Window::default().bits()
            && u16::from_be_bytes(header).is_multiple_of(CHECK)
    })
}

fn window_bits(method: u8) -> u8 {
    LEAST_WINDOW_BITS + (method >> 4)
}

pub(crate) fn write_header(settings: &Settings, output: &mut Output<'_>) -> Result<()> {
    let Settings { level, window, dictionary, .. } = settings;
    let dictionary = dictionary.as_ref();
    // The top two bits hint at the effort, as zlib sets them.
    let effort =
        [2, 6, 7].into_iter().filter(|&threshold| level.number() >= threshold).count() as u8;
    let flags = effort << 6 | dictionary.map_or(0, |_| HAS_DICTIONARY);
    let method = (window.bits() - LEAST_WINDOW_BITS) << 4 | METHOD;
    let header = u16::from_be_bytes([method, flags]).next_multiple_of(CHECK);
    output.extend(&header.to_be_bytes())?;
    dictionary.map_or(Ok(()), |dictionary| output.extend(&dictionary.id.to_be_bytes()))
}

/// The header's length, and whether the stream uses the dictionary.
pub(crate) fn read_header(input: &[u8], settings: &Settings) -> Result<(usize, bool)> {
    let truncated = Error::truncated(input.len());
    let (&header @ [method, flags], rest) = input.split_first_chunk().ok_or(truncated)?;
    if !has_header(input) {
        return Err(Error::corrupt(0, "not a zlib stream"));
    } else if window_bits(method) > settings.window.bits() {
        return Err(Error::corrupt(0, "the stream's window is larger than the decoder allows"));
    } else if flags & HAS_DICTIONARY == 0 {
        return Ok((header.len(), false));
    }
    let id = *rest.first_chunk().ok_or(truncated)?;
    match &settings.dictionary {
        Some(dictionary) if dictionary.id == u32::from_be_bytes(id) => {
            Ok((header.len() + id.len(), true))
        }
        _ => Err(Error::NeedsDictionary { id: u32::from_be_bytes(id) }),
    }
}
