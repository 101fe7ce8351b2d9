//! Finding the wrappers in a layer, and taking out their contents.

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::ops::Range;

use codec::memory::{extend, push, with_capacity};

use super::archive::{self, MIN_MEMBER_LEN};
use crate::content::{Hint, is_all_noise};
use crate::framing;
use crate::kinds::wrapper::{Ending, Lead, Unwrapped, Wrapper};
use crate::kinds::{KINDS, Kind};
use crate::{Effort, Error, Output, Result};

/// A part of a layer that is planned on its own: the whole block, or the contents of a wrapper.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) range: Range<usize>,
    pub(crate) hint: Hint,
}

/// A wrapper that the last block ended in.
#[derive(Clone, Debug)]
pub(crate) struct Sequel {
    pub(crate) kind: &'static Kind,
    pub(crate) hint: Hint,
    pub(crate) lead: Lead,
}

/// Which wrappers are opened.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// The packing ones that this effort opens, if any.
    pub(crate) packing: Option<Effort>,
    pub(crate) others: bool,
}

impl Scope {
    fn has(self, wrapper: &Wrapper) -> bool {
        let reaches =
            |least: Effort| self.packing.is_some_and(|effort| effort as u8 >= least as u8);
        wrapper.packed_from.map_or(self.others, reaches)
    }
}

/// How many more bytes of contents a block may have: in all, and beyond the bytes that they take the place of.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(crate) contents: usize,
    pub(crate) growth: usize,
}

/// A wrapper whose contents are out.
pub(crate) struct Opened<'a> {
    pub(crate) kind: &'static Kind,
    pub(crate) wrapper: &'static Wrapper,
    pub(crate) range: Range<usize>,
    /// Its bytes, after its lead if it has one.
    pub(crate) bytes: Cow<'a, [u8]>,
    /// What was known of it before it was opened.
    pub(crate) hint: Hint,
    pub(crate) contents: Vec<u8>,
    /// Whether it goes on from the last block.
    pub(crate) is_sequel: bool,
    /// How much of them the last block has had.
    pub(crate) repeated: usize,
    pub(crate) unwrapped: Unwrapped,
    /// Whether its record depends on that of the last wrapper of its kind.
    pub(crate) continues_series: bool,
    pub(crate) details: Option<String>,
}

impl Opened<'_> {
    pub(crate) fn lead_len(&self) -> usize {
        self.unwrapped.len - self.range.len()
    }
}

/// The search of one layer.
pub(crate) struct Search<'a, 'b> {
    layer: &'a [u8],
    room: &'b mut Room,
    pub(crate) opened: Vec<Opened<'a>>,
    /// The first place at which there was no more room.
    pub(crate) crowded_at: Option<usize>,
    /// The bytes that were read and written for candidates that came to nothing.
    wasted: usize,
}

/// Opens the wrappers in `pieces`, as far as they have room, in order. A `sequel` goes on at the offset that comes with it.
pub(crate) fn open<'a, 'b>(
    layer: &'a [u8],
    pieces: &[Piece],
    sequel: Option<(usize, &Sequel)>,
    scope: Scope,
    room: &'b mut Room,
) -> Result<Search<'a, 'b>> {
    let mut search = Search { layer, room, opened: Vec::new(), crowded_at: None, wasted: 0 };
    let mut gaps = codec::memory::collect(pieces.iter().cloned())?;
    if let Some((start, sequel)) = sequel
        && let Some(first) = gaps.first_mut().filter(|first| start <= first.range.end)
        && let Some(end) =
            search.take(sequel.kind, start..first.range.end, sequel.hint, Some(&sequel.lead))?
    {
        *first = Piece { range: end..first.range.end, hint: Hint::Unknown };
    }
    for &kind in KINDS {
        if let Some(wrapper) = kind.wrapper().filter(|wrapper| scope.has(wrapper)) {
            gaps = search.find(kind, wrapper, &gaps)?;
        }
    }
    search.opened.sort_unstable_by_key(|opened| (opened.range.start, opened.range.end));
    Ok(search)
}

impl Search<'_, '_> {
    /// If a wrapper goes on from the last block, where its new contents start in the next layer.
    pub(crate) fn resumed(&self) -> Option<usize> {
        self.opened.first().filter(|first| first.is_sequel).map(|first| first.repeated)
    }

    /// Lets one kind search `pieces`, and returns what it leaves of them.
    fn find(
        &mut self,
        kind: &'static Kind,
        wrapper: &Wrapper,
        pieces: &[Piece],
    ) -> Result<Vec<Piece>> {
        let layer = self.layer;
        let mut gaps = Vec::new();
        for &Piece { ref range, hint } in pieces {
            let mut from = range.start;
            let mut search = |part: Range<usize>| {
                (wrapper.find)(&layer[part.clone()], hint, &mut |found, known| {
                    let start = part.start + found.start;
                    let Some(end) = self.take(kind, start..part.start + found.end, known, None)?
                    else {
                        return Ok(None);
                    };
                    push(
                        &mut gaps,
                        Piece { range: core::mem::replace(&mut from, end)..start, hint },
                    )?;
                    Ok(Some(end - part.start))
                })
            };
            // A compressed stream may hold the headers of a tar archive as they are.
            if let Hint::Pixels(_) = hint {
                continue;
            } else if wrapper.is_packing() {
                search(range.clone())?;
            } else {
                let members = archive::pieces(layer, range.clone());
                members
                    .filter(|member| !is_all_noise(&layer[member.clone()]))
                    .try_for_each(search)?;
            }
            push(&mut gaps, Piece { range: from..range.end, hint })?;
        }
        gaps.retain(|gap| !gap.range.is_empty());
        Ok(gaps)
    }

