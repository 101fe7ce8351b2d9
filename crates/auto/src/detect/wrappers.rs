//! Finding the wrappers in a layer, and taking out their contents.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{extend, filled, push};

use super::archive::{self, MIN_MEMBER_LEN};
use crate::content::Hint;
use crate::framing;
use crate::kinds::{KINDS, Kind, Wrapper};
use crate::plan::{Choice, Region};
use crate::{Error, Output, Result};

/// A part of a layer that is planned on its own: the whole block, or the contents of a wrapper.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) range: Range<usize>,
    pub(super) hint: Hint,
}

/// What a layer's wrappers give.
#[derive(Default)]
pub(super) struct Opened {
    /// Each wrapper's region, after its start.
    pub(super) regions: Vec<(usize, Region)>,
    /// The next layer, and its pieces.
    pub(super) contents: Vec<u8>,
    pub(super) pieces: Vec<Piece>,
    /// How many more bytes of contents the block may have.
    room: usize,
}

/// Opens the wrappers in `pieces`, as far as their contents fit in `room` bytes.
pub(super) fn open(layer: &[u8], pieces: &[Piece], room: usize) -> Result<Opened> {
    let mut opened = Opened { room, ..Opened::default() };
    for piece in pieces {
        for member in archive::pieces(layer, piece.range.clone()) {
            opened.search(layer, member, piece.hint, KINDS)?;
        }
    }
    opened.contents.shrink_to_fit();
    Ok(opened)
}

impl Opened {
    /// Lets the first wrapper among `kinds` search `range`, and the later ones what it leaves.
    fn search(
        &mut self,
        layer: &[u8],
        range: Range<usize>,
        hint: Hint,
        mut kinds: &[&'static Kind],
    ) -> Result<()> {
        let first = core::iter::from_fn(|| kinds.split_off_first())
            .find_map(|&kind| Some((kind, kind.wrapper()?)));
        let Some((kind, wrapper)) = first.filter(|_| !range.is_empty()) else { return Ok(()) };
        let mut searched = range.start;
        (wrapper.find)(&layer[range.clone()], hint, &mut |found| {
            let found = range.start + found.start..range.start + found.end;
            self.search(layer, searched..found.start, hint, kinds)?;
            searched = if self.take(kind, wrapper, found.start, &layer[found.clone()])? {
                found.end
            } else {
                found.start
            };
            Ok(())
        })?;
        self.search(layer, searched..range.end, hint, kinds)
    }

    /// Unwraps `bytes`, and says whether they came back. If not, they stay as they are, so no input can fail to compress.
    fn take(
        &mut self,
        kind: &'static Kind,
        wrapper: &Wrapper,
        start: usize,
        bytes: &[u8],
    ) -> Result<bool> {
        let limit = framing::max_inner_len(kind, bytes.len()).unwrap_or(0).min(self.room);
        let attempt = || {
            let mut unwrapped = Default::default();
            let mut contents = Output::collect(limit, |output| {
                (wrapper.unwrap)(bytes, output).map(|result| unwrapped = result)
            })?;
            contents.shrink_to_fit();
            let mut rebuilt = filled(0, bytes.len())?;
            Output::fill_exactly(&mut rebuilt, |output| {
                (wrapper.wrap)(&contents, &unwrapped.record, output)
            })?;
            Ok((rebuilt == bytes).then_some((contents, unwrapped)))
        };
        let (contents, unwrapped) = match attempt() {
            Ok(Some(result)) => result,
            Err(error @ Error::OutOfMemory { .. }) => return Err(error),
            Ok(None) | Err(_) => return Ok(false),
        };
        let region = Region {
            inner_len: contents.len(),
            stream: unwrapped.record,
            ..Region::new(bytes.len(), Choice::new(kind, 0))
        };
        push(&mut self.regions, (start, region))?;
        self.room -= contents.len();
        self.add_contents(contents, unwrapped.hint).map(|()| true)
    }

    fn add_contents(&mut self, contents: Vec<u8>, hint: Hint) -> Result<()> {
        let range = self.contents.len()..self.contents.len() + contents.len();
        if self.contents.is_empty() {
            self.contents = contents;
        } else {
            extend(&mut self.contents, &contents)?;
        }
        // As in an archive, small neighbours are taken together.
        match self.pieces.last_mut() {
            Some(last) if last.hint == hint && range.len() < MIN_MEMBER_LEN => {
                last.range.end = range.end;
            }
            _ => push(&mut self.pieces, Piece { range, hint })?,
        }
        Ok(())
    }
}
