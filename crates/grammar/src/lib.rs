#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod expand;
mod grammar;
pub mod repair;
pub mod sequitur;
mod stream;
mod terminals;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use grammar::{Grammar, MAX_LEN, Symbol};
