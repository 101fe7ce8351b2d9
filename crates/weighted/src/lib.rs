#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod analysis;
mod fixed_point;
mod frozen;
mod live;
mod method;
pub mod mix;
mod prefix;
mod scheme;
mod selection;
mod symbols;
mod table;
mod tally;
mod text;
mod weight;

pub use analysis::Row;
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use method::{Family, HalfLife, Options, Weighted};
pub use scheme::{BackEnd, Direction, Scheme, Strategy};
pub use selection::{Rule, Selection};
pub use weight::{Growth, LOG_ONE, WeightFunction};

codec::one_liners!(Weighted);
