//! The coded form of a grammar over bytes.
//!
//! The rules are sent in the order of the text, each where it is first used. Every symbol is sent as
//! the first byte of its text, predicted by the byte before it, and then as one of the rules that
//! start with that byte, by how often each has been used. Only a finished rule can be named, so a
//! stream has no way to hold a cycle or a missing rule.

mod read;
mod urn;
mod write;

use alloc::{boxed::Box, vec::Vec};

use entropy_arith::models::{BitModel, IntegerModel, Nibbles};

use crate::Result;
use urn::Urn;

/// What came before a symbol, in the body that holds it.
#[derive(Clone, Copy)]
enum Place {
    /// It is in the first rule.
    Top,
    First,
    Later,
}

impl Place {
    fn of(open_rules: usize, is_first: bool) -> Self {
        match (open_rules, is_first) {
            (0, _) => Self::Top,
            (_, true) => Self::First,
            (_, false) => Self::Later,
        }
    }
}

struct Models<T> {
    /// By the byte before.
    initial: Vec<Nibbles>,
    /// By first byte and place.
    is_new: Vec<[BitModel; 3]>,
    is_pair: BitModel,
    arity: Box<IntegerModel>,
    /// By first byte: that byte alone, and the rules that start with it.
    choices: Vec<Urn<T>>,
}

impl<T: Copy> Models<T> {
    fn new(terminal: impl Fn(u8) -> T) -> Result<Self> {
        Ok(Self {
            initial: codec::memory::filled(Nibbles::default(), 256)?,
            is_new: codec::memory::filled(Default::default(), 256)?,
            is_pair: BitModel::default(),
            arity: Box::default(),
            choices: (0..=u8::MAX).map(|byte| Urn::new(terminal(byte))).collect(),
        })
    }
}

/// Defines the codec `$name` for the module's `grammar` function, with its one-liners.
macro_rules! grammar_codec {
    ($name:ident) => {
        /// A text as its grammar, arithmetic-coded. Both algorithms write the same format, so each
        /// reads the other's streams.
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct $name;

        codec::one_liners!($name);
        static_assertions::assert_impl_all!($name: Send, Sync);

        impl $crate::Codec for $name {
            /// A byte takes at most a symbol and a rule's opening.
            fn compress_bound(&self, len: usize) -> usize {
                len.saturating_mul(12).saturating_add(32)
            }

            fn encode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                grammar(input)?.write(output)
            }

            codec::marks_its_end!();

            fn decode_first(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<usize> {
                let (grammar, len) = $crate::Grammar::read(input, output.limit())?;
                grammar.expand_into(output.claim(grammar.text_len() as usize)?).map(|()| len)
            }
        }
    };
}
pub(crate) use grammar_codec;
