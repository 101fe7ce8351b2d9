#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod adapters;
pub mod bufread;
mod compression;
mod crc;
mod gzip;
mod memory;
pub mod read;
pub mod write;

pub use compression::Compression;
pub use crc::{Crc, CrcReader, CrcWriter};
pub use gzip::{GzBuilder, GzHeader};
pub use memory::{
    Compress, CompressError, Decompress, DecompressError, FlushCompress, FlushDecompress, Status,
};
