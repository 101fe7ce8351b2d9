//! The checksum of each wrapper, and the trailer that holds it.

use core::fmt;

use crate::wrapper::Wrapper;

#[derive(Clone)]
pub(crate) enum Checksum {
    None,
    Adler(simd_adler32::Adler32),
    /// With the length, modulo 2³².
    Crc(crc32fast::Hasher, u32),
}

impl Checksum {
    pub(crate) fn new(wrapper: &Wrapper) -> Self {
        match wrapper {
            Wrapper::None => Self::None,
            Wrapper::Zlib => Self::Adler(simd_adler32::Adler32::new()),
            Wrapper::Gzip { .. } => Self::Crc(crc32fast::Hasher::new(), 0),
        }
    }

    pub(crate) fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::None => {}
            Self::Adler(adler) => adler.write(bytes),
            Self::Crc(crc, len) => {
                crc.update(bytes);
                *len = len.wrapping_add(bytes.len() as u32);
            }
        }
    }

    pub(crate) fn value(&self) -> u32 {
        match self {
            Self::None => 0,
            Self::Adler(adler) => adler.finish(),
            Self::Crc(crc, _) => crc.clone().finalize(),
        }
    }

    /// The trailer's fields, each with what it means if a stream has another.
    pub(crate) fn trailer(&self) -> impl Iterator<Item = ([u8; 4], &'static str)> {
        const MISMATCH: &str = "the checksum does not match";

        let fields = match self {
            Self::None => [None, None],
            Self::Adler(_) => [Some((self.value().to_be_bytes(), MISMATCH)), None],
            Self::Crc(_, len) => [
                Some((self.value().to_le_bytes(), MISMATCH)),
                Some((len.to_le_bytes(), "the length does not match")),
            ],
        };
        fields.into_iter().flatten()
    }
}

impl fmt::Debug for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.value())
    }
}
