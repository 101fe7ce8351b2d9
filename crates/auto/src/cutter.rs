//! Deciding where a container's blocks end, so that each has room for its contents.
//!
//! A block may end anywhere, even inside several wrappers. The cutter then hands the next block's encoder a *lead* for each of
//! them, which that block stores with its contents. So blocks are still coded side by side, and each is decoded alone.

use alloc::{borrow::Cow, vec::Vec};
use core::ops::Range;

use codec::memory::collect;

use crate::content::Hint;
use crate::detect::wrappers::{self, Piece, Room, Scope, Sequel};
use crate::framing::{self, MAX_DEPTH};
use crate::kinds::wrapper::Ending;
use crate::{Auto, Result};

/// A block that has this share of what it may, in percent, is full enough. The aim leaves a margin for the next guess.
const FULL_ENOUGH: u64 = 80;
const AIM: u64 = 97;
const MAX_GUESSES: usize = 6;
/// Each byte of input pays for so many bytes of contents, and the input starts with a few blocks' worth. That bounds the time
/// for data that expands a thousandfold at every layer.
const MAX_RATIO: u64 = 128;
const FREE_BLOCKS: u64 = 4;

/// Cuts one input into blocks, in order.
#[derive(Clone, Debug)]
pub struct Cutter {
    auto: Auto,
    block_size: usize,
    /// The bytes of contents that the input so far has paid for, and not used.
    credit: u64,
    /// A guess at the next block's length.
    next_len: usize,
}

/// The next block.
#[derive(Debug)]
pub struct Cut {
    /// Its length.
    pub len: usize,
    /// Whether it holds compressed data that its codec can open, although that looks like noise.
    pub has_contents: bool,
    /// Its encoder.
    pub codec: Auto,
}

/// What a block would hold.
#[derive(Default)]
struct Survey {
    contents_len: usize,
    /// Its share of what it may hold, in percent. If there was no room for all, that is a guess.
    load: u64,
    sequels: Vec<Sequel>,
    /// About where a wrapper starts that the block ends in, and that the next could not go on with.
    unfinished_at: Option<usize>,
}

impl Cutter {
    /// No block that it ends early is shorter.
    pub const MIN_CUT: usize = 4 << 10;

    /// For blocks whose extent is at most `block_size`.
    pub fn new(auto: Auto, block_size: usize) -> Self {
        Self {
            auto: auto.within_extent(block_size),
            block_size,
            credit: FREE_BLOCKS * block_size as u64,
            next_len: block_size,
        }
    }

