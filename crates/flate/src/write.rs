//! Coding into a [`Write`].
//!
//! A writer ends its stream when it is dropped, and cannot report an error then. Call `finish` to see one. Once its stream
//! has ended, a write takes no bytes.

use std::io::{self, Read, Write};

use deflate::Streams;

use crate::adapters::{Demand, Sink};
use crate::gzip::{MemberDecoder, MemberEncoder};
use crate::{Compress, Compression, Decompress, GzBuilder, GzHeader};

macro_rules! writer {
    ($(#[$doc:meta])* $name:ident($coder:ty)) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<W: Write>(pub(crate) Sink<W, $coder>);

        impl<W: Write> $name<W> {
            /// The inner writer.
            pub fn get_ref(&self) -> &W {
                self.0.inner()
            }

            /// The inner writer. Writing to it puts bytes into the output.
            pub fn get_mut(&mut self) -> &mut W {
                self.0.inner_mut()
            }

            /// Ends the stream, and writes all its output.
            ///
            /// # Errors
            /// Those of the inner writer, after which the call may be repeated. A decoder also fails if its stream is
            /// corrupt or incomplete.
            pub fn try_finish(&mut self) -> io::Result<()> {
                self.0.finish()
            }

            /// Ends the stream, and gives back the inner writer.
            ///
            /// # Errors
            /// As for [`try_finish`](Self::try_finish).
            pub fn finish(mut self) -> io::Result<W> {
                self.try_finish().map(|()| self.0.into_inner())
            }
        }

        impl<W: Write> Write for $name<W> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.write(bytes)
            }

            fn flush(&mut self) -> io::Result<()> {
                self.0.flush()
            }
        }

        /// Reads go straight to the inner stream.
        impl<W: Read + Write> Read for $name<W> {
            fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
                self.get_mut().read(into)
            }
        }
    };
}

/// The methods that the gzip writers lack.
macro_rules! reset_and_totals {
    ($name:ident, $demand:ident $(, $zlib_header:literal)?) => {
        impl<W: Write> $name<W> {
            /// Writes all the output, starts a new stream into `writer`, and gives back the old writer. An encoder ends its
            /// stream first. A decoder's may be incomplete.
            ///
            /// # Errors
            /// Those of the inner writer, and a corrupt stream. Nothing is replaced then.
            pub fn reset(&mut self, writer: W) -> io::Result<W> {
                self.0.meet(Demand::$demand)?;
                self.0.coder.reset($($zlib_header)?);
                Ok(std::mem::replace(self.get_mut(), writer))
            }

            /// The number of bytes that have been written to this.
            pub fn total_in(&self) -> u64 {
                self.0.coder.total_in()
            }

            /// The number of bytes that the coder has made. The last of them may not have reached the inner writer yet.
            pub fn total_out(&self) -> u64 {
                self.0.coder.held.total_made()
            }
        }
    };
}

macro_rules! flush_finish {
    ($name:ident) => {
        impl<W: Write> $name<W> {
            /// Flushes, and gives back the inner writer with the stream left open, so that more blocks can follow.
            ///
            /// # Errors
            /// Those of the inner writer.
            pub fn flush_finish(mut self) -> io::Result<W> {
                self.flush().map(|()| self.0.into_inner())
            }
        }
    };
}

writer! {
    /// Takes plain bytes, and writes raw DEFLATE.
    DeflateEncoder(Compress)
}
writer! {
    /// Takes one raw DEFLATE stream, and writes its plain bytes.
    DeflateDecoder(Decompress)
}
writer! {
    /// Takes plain bytes, and writes a zlib stream.
    ZlibEncoder(Compress)
}
writer! {
    /// Takes one zlib stream, and writes its plain bytes.
    ZlibDecoder(Decompress)
}
writer! {
    /// Takes plain bytes, and writes a gzip member.
    GzEncoder(MemberEncoder)
}
writer! {
    /// Takes one gzip member, and writes its plain bytes. A file may have more: see [`MultiGzDecoder`].
    GzDecoder(MemberDecoder)
}
writer! {
    /// Takes any number of gzip members, and writes their plain bytes. Anything else after them is an error.
    MultiGzDecoder(MemberDecoder)
}

reset_and_totals!(DeflateEncoder, End);
reset_and_totals!(DeflateDecoder, Flush, false);
reset_and_totals!(ZlibEncoder, End);
reset_and_totals!(ZlibDecoder, Flush, true);
flush_finish!(DeflateEncoder);
flush_finish!(ZlibEncoder);

impl<W: Write> DeflateEncoder<W> {
    /// Compresses into `writer`.
    pub fn new(writer: W, level: Compression) -> Self {
        Self(Sink::new(writer, Compress::new(level, false)))
    }
}

impl<W: Write> DeflateDecoder<W> {
    /// Decompresses into `writer`.
    pub fn new(writer: W) -> Self {
        Self(Sink::new(writer, Decompress::new(false)))
    }
}

impl<W: Write> ZlibEncoder<W> {
    /// Compresses into `writer`.
    pub fn new(writer: W, level: Compression) -> Self {
        Self::new_with_compress(writer, Compress::new(level, true))
    }

    /// Compresses into `writer` with an encoder of any format and settings.
    pub fn new_with_compress(writer: W, compression: Compress) -> Self {
        Self(Sink::new(writer, compression))
    }
}

impl<W: Write> ZlibDecoder<W> {
    /// Decompresses into `writer`.
    pub fn new(writer: W) -> Self {
        Self::new_with_decompress(writer, Decompress::new(true))
    }

    /// Decompresses into `writer` with a decoder of any format and settings.
    pub fn new_with_decompress(writer: W, decompression: Decompress) -> Self {
        Self(Sink::new(writer, decompression))
    }
}

impl<W: Write> GzEncoder<W> {
    /// Compresses into `writer`, under a header with no name and no time. For another, see [`GzBuilder`].
    pub fn new(writer: W, level: Compression) -> Self {
        GzBuilder::new().write(writer, level)
    }
}

impl<W: Write> GzDecoder<W> {
    /// Decompresses into `writer`.
    pub fn new(writer: W) -> Self {
        Self(Sink::new(writer, MemberDecoder::for_writing(Streams::First)))
    }

    /// The member's header, once it has been written to this.
    pub fn header(&self) -> Option<&GzHeader> {
        self.0.coder.header()
    }
}

impl<W: Write> MultiGzDecoder<W> {
    /// Decompresses into `writer`.
    pub fn new(writer: W) -> Self {
        Self(Sink::new(writer, MemberDecoder::for_writing(Streams::All)))
    }

    /// The header of the current member, once it has been written to this.
    pub fn header(&self) -> Option<&GzHeader> {
        self.0.coder.header()
    }
}
