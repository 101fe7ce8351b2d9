//! What the sliding-window formats share: match finders, parsers, and the two resumable cores.
//! A format only says what its tokens cost, and how they become bits.

mod binary_tree;
mod decoder;
mod encoder;
mod hash_chain;
mod match_finder;
mod nearest;
mod parser;

use bitio::{BitOrder, BitWriter, SliceSink};

pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub(crate) use match_finder::{Match, MatchFinder};

use crate::{Error, Result};

/// One item of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// A repeat of earlier output, which may overlap itself.
    Copy {
        /// How far back it starts.
        distance: usize,
        /// How many bytes it gives.
        length: usize,
    },
}

/// How the encoder finds earlier occurrences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finder {
    /// Lists of the positions that start alike, newest first.
    #[default]
    HashChain,
    /// Binary search trees of the window's suffixes (Bell, 1986). Every position costs a search,
    /// but the searches stay short where chains grow long.
    BinaryTree,
}

/// How the encoder chooses among the matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parser {
    /// One candidate at each position, and a look one byte ahead. It has no use for a finder or a
    /// depth.
    Fast,
    /// The longest match at each step.
    #[default]
    Greedy,
    /// Likewise, unless a literal and the match after it cost less for each byte.
    Lazy,
    /// The fewest bits: a shortest path through all the matches found.
    Optimal,
}

/// The encoder's effort. It never changes the format, so decoders ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The match finder.
    pub finder: Finder,
    /// The parser.
    pub parser: Parser,
    /// The most candidates tried at one position.
    pub depth: u16,
}

impl Search {
    /// The default search with another parser.
    pub fn with_parser(parser: Parser) -> Self {
        Self { parser, ..Self::default() }
    }
}

impl Default for Search {
    fn default() -> Self {
        Self { finder: Finder::HashChain, parser: Parser::Greedy, depth: 256 }
    }
}

pub(crate) type Writer<'a, O> = BitWriter<O, SliceSink<'a>>;

/// The bytes that the encoder parses at a time. No match crosses the end of a block.
pub(crate) const BLOCK_LEN: usize = 1 << 16;

/// A token in a form that can be written without a branch on its kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// The first byte.
    pub(crate) byte: u8,
    /// Of no meaning in a literal.
    pub(crate) distance: usize,
    /// One for a literal.
    pub(crate) length: usize,
}

/// What a decoder finds next.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Token(Token),
    /// More of the last copy.
    Extension {
        distance: usize,
        length: usize,
    },
    /// Flags, marks or padding.
    Framing,
    /// The end of a packet. The next starts at a byte.
    Border,
    End,
    Fault(&'static str),
}

/// A format's options, and its state between tokens in either direction.
pub(crate) trait Format: Copy {
    type Order: BitOrder;

    /// The most literals that share a header.
    const MAX_RUN: usize = 1;

    /// The greatest distance, at most 65,535.
    fn window(&self) -> usize;

    /// The shortest copy worth making after `run` literals in a row.
    fn min_length(&self, run: usize) -> usize;

    /// The longest copy that can start `offset` bytes into a block.
    fn max_length(&self, offset: usize) -> usize;

    /// The bits of `count` literals, up to [`MAX_RUN`](Self::MAX_RUN).
    fn literal_price(&self, count: usize) -> usize;

    fn copy_price(&self, copy: Match) -> usize;

    fn compress_bound(&self, len: usize) -> usize;

    /// The byte that is taken to precede the text, and how many of it an encoder may rely on.
    fn fill(&self) -> Option<(u8, usize)> {
        None
    }

    fn block_len(&self) -> usize {
        BLOCK_LEN
    }

    /// Whether copies may reach into the block before.
    fn keeps_history(&self) -> bool {
        true
    }

    fn write_header(&mut self, _writer: &mut Writer<'_, Self::Order>) -> Result<()> {
        Ok(())
    }

    fn write_between_blocks(&mut self, _writer: &mut Writer<'_, Self::Order>) -> Result<()> {
        Ok(())
    }

    fn write(&mut self, piece: Piece, writer: &mut Writer<'_, Self::Order>) -> Result<()>;

    fn write_end(&mut self, writer: &mut Writer<'_, Self::Order>) -> Result<()>;

    /// The item that `bits` start with after `produced` bytes, and its width of at most 56. Only
    /// `valid` of the bits are real; if the width is more, the call is undone.
    fn read(&mut self, bits: u64, valid: u32, produced: u64) -> (Item, u32);

    /// A format's own loop for the bulk of a stream. It decodes whole bytes of `input` into
    /// `buffer` from `at`, after `produced` bytes, and returns how many it read and wrote; or
    /// `None` if it has no such loop, and the shared one must do.
    fn read_bulk(
        &self,
        _input: &[u8],
        _buffer: &mut [u8],
        _at: usize,
        _produced: u64,
    ) -> Option<(usize, usize)> {
        None
    }

    /// Whether the input may run out here, with `spare` bits that make no item.
    fn may_end(&self, spare: u32, produced: u64) -> bool;

    /// Whether a stream that has given its known size is good in spite of `error`.
    fn excuses(&self, _error: Error, _produced: u64) -> bool {
        false
    }
}

/// Defines the codec `$name` for a [`Format`], with its cores and the module's one-liners.
macro_rules! format_codec {
    ($(#[$doc:meta])* $name:ident, $format:ty) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(Encoder);

        /// The resumable encoder.
        #[derive(Clone, Debug)]
        pub struct Encoder($crate::window::Encoder<$format>);

        /// The resumable decoder.
        #[derive(Clone, Debug)]
        pub struct Decoder($crate::window::Decoder<$format>);

        codec::one_liners!($name);
        static_assertions::assert_impl_all!($name: Send, Sync);

        impl $name {
            fn with_format(format: $format, search: $crate::Search) -> Self {
                Self(Encoder($crate::window::Encoder::new(format, search)))
            }

            fn core_decoder(&self) -> $crate::window::Decoder<$format> {
                $crate::window::Decoder::new(self.0.0.initial)
            }

            /// The literals and copies of `stream`, as the decoder reads them.
            ///
            /// # Errors
            /// As for [`Codec::decode`](crate::Codec::decode), with an output limit of `limit`.
            pub fn tokens(
                &self,
                stream: &[u8],
                limit: usize,
            ) -> $crate::Result<alloc::vec::Vec<$crate::Token>> {
                self.core_decoder().tokens(stream, limit)
            }
        }

        impl $crate::Codec for $name {
            fn compress_bound(&self, len: usize) -> usize {
                $crate::window::Format::compress_bound(&self.0.0.initial, len)
            }

            fn encode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                codec::Resumable::run(&mut self.0, input, output).map(drop)
            }

            fn decode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                codec::Resumable::run(&mut self.core_decoder(), input, output).map(drop)
            }

            fn decode_exact(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                self.core_decoder().decode_exact(input, output)
            }
        }

        impl $crate::OnePass for $name {
            type Encoder = Encoder;
            type Decoder = Decoder;

            fn encoder(&self) -> Encoder {
                Self::with_format(self.0.0.initial, self.0.0.search).0
            }

            fn decoder(&self) -> Decoder {
                Decoder(self.core_decoder())
            }
        }

        codec::forward_resumable!(Encoder);
        codec::forward_resumable!(Decoder);
    };
}
pub(crate) use format_codec;
