#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod decipherability;
mod distribution;
mod empirical;
mod fraction;
mod kraft;

pub use codec::{Error, Result};
pub use decipherability::{Ambiguity, find_ambiguity, is_prefix_free};
pub use distribution::{Distribution, information};
pub use empirical::{Cost, Model, cost, empirical_entropy, try_cost, try_empirical_entropy};
pub use fraction::Fraction;
pub use kraft::{MAX_LENGTH, is_complete, kraft_sum, prefix_code};
