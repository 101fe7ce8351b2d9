#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod analysis;
mod budget;
mod coders;
mod content;
mod cutter;
mod decode;
mod detect;
mod effort;
mod encode;
mod first_flags;
mod floats;
mod framing;
mod image;
mod kinds;
mod method;
mod plan;
mod rewrap;
mod second_thoughts;

pub use analysis::{Analysis, Finding};
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
#[doc(hidden)]
pub use cutter::{Cut, Cutter};
pub use effort::Effort;
pub use method::{Auto, MAX_LEN};

codec::one_liners!(Auto);