    /// The block that `pending` starts with. Those are the next bytes of the input, as many as the block size if there are so many.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn cut(&mut self, pending: &[u8]) -> Result<Cut> {
        if !self.auto.unpacks(pending.len()) {
            return Ok(Cut { len: pending.len(), has_contents: false, codec: self.auto.clone() });
        }
        let (mut len, mut survey) = self.choose(pending)?;
        let has_more = len < pending.len() || len == self.block_size;
        if let Some(start) =
            survey.unfinished_at.filter(|&start| has_more && start >= Self::MIN_CUT)
        {
            len = start;
            survey = self.survey(&pending[..len])?;
        }
        let codec = self.auto.clone();
        self.auto.sequels = survey.sequels;
        self.credit =
            (self.credit + MAX_RATIO * len as u64).saturating_sub(survey.contents_len as u64);
        Ok(Cut { len, has_contents: survey.contents_len > 0, codec })
    }

    /// The length of the next block, by guesses that close in on a full one.
    fn choose(&mut self, pending: &[u8]) -> Result<(usize, Survey)> {
        let mut len = pending.len().min(self.next_len);
        let mut fitting = None;
        let mut too_long = pending.len() + 1;
        for _ in 0..MAX_GUESSES {
            let survey = self.survey(&pending[..len])?;
            let guess =
                (len as u64 * AIM / survey.load.max(1)).min(self.block_size as u64) as usize;
            if survey.load <= 100 {
                let has_contents = survey.contents_len > 0;
                let is_full = has_contents && survey.load >= FULL_ENOUGH;
                self.next_len =
                    if has_contents { guess.max(Self::MIN_CUT) } else { self.block_size };
                fitting = Some((len, survey));
                if is_full || len == pending.len() {
                    break;
                }
            } else {
                too_long = len;
            }
            let least = fitting.as_ref().map_or(Self::MIN_CUT, |(len, _)| len + 1);
            len = match too_long > pending.len() {
                true if self.next_len == self.block_size => pending.len(),
                true => guess.max(least).min(pending.len()),
                false if least >= too_long => break,
                false if (least..too_long).contains(&guess) => guess,
                false => least.midpoint(too_long),
            };
        }
        let is_affordable = |(len, survey): &(usize, Survey)| {
            survey.contents_len as u64 <= self.credit + MAX_RATIO * *len as u64
        };
        if let Some(choice) = fitting.filter(is_affordable) {
            return Ok(choice);
        }
        // The block takes all, and its encoder opens as much as fits.
        self.next_len = self.block_size;
        Ok((pending.len(), Survey { contents_len: self.block_size, ..Survey::default() }))
    }

    fn survey(&self, block: &[u8]) -> Result<Survey> {
        let extent = self.auto.max_extent(block.len());
        let whole_room = Room { contents: framing::max_contents_len(extent), growth: extent };
        let mut room = whole_room;
        let mut survey = Survey::default();
        let mut layer = Cow::Borrowed(block);
        let mut pieces = Vec::from([Piece { range: 0..block.len(), hint: Hint::Unknown }]);
        let mut resumes_at = Some(0);
        // The share of the block, in percent, that there was room for.
        let mut reach = 100;
        let mut outer_layers = Vec::new();
        for depth in 0..MAX_DEPTH {
            let sequel = resumes_at.zip(self.auto.sequels.get(depth));
            let mut search = wrappers::open(
                &layer,
                &pieces,
                sequel,
                Scope { packing: Some(self.auto.effort), others: false },
                &mut room,
            )?;
            let share =
                search.crowded_at.map_or(100, |at| at as u64 * 100 / (layer.len() as u64 + 1));
            reach = reach * share / 100;
            let Some(last) = search.opened.last() else { break };
            // A wrapper goes on in the next block only if all those around it do.
            if let Ending::Cut(lead) = &last.unwrapped.ending
                && survey.sequels.len() == depth
            {
                survey.sequels.push(Sequel {
                    kind: last.kind,
                    hint: last.hint,
                    lead: lead.clone(),
                });
            }
            if let Ending::Unfinished = last.unwrapped.ending
                && survey.sequels.len() == depth
            {
                survey.unfinished_at = Some(
                    outer_layers.iter().rev().fold(last.range.start, |at, wrappers: &Vec<_>| {
                        place_outside(wrappers, at)
                    }),
                );
            }
            outer_layers.push(collect(
                search.opened.iter().map(|opened| (opened.range.clone(), opened.contents.len())),
            )?);
            resumes_at = search.resumed();
            let (contents, inner_pieces) = wrappers::join_contents(&mut search.opened)?;
            drop(search);
            layer = contents.into();
            pieces = inner_pieces;
        }
        survey.contents_len = whole_room.contents - room.contents;
        let leaves_len = (block.len() as u64 * reach / 100) as usize + whole_room.growth;
        let leaves_len = leaves_len.saturating_sub(room.growth);
        let percent = |len: usize, most: usize| (100 * len as u64).div_ceil(most.max(1) as u64);
        let load =
            percent(leaves_len, extent).max(percent(survey.contents_len, whole_room.contents));
        survey.load = if reach < 100 { (load * 100 / reach.max(1)).max(110) } else { load };
        Ok(survey)
    }
}

/// A place in a layer that is a little before the one that gives the byte `at` of the next. Each of `wrappers` has its range,
/// and the length of its contents.
fn place_outside(wrappers: &[(Range<usize>, usize)], mut at: usize) -> usize {
    /// Contents are not spread evenly, so the guess is made this share of the way earlier.
    const MARGIN: u64 = 256;

    for (range, contents_len) in wrappers {
        if at < *contents_len {
            let offset = range.len() as u64 * at as u64 / *contents_len as u64;
            return range.start + (offset - offset / MARGIN) as usize;
        }
        at -= contents_len;
    }
    0
}
