//! The greedy and lazy parsers of long text.
//!
//! Each position has two links. The one for a short key gives the nearest short match. The chain for a long key holds
//! only candidates that could beat it, so a search takes far fewer steps than on one chain for both. The keys' lengths
//! follow the data: the smaller its alphabet, the cheaper a literal, and the longer a copy must be to pay.
//!
//! No other crate's lazy parser searches this pair of links, or counts DEFLATE's symbols as it goes.

use core::ops::Range;

use codec::cpu::accelerated;
use lz_family::finders::{Links, Ring};

use super::level::Effort;
use super::search::{self, Finder, Match};
use super::text::{Text, View};
use super::tokens::{Packed, Parse, Segment};
use crate::Result;
use crate::format::{MAX_MATCH, MIN_MATCH, WINDOW};

#[derive(Debug, Default)]
pub(super) struct LazyParser {
    short: Links,
    long: Links,
    min_length: usize,
}

/// The shortest copy that pays, by the number of bytes that are common in a sample of `text`.
fn min_length(text: &[u8]) -> usize {
    /// The sample is this much of every so many bytes.
    const SAMPLED: usize = 64;
    const PERIOD: usize = 2048;
    /// A byte is common if it makes up this share.
    const COMMON_SHARE: usize = 1024;
    /// Below this, a block is likely to get the fixed code, where literals are dear.
    const SHORT_TEXT: usize = 512;

    if text.len() < SHORT_TEXT {
        return MIN_MATCH;
    }
    let mut counts = [0; 256];
    let period = (text.len() / SAMPLED).clamp(SAMPLED, PERIOD);
    text.chunks(period)
        .flat_map(|part| part.iter().take(SAMPLED))
        .for_each(|&byte| counts[usize::from(byte)] += 1);
    let threshold = counts.iter().sum::<usize>() / COMMON_SHARE;
    match counts.iter().filter(|&&count| count > threshold).count() {
        ..6 => 8,
        6..10 => 6,
        10..45 => 5,
        45..110 => 4,
        _ => MIN_MATCH,
    }
}

impl LazyParser {
    /// The links reach back twice the window, so all of the window is still there for a range of this length.
    pub(super) const MAX_REVISITED: usize = WINDOW / 2;

    /// The links of the short key.
    pub(super) fn nearest(&self) -> Ring<'_> {
        self.short.ring()
    }

    /// Calls `found` with the length and distance of ever longer matches at `at`, which was parsed last time.
    #[inline(always)]
    pub(super) fn revisit(
        &self,
        view: View<'_>,
        at: usize,
        depth: u32,
        mut found: impl FnMut(usize, usize),
    ) {
        let links = self.long.ring();
        let chain = core::iter::successors(Some(links.distance(at)), |&distance| {
            Some(distance + links.distance(at.wrapping_sub(distance)))
        });
        let mut best = MIN_MATCH;
        let nearest =
            Some(self.nearest().distance(at)).filter(|&distance| distance <= view.max_distance);
        let others =
            chain.take(depth as usize).take_while(|&distance| distance <= view.max_distance);
        for distance in nearest.into_iter().chain(others) {
            if best >= view.max_length {
                break;
            } else if view.may_beat(distance, best) {
                let length = view.match_length(distance).min(view.max_length);
                if length > best {
                    best = length;
                    found(length, distance);
                }
            }
        }
    }

    /// Forgets the last chunk, and suits the keys to this one.
    pub(super) fn restart(&mut self, text: &Text, effort: Effort) -> Result<()> {
        /// The long key has this many bytes more than the short one.
        const LONGER_BY: usize = 2;

        self.min_length = min_length(&text.bytes()[text.start()..text.end()]);
        if effort.rounds > 0 {
            // A length that the first parse never uses gets a price that keeps it unused.
            self.min_length = self.min_length.min(MIN_MATCH + 1);
        }
        let expected = text.expected_len();
        if effort.depth == 0 {
            return self.short.restart(self.min_length + 1, text.start(), expected);
        }
        self.short.restart(self.min_length, text.start(), expected)?;
        self.long.restart(self.min_length + LONGER_BY, text.start(), expected)
    }

    /// Adds the tokens of `range` to `parse`.
    pub(super) fn parse(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
        parse: &mut Parse,
    ) -> Result<()> {
        let mut at = range.start;
        while at < range.end {
            let stop = range.end.min(at + effort.segment_len);
            // A chain of lazy steps can run beyond the segment, but not by a whole match.
            let linked = range.end.min(stop + MAX_MATCH);
            self.short.extend(text.bytes(), linked);
            if effort.depth > 0 {
                self.long.extend(text.bytes(), linked);
            }
            let search = Search {
                text,
                short: &self.short,
                long: &self.long,
                effort,
                min_length: self.min_length,
            };
            at = accelerated(
                #[inline(always)]
                || {
                    parse.add_segment(
                        at,
                        stop - at,
                        #[inline(always)]
                        |segment| match effort {
                            Effort { depth: 0, .. } => search.parse_fastest(at, stop, segment),
                            _ => search::parse(search, text.reader(), effort, at..stop, segment),
                        },
                    )
                },
            )?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Search<'a> {
    text: &'a Text,
    short: &'a Links,
    long: &'a Links,
    effort: Effort,
    min_length: usize,
}

impl Search<'_> {
    /// Takes the better of the two nearest candidates.
    #[inline(always)]
    fn parse_fastest(self, mut at: usize, stop: usize, segment: &mut Segment<'_>) -> usize {
        let links = self.short.ring();
        let text = self.text.reader();
        let min_length = self.min_length.max(MIN_MATCH + 1);
        while at < stop {
            let view = text.view(at);
            let near = links.distance(at);
            let far = near + links.distance(at.wrapping_sub(near));
            let [near_length, far_length] = [view.match_start(near), view.match_start(far)];
            let distance = core::hint::select_unpredictable(far_length > near_length, far, near);
            let mut length = near_length.max(far_length);
            if length >= min_length && view.max_length >= min_length {
                if length == View::START {
                    length = view.match_length(distance);
                }
                length = length.min(view.max_length);
                segment.copy(Packed::copy(length, distance));
                at += length;
            } else {
                segment.literal(view.byte());
                at += 1;
            }
        }
        at
    }
}

impl Finder for Search<'_> {
    #[inline(always)]
    fn min_length(self) -> usize {
        self.min_length
    }

    #[inline(always)]
    fn longest(self, view: View<'_>, at: usize, floor: usize, depth: u32) -> Match {
        let mut best = Match::none(floor);
        let nearest = self.short.ring().distance(at);
        if nearest > view.max_distance {
            return best;
        }
        let length = view.match_length(nearest).min(view.max_length);
        if length > floor {
            best = Match { length, distance: nearest };
        }
        let links = self.long.ring();
        let farther = |distance| distance + links.distance(at.wrapping_sub(distance));
        best.improved(view, links.distance(at), farther, depth, self.effort.nice_length)
    }
}
