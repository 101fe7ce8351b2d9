//! How a container cooperates with a method that opens compressed data. This is not part of the public API.
//!
//! The contents of such data may be far longer than the data, and they decide the memory. A block's *extent* is the length of
//! ordinary data that would take as much, and is what a block size or a memory limit applies to.

use alloc::boxed::Box;
use core::fmt;

use codec::{Codec, Result};

use crate::Stage;

/// No block that a cutter ends early is shorter.
pub const MIN_CUT: usize = 4 << 10;

/// A longer block gains too little from a dictionary to be tried under it.
pub const MAX_PRIMED_LEN: usize = 128 << 10;

/// The next block.
pub struct Cut {
    /// Its length.
    pub len: usize,
    /// Whether it is worth coding, even if it looks like noise.
    pub has_contents: bool,
    /// An encoder that knows what it needs of the blocks before, unless the pipeline's own will do.
    pub codec: Option<Box<dyn Codec + Send>>,
}

/// Cuts one input into blocks, in order.
pub trait Cutter: Send {
    /// The block that `pending` starts with. Those are the next bytes of the input, as many as the block size if there are so many.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](codec::Error::OutOfMemory).
    fn cut(&mut self, pending: &[u8]) -> Result<Cut>;
}

/// The cutter of every other method.
pub(crate) struct Even;

impl Cutter for Even {
    fn cut(&mut self, pending: &[u8]) -> Result<Cut> {
        Ok(Cut { len: pending.len(), has_contents: false, codec: None })
    }
}

/// What the table records about such a method.
#[derive(Debug)]
pub(crate) struct Planner {
    pub(crate) within_extent: fn(&Stage, usize) -> Box<dyn Codec + Send>,
    pub(crate) extent_of: fn(&[u8]) -> Option<usize>,
    pub(crate) cutter: fn(&Stage, usize) -> Box<dyn Cutter>,
}

impl fmt::Debug for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cut").field("len", &self.len).finish_non_exhaustive()
    }
}
