//! Walking a hash chain, and choosing among its matches greedily or lazily, for any kind of chain.

use core::ops::Range;

use super::level::Effort;
use super::text::{Reader, View};
use super::tokens::{Packed, Segment};

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) length: usize,
    pub(super) distance: usize,
}

impl Match {
    /// What stands until a match longer than `floor` is found.
    #[inline(always)]
    pub(super) fn none(floor: usize) -> Self {
        Self { length: floor, distance: 0 }
    }

    #[inline(always)]
    fn is_none(self) -> bool {
        self.distance == 0
    }

    /// About what it saves, in bits. A byte more is worth a distance sixteen times as far.
    #[inline(always)]
    fn worth(self) -> isize {
        const BITS_PER_BYTE: usize = 4;

        (BITS_PER_BYTE * self.length) as isize - (self.distance | 1).ilog2() as isize
    }

    /// The best of this and of at most `depth` candidates. They start at `distance`, and `farther` gives each next one.
    #[inline(always)]
    pub(super) fn improved(
        mut self,
        view: View<'_>,
        mut distance: usize,
        farther: impl Fn(usize) -> usize,
        depth: u32,
        nice_length: usize,
    ) -> Self {
        let nice_length = nice_length.min(view.max_length);
        let mut left = if self.length < nice_length { depth } else { 0 };
        while distance <= view.max_distance && left > 0 {
            if view.may_beat(distance, self.length) {
                let length = view.match_length(distance).min(view.max_length);
                let found = Self { length, distance };
                if length > self.length && (self.is_none() || found.worth() >= self.worth()) {
                    self = found;
                    if length >= nice_length {
                        break;
                    }
                }
            }
            distance = farther(distance);
            left -= 1;
        }
        self
    }
}

pub(super) trait Finder: Copy {
    /// The shortest copy that pays.
    fn min_length(self) -> usize;

    /// The best match at `at` that is longer than `floor`, or [`Match::none`].
    fn longest(self, view: View<'_>, at: usize, floor: usize, depth: u32) -> Match;
}

/// Adds the tokens that start in `range`, and returns where they end. It searches at most two positions beyond `range`.
#[inline(always)]
pub(super) fn parse(
    finder: impl Finder,
    text: Reader<'_>,
    effort: Effort,
    range: Range<usize>,
    segment: &mut Segment<'_>,
) -> usize {
    /// What a later match must be worth more, to pay for the literal before it.
    const LITERAL_BITS: isize = 1;

    let mut at = range.start;
    while at < range.end {
        let view = text.view(at);
        let mut byte = view.byte();
        let mut best = finder.longest(view, at, finder.min_length() - 1, effort.depth);
        if best.is_none() {
            segment.literal(byte);
            at += 1;
            continue;
        }
        while best.length < effort.lazy_below {
            let view = text.view(at + 1);
            let next = finder.longest(view, at + 1, best.length - 1, effort.depth.div_ceil(2));
            if next.is_none() || next.worth() <= best.worth() + LITERAL_BITS || at >= range.end {
                break;
            }
            segment.literal(byte);
            byte = view.byte();
            at += 1;
            best = next;
        }
        segment.copy(Packed::copy(best.length, best.distance));
        at += best.length;
    }
    at
}
