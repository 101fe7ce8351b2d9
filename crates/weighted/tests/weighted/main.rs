//! The paper's tables, and the integer coders against real arithmetic.

mod analysis;
mod mixing;
mod schemes;
mod symbols;

use std::num::{NonZeroU32, NonZeroU64};

use codec::contract::{self, property, samples};
use weighted::*;

const STRATEGIES: [Strategy; 3] = [Strategy::All, Strategy::Complete, Strategy::Subset];

fn k(k: u32) -> NonZeroU32 {
    NonZeroU32::new(k).unwrap()
}

fn skip(skip: u64) -> Rule {
    Rule::Constant(NonZeroU64::new(skip).unwrap())
}
