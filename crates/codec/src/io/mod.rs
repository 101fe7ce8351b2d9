//! [`Read`](std::io::Read) and [`Write`](std::io::Write) adapters for any one-pass method, in
//! either direction, with flate2's method names.

mod reader;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
