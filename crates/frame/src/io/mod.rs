//! Frames over `std::io`, with blocks coded in parallel; and [`Reader`] and [`Writer`], for the bare
//! stream of a one-pass method.

mod decoder;
mod encoder;
mod index;
mod recover;
mod seek;
mod source;
mod summary;
mod survey;
mod unfinished;

use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::vec::Vec;

#[cfg(feature = "tokio")]
pub use codec::io::tokio;
pub use codec::io::{AutoFinish, Finish, Reader, Writer};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use recover::{Loss, recover, recover_from};
pub use seek::SeekDecoder;
pub use summary::{FrameSummary, summaries, summarize};
pub use unfinished::{close_unfinished, close_unfinished_with_dictionary};

use crate::container::{Item, Splitter};
use crate::{Error, Input};

/// A reader with a buffer for headers. Payloads pass it by.
fn buffered<R: Read>(inner: R) -> BufReader<R> {
    /// A page, which costs no more to read than one header.
    const CAPACITY: usize = 4096;

    BufReader::with_capacity(CAPACITY, inner)
}

/// A copy of `error` to be kept, unless the inner reader or writer only asks to be called again later.
fn lasting(error: &io::Error) -> Option<io::Error> {
    let is_transient = matches!(
        error.kind(),
        ErrorKind::Interrupted | ErrorKind::TimedOut | ErrorKind::WouldBlock
    );
    (!is_transient).then(|| repeat(error))
}

/// A copy of `error`, for a coder that must keep failing after its first failure.
fn repeat(error: &io::Error) -> io::Error {
    match (error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()), error.raw_os_error()) {
        (Some(inner), _) => inner.clone().into(),
        (None, Some(code)) => io::Error::from_raw_os_error(code),
        (None, None) => io::Error::new(error.kind(), std::format!("{error}")),
    }
}

/// Appends `count` bytes of `reader` to `buffer`, and says whether it had so many. After an error, what was read is in
/// `buffer`.
fn append(reader: &mut impl Read, buffer: &mut Vec<u8>, count: usize) -> io::Result<bool> {
    Ok(reader.take(count as u64).read_to_end(buffer)? == count)
}

/// Like [`BufRead::fill_buf`], but it goes on after an interruption.
fn fill<R: Read>(reader: &mut BufReader<R>) -> io::Result<&[u8]> {
    while let Err(error) = reader.fill_buf() {
        if error.kind() != ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(reader.buffer())
}

/// Reads the next item. The reader is asked only for bytes that the item needs.
fn next_item<R: Read>(splitter: &mut Splitter, reader: &mut BufReader<R>) -> io::Result<Item> {
    let mut kind = Input::Partial;
    loop {
        let mut input = reader.buffer();
        let item = splitter.next(&mut input, kind);
        reader.consume(reader.buffer().len() - input.len());
        if let Some(item) = item? {
            return Ok(item);
        } else if fill(reader)?.is_empty() {
            kind = Input::Last;
        }
    }
}
