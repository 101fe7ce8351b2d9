//! The encoder's choices, as data.

use alloc::vec::Vec;

use codec::memory;

use super::block::Form;
use super::chunk::{Boundary, Chunk};
use super::optimal::OptimalParser;
use super::tokens::{Packed, length_symbol};
use crate::format::{MAX_MATCH, MIN_MATCH, WINDOW};
use crate::settings::Settings;
use crate::wrapper::Wrapper;
use crate::{Level, Result, format};

/// One step of a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// Bytes that occurred before.
    Copy {
        /// How far back they start, from 1 to 32,768.
        distance: usize,
        /// How many there are, from 3 to 258.
        length: usize,
    },
}

impl Token {
    /// Its symbol among the literals and lengths, and a copy's symbol among the distances. Values out of range count as
    /// the nearest that is not.
    pub fn symbols(self) -> (usize, Option<usize>) {
        match self {
            Self::Literal(byte) => (byte.into(), None),
            Self::Copy { distance, length } => {
                let packed =
                    Packed::copy(length.clamp(MIN_MATCH, MAX_MATCH), distance.clamp(1, WINDOW));
                (length_symbol(packed.length()), Some(packed.distance_symbol()))
            }
        }
    }
}

/// How a block is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    /// Its bytes as they are.
    Stored,
    /// Its tokens in the standard's codes.
    Fixed,
    /// Codes of its own, and then its tokens.
    Dynamic,
}

/// A block, as the encoder chose it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockSteps {
    /// How it is written.
    pub kind: BlockKind,
    /// Its plain bytes.
    pub len: usize,
    /// What it takes. For a stored block that is an upper bound, which counts a whole byte for its start.
    pub bits: usize,
    /// Its tokens, unless it is stored.
    pub tokens: Vec<Token>,
    /// The codeword lengths of its literals, its end and its lengths, unless it is stored.
    pub litlen_lengths: Vec<u32>,
    /// Those of its distances.
    pub distance_lengths: Vec<u32>,
}

/// The blocks of the first 512 KiB of `input`.
///
/// # Errors
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
pub fn steps(input: &[u8], level: Level) -> Result<Vec<BlockSteps>> {
    let mut chunk = Chunk::default();
    chunk.restart(&Settings::new(Wrapper::None, level), &[])?;
    chunk.text.append(input)?;
    chunk.boundary = Boundary::End;
    let blocks = chunk.plan(&mut OptimalParser::default())?;
    memory::try_collect(blocks.iter().zip(&chunk.planner.parse.stretches).map(
        |(block, stretch)| {
            let tokens = &chunk.planner.parse.tokens[stretch.tokens.clone()];
            let (kind, tokens, [litlen, distance]) = match block.form {
                Form::Stored => (BlockKind::Stored, &[][..], [&[][..]; 2]),
                Form::Fixed => (BlockKind::Fixed, tokens, block.form.lengths()),
                Form::Dynamic(_) => (BlockKind::Dynamic, tokens, block.form.lengths()),
            };
            Ok(BlockSteps {
                kind,
                len: stretch.text.len(),
                bits: block.bits,
                tokens: memory::collect(tokens.iter().map(unpack))?,
                litlen_lengths: litlen.into(),
                distance_lengths: distance.into(),
            })
        },
    ))
}

fn unpack(token: &Packed) -> Token {
    if !token.is_copy() {
        return Token::Literal(token.litlen() as u8);
    }
    let distance =
        format::distance_span(token.distance_symbol()).base + token.distance_extra() as usize;
    Token::Copy { distance, length: token.length() }
}
