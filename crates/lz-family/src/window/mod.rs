//! What the sliding-window formats share: match finders, parsers, and the two resumable cores.

mod decoder;
mod encoder;
mod format;
mod format_codec;
mod hash_chain;
mod match_finder;
mod nearest;
mod parser;
mod rival;
mod search;

pub(crate) use crate::finders::Match;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub use format::Token;
pub(crate) use format::{BLOCK_LEN, Format, Item, Piece, Writer, top};
pub(crate) use format_codec::format_codec;
pub(crate) use match_finder::MatchFinder;
pub use search::{Finder, Parser, Search};
