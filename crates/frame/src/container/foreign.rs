//! Recognising other programs' files, so that an error can say what a file is.

/// A compressed format that is not ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Foreign {
    /// gzip.
    Gzip,
    /// Zstandard.
    Zstd,
    /// xz.
    Xz,
    /// bzip2.
    Bzip2,
    /// bzip3.
    Bzip3,
    /// The LZ4 frame format.
    Lz4,
    /// A ZIP archive.
    Zip,
    /// Unix `compress`, which the `compress` method reads as a bare stream.
    Compress,
}

impl Foreign {
    /// The bytes that [`detect`](Self::detect) needs to be sure.
    pub const MAGIC_LEN: usize = 6;

    /// The format whose magic number `start` begins with.
    pub const fn detect(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1F, 0x8B, ..] => Self::Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Zstd,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [b'B', b'Z', b'3', b'v', ..] => Self::Bzip3,
            [0x04, 0x22, 0x4D, 0x18, ..] => Self::Lz4,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0x1F, 0x9D, ..] => Self::Compress,
            _ => return None,
        })
    }

    /// The format's usual name.
    pub const fn name(self) -> &'static str {
        self.name_and_command().0
    }

    pub(crate) const fn command(self) -> &'static str {
        self.name_and_command().1
    }

    const fn name_and_command(self) -> (&'static str, &'static str) {
        match self {
            Self::Gzip => ("gzip", "gzip -d"),
            Self::Zstd => ("zstd", "zstd -d"),
            Self::Xz => ("xz", "xz -d"),
            Self::Bzip2 => ("bzip2", "bzip2 -d"),
            Self::Bzip3 => ("bzip3", "bzip3 -d"),
            Self::Lz4 => ("lz4", "lz4 -d"),
            Self::Zip => ("zip", "unzip"),
            Self::Compress => ("Unix compress (.Z)", "press -d"),
        }
    }
}
