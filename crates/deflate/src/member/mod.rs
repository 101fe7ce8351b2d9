//! The parts of a gzip member that the shared encoder and decoder handle.

pub(crate) mod bgzf;
mod header;
mod tracking;

pub use header::Header;
pub(crate) use header::{HeaderReader, MAGIC};
pub(crate) use tracking::Members;