    /// Opens the wrapper that `range` starts with, if it does, and returns its end.
    fn take(
        &mut self,
        kind: &'static Kind,
        range: Range<usize>,
        hint: Hint,
        lead: Option<&Lead>,
    ) -> Result<Option<usize>> {
        /// Candidates that come to nothing may take so many times the layer's length in work, and a little more.
        const MAX_WASTE: usize = 4;
        const FREE_WASTE: usize = 1 << 20;

        let is_full = self.crowded_at.is_some_and(|at| at <= range.start)
            || self.opened.len() >= framing::max_wrappers(self.layer.len())
            || self.wasted.saturating_sub(FREE_WASTE) / MAX_WASTE > self.layer.len();
        let Some(wrapper) = kind.wrapper().filter(|wrapper| !(is_full && wrapper.is_packing()))
        else {
            return Ok(None);
        };
        let lead_len = lead.map_or(0, |lead| lead.bytes.len());
        let mut bytes = Cow::Borrowed(&self.layer[range.clone()]);
        if let Some(lead) = lead {
            let mut joined = with_capacity(lead_len + range.len())?;
            joined.extend(&lead.bytes);
            joined.extend(&*bytes);
            bytes = joined.into();
        }
        // The contents take the place of the wrapper, whose length is not known until it has been opened.
        let mut credit = range.len();
        let (mut contents, mut unwrapped) = loop {
            let limit = self.room.contents.min(self.room.growth + credit);
            let mut contents = Vec::new();
            let mut output = Output::growing(&mut contents, limit);
            let outcome = (wrapper.unwrap)(&bytes, hint, &mut output);
            let contents_len = output.len();
            contents.truncate(contents_len);
            let unwrapped = match outcome {
                Ok(Some(unwrapped)) if unwrapped.len >= lead_len => unwrapped,
                Err(error @ Error::OutOfMemory { .. }) => return Err(error),
                Err(Error::OutputLimit { .. }) if wrapper.is_packing() => {
                    return Ok(self.crowd(range.start));
                }
                refusal => {
                    let read = if let Err(Error::Corrupt { offset, .. }) = refusal {
                        offset as usize
                    } else {
                        0
                    };
                    self.wasted = self.wasted.saturating_add(read + contents_len);
                    return Ok(None);
                }
            };
            if contents.len() <= self.room.growth + unwrapped.len - lead_len {
                break (contents, unwrapped);
            }
            credit = 0;
        };
        let end = range.start + unwrapped.len - lead_len;
        match unwrapped.ending {
            Ending::Crowded => _ = self.crowd(end),
            // Only a wrapper at the layer's very end can go on in the next block.
            Ending::Cut(_) | Ending::Unfinished if range.end < self.layer.len() => {
                unwrapped.ending = Ending::Whole;
            }
            Ending::Cut(_) | Ending::Unfinished | Ending::Whole => {}
        }
        self.room.contents -= contents.len();
        self.room.growth = self.room.growth + (end - range.start) - contents.len();
        contents.shrink_to_fit();
        let seen = unwrapped.len + unwrapped.overhang;
        match &mut bytes {
            Cow::Borrowed(bytes) => *bytes = &bytes[..seen],
            Cow::Owned(bytes) => bytes.truncate(seen),
        }
        let repeated = lead.map_or(0, |lead| lead.repeated);
        let range = range.start..end;
        push(
            &mut self.opened,
            Opened {
                kind,
                wrapper,
                range,
                bytes,
                hint,
                contents,
                is_sequel: lead.is_some(),
                repeated,
                unwrapped,
                continues_series: false,
                details: None,
            },
        )?;
        Ok(Some(end))
    }

    fn crowd(&mut self, at: usize) -> Option<usize> {
        self.crowded_at = Some(self.crowded_at.map_or(at, |earlier| earlier.min(at)));
        None
    }
}

/// The next layer, which takes the contents out of `opened`, and its pieces.
pub(crate) fn join_contents(opened: &mut [Opened<'_>]) -> Result<(Vec<u8>, Vec<Piece>)> {
    let len: usize = opened.iter().map(|opened| opened.contents.len()).sum();
    let mut layer = Vec::new();
    let mut pieces: Vec<Piece> = Vec::new();
    for opened in opened {
        let contents = core::mem::take(&mut opened.contents);
        let range = layer.len()..layer.len() + contents.len();
        let hint = opened.unwrapped.hint;
        if layer.is_empty() {
            layer = contents;
            codec::memory::reserve(&mut layer, len - range.end)?;
        } else {
            extend(&mut layer, &contents)?;
        }
        // As in an archive, small neighbours are taken together.
        match pieces.last_mut() {
            Some(last) if last.hint == hint && !hint.is_image() && range.len() < MIN_MEMBER_LEN => {
                last.range.end = range.end;
            }
            _ => push(&mut pieces, Piece { range, hint })?,
        }
    }
    Ok((layer, pieces))
}
