#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod byte_list;
mod pieces;
pub mod rotations;
mod suffix_array;

pub use byte_list::ByteList;
pub use codec::parallel::Threads;
pub use codec::{Error, Result};
pub use suffix_array::{MAX_LEN, suffix_array, suffix_array_of_integers};

/// What `bwt-mtf` builds its codecs from. It is not part of the public API.
#[doc(hidden)]
pub mod parts {
    pub use crate::byte_list::SplitList;
    pub use crate::suffix_array::{Marks, check_len, preceding_bytes};
}
