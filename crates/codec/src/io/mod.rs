//! [`Read`](std::io::Read) and [`Write`](std::io::Write) adapters for any one-pass method, in
//! either direction, with flate2's method names.

mod auto_finish;
mod reader;
#[cfg(feature = "tokio")]
pub mod tokio;
mod writer;

pub use auto_finish::{AutoFinish, Finish};
pub use reader::Reader;
pub use writer::Writer;
