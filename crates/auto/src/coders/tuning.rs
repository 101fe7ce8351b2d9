//! The models' learning rates, in the order of their contexts. Each is part of the format.
//!
//! They were found by coordinate descent, on two libraries of machine code, seven tables, two logs and an XML file. A higher
//! rate learns a sparse context sooner, and is noisier in a busy one.

use mixing::additive::Rate;

pub(super) mod near_repeats {
    use super::Rate;

    pub(in crate::coders) const IS_MATCH: [u16; 5] = [197, 289, 100, 340, 300];
    pub(in crate::coders) const GOES_ON: [u16; 5] = [68, 100, 578, 300, 510];
    pub(in crate::coders) const SOURCES: [Rate; 3] =
        [Rate::new(1700, 51, 10), Rate::new(1000, 30, 10), Rate::new(1000, 30, 10)];
    pub(in crate::coders) const NUMBERS: [Rate; 2] =
        [Rate::new(4900, 20, 17), Rate::new(1000, 20, 6)];
    pub(in crate::coders) const LITERALS: [Rate; 6] = [
        Rate::new(1200, 100, 50),
        Rate::new(1200, 100, 50),
        Rate::new(404, 100, 85),
        Rate::new(696, 100, 29),
        Rate::new(696, 58, 29),
        Rate::new(404, 100, 50),
    ];
}

pub(super) mod columns {
    use super::Rate;

    pub(in crate::coders) const FLAGS: [u16; 4] = [983, 578, 200, 300];
    pub(in crate::coders) const NUMBERS: [Rate; 6] = [
        Rate::new(1700, 20, 15),
        Rate::new(336, 34, 15),
        Rate::new(1000, 4, 9),
        Rate::new(1000, 7, 9),
        Rate::new(1000, 34, 15),
        Rate::new(1000, 20, 15),
    ];
}

pub(super) mod numbers {
    use super::Rate;

    pub(in crate::coders) const WAYS: [Rate; 4] = [
        Rate::new(3400, 170, 15),
        Rate::new(3400, 100, 15),
        Rate::new(2000, 100, 15),
        Rate::new(2000, 100, 15),
    ];
    pub(in crate::coders) const FLAGS: [u16; 3] = [3341, 2312, 800];
    pub(in crate::coders) const NUMBERS: [Rate; 4] = [
        Rate::new(870, 50, 15),
        Rate::new(870, 50, 15),
        Rate::new(505, 85, 15),
        Rate::new(870, 50, 15),
    ];
}
