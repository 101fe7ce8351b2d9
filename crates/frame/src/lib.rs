#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod container;
pub mod cores;
mod dictionary;
mod error;
#[cfg(feature = "explain")]
pub mod explain;
mod far;
#[cfg(feature = "std")]
pub mod io;
pub mod limits;
mod messages;
mod one_shot;
mod options;

pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error as CodecError, Input, OnePass, Output, Process, Progress, Resumable,
    Status, Step, Stream, Streams, Warning,
};
pub use container::{FORMAT_VERSION, Foreign, MAGIC};
pub use dictionary::Dictionary;
pub use error::{Error, Result};
#[cfg(feature = "std")]
pub use io::{Decoder, Encoder, FrameSummary, Loss, SeekDecoder, recover, summaries, summarize};
pub use messages::Messages;
pub use methods::{
    Built, Family, Level, Memory, Method, MethodTable, Parameter, Pipeline, SpecError, Stage,
    families, methods, parse_size,
};
pub use one_shot::{
    compress, compress_bound, compress_into, compress_with, decompress, decompress_first,
    decompress_into, decompress_with, decompress_with_dictionary,
};
pub use options::{DecodeOptions, EncodeOptions};
