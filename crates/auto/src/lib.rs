#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod analysis;
mod budget;
mod coders;
mod decode;
mod detect;
mod encode;
mod method;
mod plan;

pub use analysis::{Analysis, Finding};
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use method::{Auto, Effort, MAX_LEN};

codec::one_liners!(Auto);
