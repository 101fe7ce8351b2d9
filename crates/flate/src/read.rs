//! Coding what a [`Read`] holds.
//!
//! These read ahead into a buffer of 32 KiB, which is lost with them. To go on after a stream, use [`bufread`](crate::bufread).

use std::io::{self, Read, Write};

use crate::adapters::{Buffered, Source, methods};
use crate::gzip::{MemberDecoder, MemberEncoder};
use crate::{Compress, Compression, Decompress, GzBuilder, GzHeader};

methods::readers!(Buffered<R>, Read, inner.inner, Buffered::new, Buffered::replace);

impl<R: Read> DeflateDecoder<R> {
    /// Like [`new`](Self::new), but reads ahead into `buffer`, as far as its length.
    pub fn new_with_buf(reader: R, buffer: Vec<u8>) -> Self {
        Self(Source { inner: Buffered::with_buffer(reader, buffer), coder: Decompress::new(false) })
    }
}

impl<R: Read> ZlibDecoder<R> {
    /// Like [`new`](Self::new), but reads ahead into `buffer`, as far as its length.
    pub fn new_with_buf(reader: R, buffer: Vec<u8>) -> Self {
        Self::new_with_decompress_and_buf(reader, buffer, Decompress::new(true))
    }

    /// Like [`new_with_decompress`](Self::new_with_decompress), but reads ahead into `buffer`, as far as its length.
    pub fn new_with_decompress_and_buf(
        reader: R,
        buffer: Vec<u8>,
        decompression: Decompress,
    ) -> Self {
        Self(Source { inner: Buffered::with_buffer(reader, buffer), coder: decompression })
    }
}
