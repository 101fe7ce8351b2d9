//! The bit reader, which reads in units that are taken whole or not at all.

use bitio::{BitReader, Msb, SliceSource};

use crate::Result;

/// It gives zeros beyond the input, so a unit is checked for an overrun only at its end.
pub(super) type Reader<'a> = BitReader<Msb, SliceSource<'a>>;

/// Ends a unit, if it lay within the input.
#[inline(always)]
pub(super) fn settle(reader: &Reader<'_>, settled: &mut u64) -> Result<()> {
    if reader.overrun() > 0 {
        return Err(reader.truncated());
    }
    *settled = reader.position();
    Ok(())
}
