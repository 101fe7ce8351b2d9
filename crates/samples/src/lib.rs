#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod detect;
mod floats;
mod layout;
mod least_squares;
mod neighbours;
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
pub use stream::Samples;

codec::one_liners!(Samples);
