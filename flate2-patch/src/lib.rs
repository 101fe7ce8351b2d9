#![doc = include_str!("../README.md")]

pub use flate::*;
