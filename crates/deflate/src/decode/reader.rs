//! The bit reader of the careful loop.

use bitio::{BitReader, Lsb, SliceSource};

/// It gives zeros beyond the input, so an item is checked for an overrun only at its end.
pub(super) type Reader<'a> = BitReader<Lsb, SliceSource<'a>>;
