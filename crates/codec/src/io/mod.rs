//! [`Read`](std::io::Read) and [`Write`](std::io::Write) adapters for any one-pass method, in
//! either direction, with flate2's method names.

mod auto_finish;
mod idling;
mod reader;
#[cfg(feature = "tokio")]
pub mod tokio;
mod writer;

pub use auto_finish::{AutoFinish, Finish};
pub use reader::Reader;
pub use writer::Writer;

/// The error for a write after the stream's end.
fn stream_has_ended() -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::InvalidInput, "the stream has ended")
}
