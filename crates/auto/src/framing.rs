//! What a stream says of its regions. `docs/formats/auto.md` is the specification.
//!
//! Regions share their statistics in *pools*, whichever layer they are in: their bytes are joined, and coded as one. There is
//! a pool for the general coder, which also takes the text that models leave, and one for each alignment of machine code.

use alloc::vec::Vec;

use codec::memory::push;
use codec::varint;

use crate::kinds::{self, Kind};
use crate::{Error, Output, Result};

/// The low bits of a stream's first byte are the number of its general coder. The others are its [`Form`].
pub(crate) const CODER_BITS: u8 = 0x0F;

/// What follows the first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Only the general coder's stream.
    Plain = 0,
    /// One layer of regions, and their streams.
    Flat = 0x10,
    /// Layers for as long as the last has wrappers, and their streams.
    Nested = 0x80,
}

/// The most wrappers around any byte. A picture in a document in a compressed mailbox has six.
pub(crate) const MAX_DEPTH: usize = 8;

/// The most bytes that a layer may take over from the block before, and then drop.
pub(crate) const MAX_LEAD: usize = 1 << 20;

/// The greatest *extent* of a block of `len` bytes. That is the length of a block with no wrappers that takes as much memory.
/// Its limit keeps the time and memory for any stream in proportion to its output.
pub(crate) fn max_extent(len: usize) -> usize {
    /// Each is a start and a ratio. The first admits the most that DEFLATE can expand, and the second a block of the default size.
    const BOUNDS: [(usize, usize); 2] = [(64 << 10, 2048), (16 << 20, 32)];

    BOUNDS
        .map(|(start, ratio)| len.saturating_mul(ratio).saturating_add(start))
        .into_iter()
        .fold(crate::MAX_LEN, usize::min)
}

/// The most that all the layers after the block may hold together.
pub(crate) const fn max_contents_len(extent: usize) -> usize {
    extent.saturating_mul(2)
}

/// The most that may go to the general coder, which takes the most memory.
pub(crate) const fn max_general_len(extent: usize) -> usize {
    extent.saturating_add(extent / 4)
}

/// The least extent for a block of `len` bytes, with so many in its later layers and in its general pool.
pub(crate) fn extent(len: usize, contents_len: usize, general_len: usize) -> usize {
    len.max(contents_len.div_ceil(2)).max(general_len - general_len / 5)
}

/// Reads a block's length, which may be at most `max_len`, and its extent.
pub(crate) fn read_sizes(
    input: &[u8],
    at: &mut usize,
    form: Form,
    max_len: usize,
) -> Result<(usize, usize)> {
    let len = varint::read_at_most(input, at, max_len)?;
    let excess = if form == Form::Nested {
        varint::read_at_most(input, at, max_extent(len) - len)?
    } else {
        0
    };
    Ok((len, len + excess))
}

/// The argument of a wrapper that has one.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// How many bytes it gives before those of its region. They belong to the block before.
    pub(crate) lead_len: usize,
    /// Whether its record depends on that of the last wrapper of its kind in its layer.
    pub(crate) continues_series: bool,
}

impl Link {
    pub(crate) const MAX_ARGUMENT: u64 =
        Self { lead_len: MAX_LEAD, continues_series: true }.to_argument();

    pub(crate) const fn to_argument(self) -> u64 {
        (self.lead_len as u64) << 1 | self.continues_series as u64
    }

    /// That of any region that is no wrapper is empty.
    pub(crate) const fn of(kind: &Kind, argument: u64) -> Self {
        let argument = if kind.wrapper().is_some() { argument } else { 0 };
        Self { lead_len: (argument >> 1) as usize, continues_series: argument & 1 == 1 }
    }
}

/// A layer may always have this many regions, beyond the two limits below.
const SPARE_REGIONS: usize = 4;

/// The most regions of a flat plan, and the most with a model in any layer. That bounds the work of starting the models.
pub(crate) const fn max_models(len: usize) -> usize {
    /// Their mean length.
    const MIN_MEAN_LEN: usize = 1 << 10;

    len / MIN_MEAN_LEN + SPARE_REGIONS
}

/// The most regions in a layer of a nested plan. That bounds the memory of their list.
pub(crate) const fn max_regions(len: usize) -> usize {
    /// A small member of an archive, and the header before it.
    const MIN_MEAN_LEN: usize = 64;

    len / MIN_MEAN_LEN + SPARE_REGIONS
}

/// The most wrappers that an encoder opens in a layer, so that with its models and the gaps between they are within that limit.
pub(crate) const fn max_wrappers(len: usize) -> usize {
    (max_regions(len) / 2).saturating_sub(max_models(len) - SPARE_REGIONS)
}

/// A region as a stream records it.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) kind: &'static Kind,
    pub(crate) len: usize,
    pub(crate) argument: u64,
    /// The length of a wrapper's contents, or of the text that a model left.
    pub(crate) inner_len: usize,
}

impl Entry {
    /// The bytes that it has in the general pool.
    pub(crate) fn general_len(&self) -> usize {
        if self.kind.is_general() {
            self.len
        } else if self.kind.leaves_text() {
            self.inner_len
        } else {
            0
        }
    }

    pub(crate) fn link(&self) -> Link {
        Link::of(self.kind, self.argument)
    }

    /// The bytes that it has in the next layer.
    pub(crate) fn contents_len(&self) -> usize {
        self.kind.wrapper().map_or(0, |_| self.inner_len)
    }

