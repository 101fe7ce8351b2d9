//! [`AsyncRead`](::tokio::io::AsyncRead) and [`AsyncWrite`](::tokio::io::AsyncWrite) adapters for any
//! [`Process`](crate::Process): a one-pass method's stream, or a frame's core.
//!
//! One step of a coder may take seconds, so every step runs on Tokio's threads for blocking work, and the runtime's own
//! only copy bytes. A read or a write that is cancelled loses nothing.

mod reader;
mod worker;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
