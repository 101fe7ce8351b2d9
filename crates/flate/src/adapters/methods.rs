//! The types that `read` and `bufread` share but for their input buffer.

/// Defines a reader over a [`Source`](super::Source). `$input` holds its inner reader, at the fields `$path`.
macro_rules! reader {
    ($(#[$doc:meta])* $name:ident($input:ty, $coder:ty), $bound:ident, $($path:ident).+) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<R>(pub(crate) Source<$input, $coder>);

        impl<R> $name<R> {
            /// The inner reader.
            pub fn get_ref(&self) -> &R {
                &self.0.$($path).+
            }

            /// The inner reader. Reading from it takes bytes out of the stream.
            pub fn get_mut(&mut self) -> &mut R {
                &mut self.0.$($path).+
            }

            /// Gives back the inner reader.
            pub fn into_inner(self) -> R {
                self.0.$($path).+
            }
        }

        impl<R: $bound> Read for $name<R> {
            fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
                self.0.read(into)
            }
        }

        /// Writes go straight to the inner stream.
        impl<R: $bound + Write> Write for $name<R> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.get_mut().write(bytes)
            }

            fn flush(&mut self) -> io::Result<()> {
                self.get_mut().flush()
            }
        }
    };
}

/// Defines the seven readers of a module. `$wrap` makes an `$input` of a reader, and `$replace` changes the reader in one.
macro_rules! readers {
    ($input:ty, $bound:ident, $($path:ident).+, $wrap:path, $replace:path) => {
        $crate::adapters::methods::reader! {
            /// Reads plain bytes, and yields raw DEFLATE.
            DeflateEncoder($input, Compress), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads one raw DEFLATE stream, and yields its plain bytes.
            DeflateDecoder($input, Decompress), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads plain bytes, and yields a zlib stream.
            ZlibEncoder($input, Compress), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads one zlib stream, and yields its plain bytes.
            ZlibDecoder($input, Decompress), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads plain bytes, and yields a gzip member.
            GzEncoder($input, MemberEncoder), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads one gzip member, and yields its plain bytes. A file may have more: see [`MultiGzDecoder`].
            GzDecoder($input, MemberDecoder), $bound, $($path).+
        }
        $crate::adapters::methods::reader! {
            /// Reads gzip members until the input ends, and yields their plain bytes. Anything else after them is an error.
            MultiGzDecoder($input, MemberDecoder), $bound, $($path).+
        }

        impl<R: $bound> DeflateEncoder<R> {
            /// Compresses what `reader` holds.
            pub fn new(reader: R, level: Compression) -> Self {
                Self(Source { inner: $wrap(reader), coder: Compress::new(level, false) })
            }
        }

        impl<R: $bound> DeflateDecoder<R> {
            /// Decompresses what `reader` holds.
            pub fn new(reader: R) -> Self {
                Self(Source { inner: $wrap(reader), coder: Decompress::new(false) })
            }
        }

        impl<R: $bound> ZlibEncoder<R> {
            /// Compresses what `reader` holds.
            pub fn new(reader: R, level: Compression) -> Self {
                Self::new_with_compress(reader, Compress::new(level, true))
            }

            /// Compresses what `reader` holds with an encoder of any format and settings.
            pub fn new_with_compress(reader: R, compression: Compress) -> Self {
                Self(Source { inner: $wrap(reader), coder: compression })
            }
        }

        impl<R: $bound> ZlibDecoder<R> {
            /// Decompresses what `reader` holds.
            pub fn new(reader: R) -> Self {
                Self::new_with_decompress(reader, Decompress::new(true))
            }

            /// Decompresses what `reader` holds with a decoder of any format and settings.
            pub fn new_with_decompress(reader: R, decompression: Decompress) -> Self {
                Self(Source { inner: $wrap(reader), coder: decompression })
            }
        }

        impl<R: $bound> GzEncoder<R> {
            /// Compresses what `reader` holds, under a header with no name and no time. For another, see [`GzBuilder`].
            pub fn new(reader: R, level: Compression) -> Self {
                Self(Source { inner: $wrap(reader), coder: GzBuilder::new().into_encoder(level) })
            }
        }

        $crate::adapters::methods::readers!(@gzip GzDecoder, First, $bound, $wrap);
        $crate::adapters::methods::readers!(@gzip MultiGzDecoder, All, $bound, $wrap);

        impl<R> GzDecoder<R> {
            /// Starts on a new member from `reader`, and gives back the old reader.
            pub fn reset(&mut self, reader: R) -> R {
                self.0.coder.reset();
                $replace(&mut self.0.inner, reader)
            }
        }

        $crate::adapters::methods::readers!(@plain DeflateEncoder, $replace);
        $crate::adapters::methods::readers!(@plain DeflateDecoder, $replace, false);
        $crate::adapters::methods::readers!(@plain ZlibEncoder, $replace);
        $crate::adapters::methods::readers!(@plain ZlibDecoder, $replace, true);
    };
    (@gzip $name:ident, $streams:ident, $bound:ident, $wrap:path) => {
        impl<R: $bound> $name<R> {
            /// Decompresses what `reader` holds. It reads the first header at once, and keeps any error for the first read.
            pub fn new(reader: R) -> Self {
                let mut inner = $wrap(reader);
                let mut coder = MemberDecoder::for_reading(deflate::Streams::$streams);
                coder.read_header(&mut inner);
                Self(Source { inner, coder })
            }
        }

        impl<R> $name<R> {
            /// The header of the current member, once it has been read.
            pub fn header(&self) -> Option<&GzHeader> {
                self.0.coder.header()
            }
        }
    };
    (@plain $name:ident, $replace:path $(, $zlib_header:literal)?) => {
        impl<R> $name<R> {
            /// Starts on a new stream from `reader`, and gives back the old reader.
            pub fn reset(&mut self, reader: R) -> R {
                self.0.coder.reset($($zlib_header)?);
                $replace(&mut self.0.inner, reader)
            }

            /// The number of bytes that the coder has taken.
            pub fn total_in(&self) -> u64 {
                self.0.coder.total_in()
            }

            /// The number of bytes that have been read from this.
            pub fn total_out(&self) -> u64 {
                self.0.coder.total_out()
            }
        }
    };
}

pub(crate) use {reader, readers};
