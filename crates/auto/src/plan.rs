//! A plan, as an encoder holds it.
//!
//! The block is the first *layer*, and is cut into regions. The contents of all its wrappers, joined, are the next layer, and
//! so on. So a thousand small files inside wrappers end up side by side, and are planned and coded together.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};

use crate::framing::Entry;
use crate::kinds::{GENERAL, Kind, Model};

/// How a region is to be coded.
pub(crate) struct Choice {
    pub(crate) kind: &'static Kind,
    pub(crate) argument: u64,
    pub(crate) model: Option<Box<dyn Model>>,
}

impl Choice {
    pub(crate) const fn new(kind: &'static Kind, argument: u64) -> Self {
        Self { kind, argument, model: None }
    }

    pub(crate) const fn general() -> Self {
        Self::new(&GENERAL, 0)
    }
}

impl Clone for Choice {
    fn clone(&self) -> Self {
        Self { model: self.model.as_ref().map(|model| model.boxed()), ..*self }
    }
}

pub(crate) struct Region {
    pub(crate) len: usize,
    pub(crate) choice: Choice,
    /// The length of a wrapper's contents, or once a model has run, of the text that it left.
    pub(crate) inner_len: usize,
    /// A wrapper's record, or a model's stream.
    pub(crate) stream: Vec<u8>,
    /// The least extent that its block must have.
    pub(crate) extent: usize,
    /// What `--analyze` says after a wrapper's name.
    pub(crate) details: Option<String>,
}

impl Region {
    pub(crate) const fn new(len: usize, choice: Choice) -> Self {
        Self { len, choice, inner_len: 0, stream: Vec::new(), extent: 0, details: None }
    }

    pub(crate) fn entry(&self) -> Entry {
        Entry {
            kind: self.choice.kind,
            len: self.len,
            argument: self.choice.argument,
            inner_len: self.inner_len,
        }
    }
}

pub(crate) struct Layer<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    pub(crate) regions: Vec<Region>,
}

impl<'a> Layer<'a> {
    /// A layer that is all one region.
    pub(crate) fn whole(bytes: &'a [u8], choice: Choice) -> Self {
        Self { bytes: bytes.into(), regions: [Region::new(bytes.len(), choice)].into() }
    }

    /// Each region with its bytes.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Region, &[u8])> + Clone {
        let mut rest = &*self.bytes;
        self.regions
            .iter()
            .map(move |region| (region, rest.split_off(..region.len).unwrap_or_default()))
    }
}

/// The regions of all `layers` in order, each with its bytes.
pub(crate) fn regions<'a>(
    layers: &'a [Layer<'_>],
) -> impl Iterator<Item = (&'a Region, &'a [u8])> + Clone {
    layers.iter().flat_map(Layer::iter)
}

pub(crate) fn regions_mut<'a>(layers: &'a mut [Layer<'_>]) -> impl Iterator<Item = &'a mut Region> {
    layers.iter_mut().flat_map(|layer| &mut layer.regions)
}
