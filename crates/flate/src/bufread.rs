//! Coding what a [`BufRead`] holds. A decoder consumes no byte beyond its stream, so what follows can still be read.

use std::io::{self, BufRead, Read, Write};

use crate::adapters::{Source, methods};
use crate::gzip::{MemberDecoder, MemberEncoder};
use crate::{Compress, Compression, Decompress, GzBuilder, GzHeader};

methods::readers!(R, BufRead, inner, std::convert::identity, std::mem::replace);

impl<R> DeflateDecoder<R> {
    /// Starts on a new stream from the same reader.
    pub fn reset_data(&mut self) {
        self.0.coder.reset(false);
    }
}
