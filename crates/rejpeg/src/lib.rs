#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod file;
mod method;
mod model;
mod progressive;
mod record;
mod scan;
mod sequential;
mod series;
mod steps;
mod stripe;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
#[doc(hidden)]
pub use file::Outline;
pub use method::{Effort, Rejpeg};
#[doc(hidden)]
pub use series::Series;
pub use steps::{BlockSteps, Step};

codec::one_liners!(Rejpeg);
