//! The models' learning rates, in the order of their contexts. Each is part of the format.
//!
//! They were found by coordinate descent, on seven tables, two logs and an XML file. A higher
//! rate learns a sparse context sooner, and is noisier in a busy one.

use mixing::additive::Rate;

pub(super) mod columns {
    use super::Rate;

    pub(in crate::models) const FLAGS: [u16; 4] = [983, 578, 200, 300];
    pub(in crate::models) const NUMBERS: [Rate; 6] = [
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

    pub(in crate::models) const WAYS: [Rate; 4] = [
        Rate::new(3400, 170, 15),
        Rate::new(3400, 100, 15),
        Rate::new(2000, 100, 15),
        Rate::new(2000, 100, 15),
    ];
    pub(in crate::models) const FLAGS: [u16; 3] = [3341, 2312, 800];
    pub(in crate::models) const NUMBERS: [Rate; 4] = [
        Rate::new(870, 50, 15),
        Rate::new(870, 50, 15),
        Rate::new(505, 85, 15),
        Rate::new(870, 50, 15),
    ];
}
