//! On a processor with no vector kernel, the safe twins do all the work.

use super::decode::Slots;
use super::encode::Entry;
use super::{LANES, States};

pub(super) fn encode(
    _: &[Entry; 256],
    _: &mut States,
    _: &mut &[[u8; LANES]],
    _: &mut [u8],
    _: &mut usize,
) -> bool {
    true
}

pub(super) fn decode(
    _: &Slots,
    _: &mut States,
    _: &[u8],
    _: &mut usize,
    _: &mut &mut [[u8; LANES]],
) {
}
