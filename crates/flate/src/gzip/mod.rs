//! gzip members around raw DEFLATE.
//!
//! `deflate` can code a whole member, but users of this interface see its three parts apart: the header is there before any
//! data is read, and a wrong checksum is reported only after all of it.

mod builder;
mod decoder;
mod encoder;
mod header;

pub use builder::GzBuilder;
pub(crate) use decoder::MemberDecoder;
pub(crate) use encoder::MemberEncoder;
pub use header::GzHeader;

use crate::Crc;

const TRAILER_LEN: usize = 8;

fn trailer(crc: &Crc) -> [u8; TRAILER_LEN] {
    (u64::from(crc.amount()) << u32::BITS | u64::from(crc.sum())).to_le_bytes()
}
