//! The search of miniz, which counts its depth in a way of its own.

use super::chains::load;
use super::finder::{Finder, Query, match_len};
use crate::history::Text;
use crate::stream::Token;
use crate::stream::alphabets::WINDOW;

/// It tries places in groups of up to so many. A place that passes a quick test ends its group.
const GROUP: usize = 3;

/// Like [`Finder::search`], where the depth is miniz's number of probes.
#[inline(always)]
pub(super) fn search(finder: &mut Finder, text: Text<'_>, at: usize, mut query: Query) -> Token {
    // Its chains hold places modulo 2¹⁶, and end at a zero.
    let to_zero = usize::from(text.position(at) as u16);
    if (1..=query.window).contains(&to_zero) && finder.share_bucket(text.bytes, at, at - to_zero) {
        query.window = to_zero - 1;
    }
    let groups = query.depth.div_ceil(GROUP);
    let mut best =
        finder.search_by_shortcut(text.bytes, at, Query { depth: GROUP * groups, ..query });
    if best.is_copy() && finder.rank(at, best.distance()) > groups {
        best = probe(finder, text.bytes, at, query, groups);
    }
    // It also drops a match at the start of its ring of bytes.
    if (text.position(at) % WINDOW as u64) as usize == best.distance() {
        Token::LITERAL
    } else {
        best
    }
}

fn probe(finder: &Finder, text: &[u8], at: usize, query: Query, groups: usize) -> Token {
    let mut best = Token::LITERAL;
    let mut beaten = query.beaten;
    let mut places = finder.places(at, query.window);
    for _ in 0..groups {
        let pair = |at: usize| load::<2>(text, at + beaten - 1);
        if let Some(distance) =
            places.by_ref().take(GROUP).find(|distance| pair(at - distance) == pair(at))
            && let len = match_len(text, at, distance, query.max_len)
            && len > beaten
        {
            best = Token::copy(len, distance);
            beaten = len;
        }
    }
    best
}
