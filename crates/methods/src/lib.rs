#![cfg_attr(feature = "all-methods", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "all-methods"), doc = "Compression methods by name.")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod cutting;
#[cfg(feature = "explain")]
pub mod explain;
mod levels;
pub mod limits;
mod pipeline;
#[cfg(feature = "auto")]
mod primed_auto;
mod spec;
mod table;

#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Status, Step,
    Stream, Warning,
};
pub use levels::Level;
pub use pipeline::Pipeline;
pub use spec::{Parameter, SpecError, Stage, parse_size};
pub use table::{Built, Family, Memory, Method, MethodTable, families, methods};
