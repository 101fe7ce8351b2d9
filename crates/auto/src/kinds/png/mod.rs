//! A PNG file is three wrappers deep: its chunks hold a DEFLATE stream, which holds filtered rows, which hold the pixels.

pub(super) mod chunks;
mod interlace;
pub(super) mod rows;
