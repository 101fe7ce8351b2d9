//! Two models that led to context mixing. Both keep a tree of contexts: one chooses a node, and the other weighs them all.
//!
//! The papers treat binary sources. Here a byte is eight binary decisions, with a tree for each way that a byte can
//! start, and a tree branches on the bytes before it, the latest first.

pub mod context;
pub mod ctw;
mod nodes;

use alloc::vec::Vec;

use codec::memory;

use crate::{BitCoder, Error, Output, Result};

/// The most bytes in a context.
const MAX_DEPTH: usize = 16;

const fn check_depth(depth: usize) -> Result<usize> {
    if depth <= MAX_DEPTH { Ok(depth) } else { Err(Error::invalid_option("depth", "0 to 16")) }
}

/// One binary decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What was coded.
    pub bit: bool,
    /// The probability that it had of being a one, out of 2¹⁶.
    pub one: u16,
    /// The length of the context that was chosen, or that weighed most.
    pub depth: usize,
}

trait Tree {
    /// Predicts a bit in the tree `root` after `context`, gets the bit from `code`, and learns it.
    fn step(
        &mut self,
        root: u8,
        context: &[u8],
        code: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<Step>;
}

/// Takes bytes through a tree. Zeros come before the text.
struct Bytes<T> {
    tree: T,
    past: [u8; MAX_DEPTH],
    depth: usize,
}

impl<T: Tree> Bytes<T> {
    fn new(tree: T, depth: usize) -> Self {
        Self { tree, past: [0; _], depth }
    }

    fn code(
        &mut self,
        byte: u8,
        mut code: impl FnMut(u16, bool) -> Result<bool>,
        mut report: impl FnMut(Step),
    ) -> Result<u8> {
        let mut partial = 1u8;
        for place in (0..u8::BITS).rev() {
            let step = self
                .tree
                .step(partial, &self.past[..self.depth], |one| code(one, byte >> place & 1 == 1))?;
            partial = partial << 1 | u8::from(step.bit);
            report(step);
        }
        self.past.rotate_right(1);
        self.past[0] = partial;
        Ok(partial)
    }

    fn encode(mut self, input: &[u8], coder: &mut impl BitCoder) -> Result<()> {
        input
            .iter()
            .try_for_each(|&byte| self.code(byte, |one, bit| coder.code(one, bit), drop).map(drop))
    }

    fn decode(
        mut self,
        len: usize,
        coder: &mut impl BitCoder,
        output: &mut Output<'_>,
    ) -> Result<()> {
        (0..len)
            .try_for_each(|_| output.push(self.code(0, |one, bit| coder.code(one, bit), drop)?))
    }

    fn steps(mut self, text: &[u8]) -> Result<Vec<Step>> {
        let mut steps = memory::with_capacity(text.len().saturating_mul(8))?;
        text.iter().try_for_each(|&byte| {
            self.code(byte, |_, bit| Ok(bit), |step| steps.push(step)).map(drop)
        })?;
        Ok(steps)
    }
}

/// Gives a struct with a `depth` its constructor, its steps and the codec trait.
macro_rules! impl_classic {
    ($codec:ident, $tree:ty) => {
        impl $codec {
            /// A codec whose contexts have at most `depth` bytes.
            ///
            /// # Errors
            /// [`Error::InvalidOption`](crate::Error::InvalidOption) beyond 16.
            pub fn new(depth: usize) -> $crate::Result<Self> {
                super::check_depth(depth).map(|depth| Self { depth })
            }

            /// The eight decisions of each byte of `text`, the highest bit first.
            ///
            /// # Errors
            /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
            pub fn steps(&self, text: &[u8]) -> $crate::Result<alloc::vec::Vec<super::Step>> {
                self.bytes()?.steps(text)
            }

            fn bytes(&self) -> $crate::Result<super::Bytes<$tree>> {
                Ok(super::Bytes::new(<$tree>::new()?, self.depth))
            }
        }

        impl $crate::message::Coding for $codec {
            fn encode_bytes(
                &self,
                input: &[u8],
                coder: &mut $crate::BitEncoder<'_, '_>,
            ) -> $crate::Result<()> {
                self.bytes()?.encode(input, coder)
            }

            fn decode_bytes(
                &self,
                len: usize,
                coder: &mut $crate::RangeDecoder<'_>,
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                self.bytes()?.decode(len, coder, output)
            }
        }

        $crate::message::impl_codec!($codec);
    };
}
use impl_classic;
