#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod additive;
mod apm;
mod classic;
pub mod cm;
mod counter;
mod history;
pub mod logistic;
mod message;
mod mixer;
mod table;

pub use apm::Apm;
pub use classic::{Step, context, ctw};
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use counter::Counter;
pub use entropy_arith::binary::{BitCoder, BitEncoder};
pub use entropy_arith::{RangeDecoder, RangeEncoder};
pub use history::{History, HistoryMap};
pub use mixer::{Inputs, Mixer};
pub use table::{HistoryTable, Slot};
