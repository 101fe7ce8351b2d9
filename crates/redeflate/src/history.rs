//! The text and the tokens of the current piece, after the last of those before it.

use alloc::vec::Vec;

use crate::stream::Token;
use crate::stream::alphabets::WINDOW;

/// The most plain bytes in a piece. With its tokens, that bounds the memory on both sides.
pub(crate) const MAX_PIECE: usize = 1 << 19;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub(crate) text: Vec<u8>,
    /// They cover at least the window.
    pub(crate) tokens: Vec<Token>,
    /// Where the text starts in the stream's.
    pub(crate) offset: u64,
}

impl History {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.tokens.clear();
        self.offset = 0;
    }

    /// Forgets what no copy can reach, and returns how many bytes that was.
    pub(crate) fn slide(&mut self) -> usize {
        let old = self.text.len().saturating_sub(WINDOW);
        self.text.drain(..old);
        self.tokens.drain(..self.tokens.len().saturating_sub(WINDOW));
        self.offset += old as u64;
        old
    }
}

/// The text as a writer saw it.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where the bytes start in the stream's text.
    pub(crate) offset: u64,
    /// No copy goes beyond this, because the writer was flushed there, or the bytes end.
    pub(crate) limit: usize,
}

impl Text<'_> {
    #[inline(always)]
    pub(crate) fn position(self, at: usize) -> u64 {
        self.offset + at as u64
    }
}

/// The last of `tokens`, which end at `end`, back to `start` or just before it. Each comes with its own start, and one that
/// starts before the text is shortened.
pub(crate) fn recent(
    tokens: &[Token],
    start: usize,
    end: usize,
) -> impl Iterator<Item = (usize, Token)> + Clone {
    let mut first = tokens.len();
    let mut covered = 0;
    while first > 0 && covered < end - start {
        first -= 1;
        covered += tokens[first].len();
    }
    tokens[first..].iter().map(move |&token| {
        let at = end.saturating_sub(covered);
        covered -= token.len();
        (at, Token::copy(end.saturating_sub(covered) - at, token.distance()))
    })
}
