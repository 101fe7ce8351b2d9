//! Frames over `std::io`, with blocks coded in parallel; and [`Reader`] and [`Writer`], for the bare
//! stream of a one-pass method.

mod decoder;
mod encoder;
mod recover;
mod source;
mod summary;
mod survey;

pub use codec::io::{Reader, Writer};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use recover::{Loss, recover};
pub use summary::{FrameSummary, summaries, summarize};

/// Whether the inner reader or writer only asks to be called again later.
fn is_transient(error: &std::io::Error) -> bool {
    use std::io::ErrorKind::{Interrupted, TimedOut, WouldBlock};

    matches!(error.kind(), Interrupted | TimedOut | WouldBlock)
}

/// Whether the allocator refused a request of ours.
fn is_out_of_memory(error: &std::io::Error) -> bool {
    let ours = error.get_ref().and_then(|inner| inner.downcast_ref());
    matches!(ours, Some(crate::Error::Codec(codec::Error::OutOfMemory { .. })))
}

/// A copy of `error`, for a coder that must keep failing after its first failure.
fn repeat(error: &std::io::Error) -> std::io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<crate::Error>()) {
        Some(inner) => inner.clone().into(),
        None => std::io::Error::new(error.kind(), std::format!("{error}")),
    }
}

/// Appends bytes of `reader` to `buffer` until that has `len`, or the input ends. Memory is taken as
/// the bytes arrive, so a false `len` costs nothing. After an error, what was read is in `buffer`.
fn fill(
    reader: &mut impl std::io::Read,
    buffer: &mut alloc::vec::Vec<u8>,
    len: usize,
) -> std::io::Result<()> {
    use std::io::Read;

    /// What a false length can cost before any byte has arrived.
    const FIRST_STEP: usize = 64 << 10;
    while buffer.len() < len {
        let step = (len - buffer.len()).min(buffer.capacity().max(FIRST_STEP));
        codec::memory::reserve(buffer, step).map_err(crate::Error::from)?;
        if reader.take(step as u64).read_to_end(buffer)? < step {
            break;
        }
    }
    Ok(())
}
