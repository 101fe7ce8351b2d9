//! What the types of `read`, `bufread` and `write` have in common.
//!
//! A [`Coder`] is any of the formats in either direction. [`Source`] reads through one, and [`Sink`] writes through one.

mod buffered;
mod coder;
pub(crate) mod methods;
mod sink;
mod source;

pub(crate) use buffered::Buffered;
pub(crate) use coder::{Coder, Demand};
pub(crate) use sink::Sink;
pub(crate) use source::Source;
