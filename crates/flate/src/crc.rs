//! gzip's CRC-32, alone and on the way through a reader or a writer.

use std::io::{self, BufRead, Read, Write};

/// The CRC-32 of some bytes, and their number.
#[derive(Debug, Default)]
pub struct Crc {
    hasher: crc32fast::Hasher,
    amount: u32,
}

impl Crc {
    /// That of no bytes.
    pub fn new() -> Self {
        Self::default()
    }

    /// The checksum of the bytes so far.
    pub fn sum(&self) -> u32 {
        self.hasher.clone().finalize()
    }

    /// The number of bytes so far, modulo 2³².
    pub fn amount(&self) -> u32 {
        self.amount
    }

    /// Adds `data`.
    pub fn update(&mut self, data: &[u8]) {
        self.hasher.update(data);
        self.amount = self.amount.wrapping_add(data.len() as u32);
    }

    /// Forgets the bytes so far.
    pub fn reset(&mut self) {
        *self = Self::new();
    }

    /// Adds the bytes that `additional_crc` has seen, as if they followed these.
    pub fn combine(&mut self, additional_crc: &Self) {
        self.hasher.combine(&additional_crc.hasher);
        self.amount = self.amount.wrapping_add(additional_crc.amount);
    }
}

macro_rules! checked_stream {
    ($(#[$doc:meta])* $name:ident<$inner:ident>) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<$inner> {
            inner: $inner,
            crc: Crc,
        }

        impl<$inner> $name<$inner> {
            /// Passes bytes through to `inner`.
            pub fn new(inner: $inner) -> Self {
                Self { inner, crc: Crc::new() }
            }

            /// The checksum of the bytes that have passed.
            pub fn crc(&self) -> &Crc {
                &self.crc
            }

            /// Gives back the inner stream.
            pub fn into_inner(self) -> $inner {
                self.inner
            }

            /// The inner stream.
            pub fn get_ref(&self) -> &$inner {
                &self.inner
            }

            /// The inner stream. The checksum misses what passes through it directly.
            pub fn get_mut(&mut self) -> &mut $inner {
                &mut self.inner
            }

            /// Starts the checksum again.
            pub fn reset(&mut self) {
                self.crc.reset();
            }
        }
    };
}

checked_stream! {
    /// A reader that keeps the [`Crc`] of what is read from it.
    CrcReader<R>
}

checked_stream! {
    /// A writer that keeps the [`Crc`] of what is written to it.
    CrcWriter<W>
}

impl<R: Read> Read for CrcReader<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.inner.read(into).inspect(|&len| self.crc.update(&into[..len]))
    }
}

impl<R: BufRead> BufRead for CrcReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.inner.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        // Bytes that may be consumed are in the buffer already, so asking for them again reads nothing.
        if amount > 0
            && let Ok(bytes) = self.inner.fill_buf()
        {
            self.crc.update(&bytes[..amount.min(bytes.len())]);
        }
        self.inner.consume(amount);
    }
}

impl<W: Write> Write for CrcWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes).inspect(|&len| self.crc.update(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
