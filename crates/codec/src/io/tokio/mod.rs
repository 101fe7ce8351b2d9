//! [`AsyncRead`](::tokio::io::AsyncRead) and [`AsyncWrite`](::tokio::io::AsyncWrite) adapters for any
//! [`Process`](crate::Process): a one-pass method's stream, or a frame's core.
//!
//! A step that the coder [calls quick](crate::Process::is_quick), such as a short flushed message, runs in place. Any other may
//! take seconds, so it runs on another thread. That thread is not the runtime's, so dropping the runtime does not wait for it.
//! A read or a write that is cancelled loses nothing.

mod reader;
mod threads;
mod worker;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
