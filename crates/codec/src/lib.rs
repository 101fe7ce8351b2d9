#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod alphabet;
mod block;
#[cfg(feature = "alloc")]
mod chain;
#[cfg(feature = "contract")]
pub mod contract;
pub mod cost;
pub mod cpu;
mod ending;
mod error;
mod flags;
pub mod hashing;
mod histogram;
#[cfg(feature = "std")]
pub mod io;
pub mod matching;
#[cfg(feature = "alloc")]
pub mod memory;
mod one_liners;
mod output;
pub mod parallel;
#[cfg(feature = "alloc")]
pub mod parts;
#[cfg(feature = "alloc")]
pub mod pool;
mod process;
mod resumable;
#[cfg(feature = "alloc")]
mod stream;
pub mod varint;
#[doc(hidden)]
pub mod vectors;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub use alloc::vec::Vec as __Vec;

pub use alphabet::Alphabet;
pub use block::Codec;
#[cfg(feature = "alloc")]
pub use chain::Chain;
pub use ending::{Ending, Salvage, Streams, Warning};
pub use error::{Error, Result};
pub use flags::pack_flags;
pub use histogram::{histogram, narrowed_histogram, proportional_counts, proportional_histogram};
pub use output::Output;
pub use process::{Process, Progress};
pub use resumable::{Input, OnePass, Resumable, Status, Step};
#[cfg(feature = "alloc")]
pub use stream::Stream;
