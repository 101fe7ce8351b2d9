#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod columns;
mod detect;
mod floats;
mod layout;
mod least_squares;
mod neighbours;
mod numbers;
mod padding;
mod part;
mod plane;
mod residuals;
mod scale;
mod stream;

pub use byte_filters::ByteOrder;
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use layout::{Layout, Sample};
pub use numbers::Number;
pub use stream::{Effort, Samples};

codec::one_liners!(Samples);
