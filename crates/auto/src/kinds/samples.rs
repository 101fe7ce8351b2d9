//! Sound, images and other arrays of numbers, which the crate `samples` predicts.

use alloc::string::{String, ToString};
use alloc::{boxed::Box, vec::Vec};
use core::any::Any;
use core::ops::Range;

use codec::hashing::MULTIPLIER_64;
use samples::{ByteOrder, Layout, Sample, Samples};
use tables::models::Parts;

use super::row::{Coder, Kind, Leaf, Model, Modelled, POOL_MEMORY, Proposal, Rank, Role};
use crate::content::{Candidate, Class, Image, middle};
use crate::{Codec, Effort, Output, Result, Threads};

pub(super) static KIND: Kind = Kind {
    number: 5,
    name: "samples",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "sound",
    role: Role::Leaf(Leaf {
        propose,
        max_percent: 97,
        // Where prediction wins at all, another coder seldom does better.
        clear_win: 94,
        coder: Coder::Modelled(Modelled {
            leaves_text: false,
            max_len: usize::MAX,
            part_len: Some(PART_LEN),
            decode,
        }),
    }),
};

/// Starting the predictors again costs a few hundred bytes.
const PART_LEN: usize = 2 << 20;

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    /// What looks like a record may be a frame of many channels, or a short row. That is rare, and costs more to find than a
    /// shorter array can gain.
    const MIN_WIDE_ARRAY: usize = 128 << 10;
    /// The zero bytes of padded sound also make its frame look like a record. This is eight channels of 32 bits.
    const MAX_SOUND_FRAME: usize = 32;

    // The general coder of the fastest effort has filters for arrays that are several times as fast.
    if candidate.effort == Effort::Fastest {
        return Ok(None);
    }
    let bytes = candidate.bytes;
    let (rank, layout) = match *candidate.class {
        Class::Image(image) => (Rank::Second, of_image(image)),
        // Finding a layout takes as long as coding 100 kB.
        Class::Array(_) | Class::Records(_) if repeats_exactly(bytes) => return Ok(None),
        Class::Array(_) => (Rank::First, Layout::detect(bytes)?),
        Class::Records(_) if bytes.len() >= MIN_WIDE_ARRAY => {
            (Rank::Second, Layout::detect(bytes)?)
        }
        Class::Records(..=MAX_SOUND_FRAME) => (
            Rank::Second,
            Layout::detect(bytes)?.filter(|layout| layout.padded_range(bytes).is_some()),
        ),
        Class::Code { .. } | Class::Binary if has_steady_high_bytes(bytes) => {
            (Rank::First, Layout::detect(bytes)?)
        }
        _ => return Ok(None),
    };
    Ok(layout.map(|layout| Proposal::modelled(rank, layout)))
}

/// Whether some two neighbouring bytes in every eight hardly change all over `bytes`, as in times of 64 bits. Their other bytes
/// look like noise, or like the operands of instructions.
fn has_steady_high_bytes(bytes: &[u8]) -> bool {
    const PROBES: usize = 4;
    const PROBE_LEN: usize = 512;
    const WIDTH: usize = size_of::<u64>();
    /// Of a probe's 64 numbers.
    const MAX_CHANGES: usize = 2;

    let is_steady = |part: &[u8]| {
        let probe = middle(part, PROBE_LEN);
        let changes = |phase: usize| {
            let pairs = probe[phase..].array_windows::<{ WIDTH + 2 }>().step_by(WIDTH);
            pairs.filter(|pair| pair[..2] != pair[WIDTH..]).count()
        };
        probe.len() == PROBE_LEN && (0..WIDTH).any(|phase| changes(phase) <= MAX_CHANGES)
    };
    bytes.chunks(bytes.len() / PROBES + 1).all(is_steady)
}

/// Whether strings of several samples come again all over `bytes`, as they do in programs and never in measurements. Runs do not
/// count, since silence and backgrounds are such.
fn repeats_exactly(bytes: &[u8]) -> bool {
    const PROBES: usize = 4;
    const PROBE_LEN: usize = 8 << 10;
    const SLOT_BITS: u32 = 11;
    /// A string has so many distinct bytes, of eight. One with fewer may repeat by chance in quiet or padded samples.
    const MIN_VALUES: u32 = 5;
    /// More than one string in so many has come before.
    const MAX_SPACING: usize = 8;

    let has_repeats = |part: &[u8]| {
        let probe = middle(part, PROBE_LEN);
        let mut latest = [0; 1 << SLOT_BITS];
        let is_repeat = |&&string: &&[u8; 8]| {
            let word = u64::from_le_bytes(string);
            let slot = (word.wrapping_mul(MULTIPLIER_64) >> (u64::BITS - SLOT_BITS)) as usize;
            let values =
                || string.iter().fold(0u64, |seen, byte| seen | 1 << (byte % 64)).count_ones();
            core::mem::replace(&mut latest[slot], word) == word && values() >= MIN_VALUES
        };
        probe.array_windows().filter(is_repeat).count() > probe.len() / MAX_SPACING
    };
    bytes.chunks(bytes.len() / PROBES + 1).filter(|part| has_repeats(part)).count() >= PROBES - 1
}

fn of_image(image: Image) -> Option<Layout> {
    let sample = if u32::from(image.bits) == u16::BITS { Sample::U16 } else { Sample::U8 };
    let layout = Layout::new(sample, ByteOrder::Big).with_channels(image.channels.into());
    layout
        .and_then(|layout| layout.with_row_len(image.row_len / image.pixel_len()))
        .ok()
        .filter(|_| image.has_levels())
}

fn decode(stream: &[u8], _: Vec<u8>, threads: Threads, output: &mut Output<'_>) -> Result<()> {
    let mut codec = Samples::default();
    codec.set_threads(threads);
    codec.decode(stream, output)
}

impl Model for Layout {
    fn encode(&self, bytes: &[u8], _: u64, threads: Threads) -> Result<Option<Parts>> {
        let mut codec = Samples::new(*self);
        // Narrow samples are sound, or else structures that only look like it. As columns, those do well on a trial's short
        // sample, and then lose to a coder that finds their repeats.
        if self.sample().width() < size_of::<u32>() {
            codec = codec.for_a_signal();
        }
        codec.set_threads(threads);
        Ok(Some(Parts { stream: codec.compress(bytes)?, text: Vec::new() }))
    }

    fn boxed(&self) -> Box<dyn Model> {
        Box::new(*self)
    }

    fn details(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn period(&self) -> Option<usize> {
        Some(self.frame_len() * self.row_len().unwrap_or(1))
    }

    fn min_periods(&self) -> usize {
        /// An image's first rows have no neighbours above them.
        const MIN_ROWS: usize = 8;

        self.row_len().map_or(1, |_| MIN_ROWS)
    }

    /// A header or a tag would spoil the padding of the samples between them. The layout's own lead stays.
    fn part(&self, bytes: &[u8]) -> Option<Range<usize>> {
        self.padded_range(bytes)
            .map(|range| range.start - range.start % self.sample().width()..range.end)
    }

    fn resembles(&self, other: &dyn Any) -> bool {
        other.downcast_ref().is_some_and(|other: &Self| {
            self.sample() == other.sample() && self.channels() == other.channels()
        })
    }

    /// An array may have been cut in two, because its content changed in the middle.
    fn continues_as(&self, next: &dyn Any, len: usize) -> bool {
        next.downcast_ref().is_some_and(|&next| self.goes_on_as(next, len))
    }
}
