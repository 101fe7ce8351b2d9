//! The mixer's searched constants. Each is part of the format.
//!
//! They were found by coordinate descent on Calgary, on slices of Silesia, and on slices of two
//! binaries, a manual and a JSON file. A higher learning rate follows a block's changes sooner, and is
//! noisier where it is steady.

/// The inputs that each effort mixes: the first so many of each decision's list.
pub(super) const NORMAL: usize = 5;
pub(super) const BEST: usize = 8;

/// How one input of the mixer learns.
#[derive(Clone, Copy)]
pub(super) struct Input {
    /// The learning rate under `normal`, and under `best`, where more inputs share the error.
    rates: [i32; 2],
    /// For a counter's input, the percentage of its logit that its weights start at.
    pub(super) trust: i32,
}

impl Input {
    const fn context(normal_rate: i32, best_rate: i32) -> Self {
        Self { rates: [normal_rate, best_rate], trust: 0 }
    }

    const fn trusted(self, percent: i32) -> Self {
        Self { trust: percent, ..self }
    }

    /// The learning rate when `inputs` are mixed.
    pub(super) const fn rate(self, inputs: usize) -> i32 {
        self.rates[(inputs == BEST) as usize]
    }
}

/// The inputs for whether the last byte repeats, named for what selects their weight.
pub(super) mod repeat {
    use super::Input;

    pub(in crate::mix) const BYTE: Input = Input::context(16, 8);
    pub(in crate::mix) const FREQUENCY: Input = Input::context(12, 8);
    pub(in crate::mix) const RANK: Input = Input::context(6, 4);
    pub(in crate::mix) const HISTORY: Input = Input::context(4, 4).trusted(16);
    pub(in crate::mix) const BIAS: Input = Input::context(12, 3);
    pub(in crate::mix) const COUNTER: Input = Input::context(2, 2).trusted(20);
    pub(in crate::mix) const OVERALL: Input = Input::context(1, 1).trusted(16);
    pub(in crate::mix) const BYTE_PAIR: Input = Input::context(3, 3);
}

/// The same for a branch of the tree.
pub(super) mod branch {
    use super::Input;

    pub(in crate::mix) const BYTE_AND_NODE: Input = Input::context(12, 12);
    pub(in crate::mix) const NEXT: Input = Input::context(2, 2).trusted(24);
    pub(in crate::mix) const RECENCY: Input = Input::context(12, 4).trusted(12);
    pub(in crate::mix) const COUNTER: Input = Input::context(1, 1).trusted(28);
    pub(in crate::mix) const NEXT_BUT_ONE: Input = Input::context(1, 1).trusted(24);
    pub(in crate::mix) const NODE: Input = Input::context(8, 8);
    pub(in crate::mix) const HISTORY: Input = Input::context(2, 2).trusted(8);
    pub(in crate::mix) const RUN: Input = Input::context(3, 3);
}