    fn write(self, output: &mut Output<'_>) -> Result<()> {
        let fields = [
            Some(self.kind.number),
            Some(self.len as u64),
            self.kind.max_argument.map(|_| self.argument),
            max_inner_len(self.kind, self.len).map(|_| self.inner_len as u64),
        ];
        fields.into_iter().flatten().try_for_each(|field| varint::write(output, field))
    }

    /// Reads the region at `start` of a layer of `layer_len` bytes.
    fn read(
        input: &[u8],
        at: &mut usize,
        form: Form,
        start: usize,
        layer_len: usize,
    ) -> Result<Self> {
        let unknown =
            Error::corrupt(*at, "a region is of an unknown kind, and may need a newer decoder");
        let number = varint::read(input, at)?;
        let len = varint::read_at_most(input, at, layer_len - start)?;
        let kind = kinds::by_number(number)
            .filter(|kind| form == Form::Nested || kind.wrapper().is_none())
            .ok_or(unknown)?;
        let max_argument = if kind.is_copy() { Some(start as u64) } else { kind.max_argument };
        let mut field =
            |max: Option<usize>| max.map_or(Ok(0), |max| varint::read_at_most(input, at, max));
        let argument = field(max_argument.map(|max| max.try_into().unwrap_or(usize::MAX)))? as u64;
        let inner_len = field(max_inner_len(kind, len + Link::of(kind, argument).lead_len))?;
        if kind.is_copy() && argument == 0 {
            return Err(Error::corrupt(*at, "a region copies itself"));
        } else if kind.modelled().is_some_and(|modelled| len > modelled.max_len) {
            return Err(Error::corrupt(*at, "a region is too long for its kind"));
        }
        Ok(Self { kind, len, argument, inner_len })
    }
}

/// The most contents or text that a region of `len` bytes may have, if its kind has either.
pub(crate) fn max_inner_len(kind: &Kind, len: usize) -> Option<usize> {
    let percent =
        kind.wrapper().map(|wrapper| wrapper.max_percent).or(kind.leaves_text().then_some(100))?;
    Some((len as u64 * percent as u64 / 100).try_into().unwrap_or(usize::MAX))
}

/// Whether a layer of `len` bytes may have regions of these kinds.
pub(crate) fn allows(
    form: Form,
    len: usize,
    kinds: impl ExactSizeIterator<Item = &'static Kind>,
) -> bool {
    kinds.len() <= most_regions(form, len)
        && kinds.filter(|kind| kind.modelled().is_some()).count() <= max_models(len)
}

fn most_regions(form: Form, len: usize) -> usize {
    if form == Form::Nested { max_regions(len) } else { max_models(len) }
}

pub(crate) fn write_layer(
    mut entries: impl ExactSizeIterator<Item = Entry>,
    output: &mut Output<'_>,
) -> Result<()> {
    varint::write(output, entries.len() as u64)?;
    entries.try_for_each(|entry| entry.write(output))
}

fn read_layer(input: &[u8], at: &mut usize, form: Form, len: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut start = 0;
    for _ in 0..varint::read_at_most(input, at, most_regions(form, len))? {
        let entry = Entry::read(input, at, form, start, len)?;
        start += entry.len;
        push(&mut entries, entry)?;
    }
    if start != len {
        return Err(Error::corrupt(*at, "the regions do not cover the block"));
    } else if !allows(form, len, entries.iter().map(|entry| entry.kind)) {
        return Err(Error::corrupt(*at, "too many regions have models"));
    } else if entries.iter().filter(|entry| entry.link().lead_len > 0).count() > 1 {
        return Err(Error::corrupt(*at, "two wrappers go on from the block before"));
    }
    Ok(entries)
}

/// Reads the layers of a block of `len` bytes.
pub(crate) fn read_layers(
    input: &[u8],
    at: &mut usize,
    form: Form,
    len: usize,
    extent: usize,
) -> Result<Vec<Vec<Entry>>> {
    let mut layers = Vec::new();
    let mut room = max_contents_len(extent);
    let mut layer_len = len;
    loop {
        let entries = read_layer(input, at, form, layer_len)?;
        let has_wrappers = entries.iter().any(|entry| entry.kind.wrapper().is_some());
        layer_len = entries.iter().map(Entry::contents_len).fold(0, usize::saturating_add);
        layers.push(entries);
        if !has_wrappers {
            return Ok(layers);
        } else if layers.len() > MAX_DEPTH {
            return Err(Error::corrupt(*at, "the wrappers are nested too deeply"));
        }
        let outgrown = Error::corrupt(*at, "the contents outgrow their block");
        room = room.checked_sub(layer_len).ok_or(outgrown)?;
    }
}

#[test]
fn every_kind_is_in_its_golden_stream() -> Result<()> {
    extern crate std;

    for kind in kinds::KINDS {
        let path = std::format!(
            "{}/../../fixtures/pinned/auto-{}-8.bin",
            env!("CARGO_MANIFEST_DIR"),
            kind.golden
        );
        let stream = std::fs::read(&path).expect(&path);
        let form =
            if stream[0] & !CODER_BITS == Form::Nested as u8 { Form::Nested } else { Form::Flat };
        let mut at = 1;
        let (len, extent) = read_sizes(&stream, &mut at, form, crate::MAX_LEN)?;
        let layers = read_layers(&stream, &mut at, form, len, extent)?;
        assert!(layers.iter().flatten().any(|entry| entry.kind == *kind), "{}", kind.name);
    }
    Ok(())
}
