//! What a parser asks of a match finder.

use super::hash_chain::HashChain;
use super::{Finder, Search};
use crate::Result;
use crate::finders::Trees;
use crate::finders::{LONG_ENOUGH, Match, Reach};

#[derive(Clone, Debug)]
pub(crate) enum MatchFinder {
    HashChain(HashChain),
    BinaryTree(Trees),
}

impl MatchFinder {
    /// A finder of matches of at least `min_length` bytes, and never below two.
    pub(crate) fn new(search: Search, window: usize, min_length: usize) -> Self {
        let reach = Reach { window, depth: search.depth.max(1), min_length };
        match search.finder {
            Finder::HashChain => Self::HashChain(HashChain::new(reach)),
            Finder::BinaryTree => Self::BinaryTree(Trees::with_key_len(reach, 2)),
        }
    }

    /// Starts on a new text, of less than 4 GiB.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, text: &[u8]) -> Result<()> {
        match self {
            Self::HashChain(finder) => finder.prepare(text),
            Self::BinaryTree(finder) => finder.prepare(text),
        }
    }

    /// Reports ever longer matches for `text[at..]`, each the nearest of its length, of at most
    /// `max_length` bytes. Each call must be for a later position than the last.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        text: &[u8],
        at: usize,
        max_length: usize,
        found: impl FnMut(Match),
    ) {
        let max_length = max_length.min(text.len() - at);
        match self {
            Self::HashChain(finder) => finder.search(text, at, max_length, LONG_ENOUGH, found),
            Self::BinaryTree(finder) => finder.search(text, at, max_length, found),
        }
    }

    /// The longest match, or one of length zero.
    #[inline(always)]
    pub(crate) fn longest(&mut self, text: &[u8], at: usize, max_length: usize) -> Match {
        let mut best = Match::default();
        self.search(text, at, max_length, |found| best = found);
        best
    }
}
