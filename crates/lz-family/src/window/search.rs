//! The encoder's choices, which all window formats share.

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
