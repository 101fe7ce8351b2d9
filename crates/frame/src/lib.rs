#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
// The kinds of option and of codec serve all families, and a build may have only some of them.
#![cfg_attr(not(feature = "all-methods"), allow(dead_code, unused_imports, unused_macros))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod chain;
mod container;
mod error;
#[cfg(feature = "explain")]
pub mod explain;
#[cfg(feature = "std")]
mod io;
pub mod limits;
mod methods;
mod one_shot;
mod options;
mod pipeline;
mod presets;
mod spec;

pub use codec::parallel::Threads;
pub use codec::{Codec, Resumable};
pub use container::{FORMAT_VERSION, Foreign, MAGIC};
pub use error::{Error, Result};
#[cfg(feature = "std")]
pub use io::{Decoder, Encoder, FrameSummary, Loss, recover, summaries, summarize};
pub use methods::{Family, Method, families, methods};
pub use one_shot::{
    compress, compress_bound, compress_into, compress_with, decompress, decompress_into,
};
pub use options::{DecodeOptions, EncodeOptions};
pub use pipeline::Pipeline;
pub use presets::Level;
pub use spec::{Parameter, SpecError, Stage, parse_size};
