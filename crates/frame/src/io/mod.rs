//! Frames over `std::io`, with blocks coded in parallel.

mod decoder;
mod encoder;
mod pool;
mod recover;
mod source;
mod summary;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use recover::{Loss, recover};
pub use summary::{FrameSummary, summarize};

/// A copy of `error`, for a coder that must keep failing after its first failure.
fn repeat(error: &std::io::Error) -> std::io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<crate::Error>()) {
        Some(inner) => inner.clone().into(),
        None => std::io::Error::new(error.kind(), std::format!("{error}")),
    }
}

/// Appends up to `count` bytes of `reader` to `buffer`, and returns their number. Memory is
/// taken as the bytes arrive, so a false `count` costs nothing.
fn read_up_to(
    reader: &mut impl std::io::Read,
    count: usize,
    buffer: &mut alloc::vec::Vec<u8>,
) -> std::io::Result<usize> {
    use std::io::Read;

    let mut total = 0;
    while total < count {
        let step = (count - total).min(buffer.capacity().max(1 << 16));
        codec::memory::reserve(buffer, step).map_err(crate::Error::from)?;
        let read = reader.take(step as u64).read_to_end(buffer)?;
        total += read;
        if read < step {
            break;
        }
    }
    Ok(total)
}
