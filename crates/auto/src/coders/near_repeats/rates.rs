//! The models' learning rates, in the order of their contexts. Each is part of the format.
//!
//! They were found by coordinate descent, on two libraries of machine code.

use mixing::additive::Rate;

pub(super) const IS_MATCH: [u16; 5] = [197, 289, 100, 340, 300];
pub(super) const GOES_ON: [u16; 5] = [68, 100, 578, 300, 510];
pub(super) const SOURCES: [Rate; 3] =
    [Rate::new(1700, 51, 10), Rate::new(1000, 30, 10), Rate::new(1000, 30, 10)];
pub(super) const NUMBERS: [Rate; 2] = [Rate::new(4900, 20, 17), Rate::new(1000, 20, 6)];
pub(super) const LITERALS: [Rate; 6] = [
    Rate::new(1200, 100, 50),
    Rate::new(1200, 100, 50),
    Rate::new(404, 100, 85),
    Rate::new(696, 100, 29),
    Rate::new(696, 58, 29),
    Rate::new(404, 100, 50),
];
