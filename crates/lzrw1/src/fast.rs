//! The fast effort: an ordinary stream, from loops with no branch on the data.
//!
//! The paper's parse enters only the positions where items start, so each step waits for the last and then mispredicts. Here
//! every position of a block is entered first, with enough of its bytes to tell a match without looking at the text. Several
//! *lanes* of the block are then parsed in turn, each jumping from one match to the next. The control words are put in last.

use core::hint::select_unpredictable;
use core::ops::Range;

use codec::cpu::accelerated;
use codec::vectors::U8x16;

use crate::format::{
    CONTROL_LEN, GROUP_ITEMS, MAX_DISTANCE, MAX_GROUP_LEN, MIN_MATCH, PREFIX_LEN, Variant,
};
use crate::match_finder::SLOTS;

/// A shorter input does not pay for clearing the tables.
pub(crate) const MIN_LEN: usize = 4 << 10;

const WINDOW: usize = MAX_DISTANCE + 1;
const LANES: usize = 4;
/// A block is a little shorter than the window, so that a position in it, even its end, needs only a mask.
const LANE_LEN: usize = WINDOW / LANES - VECTOR;
const BLOCK_LEN: usize = LANES * LANE_LEN;
const VECTOR: usize = 16;
/// What a load or a store may reach beyond a position.
const PADDING: usize = 2 * VECTOR;
/// The positions whose matches share a word of bits, and the positions that are entered at once.
const WORD_BITS: usize = u64::BITS as usize;
const BATCH: usize = 7 * WORD_BITS;
/// A block whose copies save fewer bytes is noise. The blocks after it are not searched: more of them each time, up to a limit.
const MIN_SAVING: usize = BLOCK_LEN / 32;
const MAX_SKIPPED_BLOCKS: usize = 15;

static_assertions::const_assert!(BLOCK_LEN.is_multiple_of(BATCH));

struct Matches {
    /// The window, and then the block.
    text: [u8; 2 * WINDOW + PADDING],
    /// For each slot, the last position that had it, above that position's first two bytes. With the slot those fix the third.
    table: [u32; SLOTS],
    /// For each position of the block, the distance of its match or 0, and a bit that says if it has one.
    distances: [u16; WINDOW],
    bits: [u8; WINDOW / 8 + size_of::<u64>()],
}

impl Matches {
    /// Enters the block, which starts at `position` of the input.
    #[inline(always)]
    fn find(&mut self, position: usize) {
        /// Odd, and near 2¹⁶ over the golden ratio.
        const MULTIPLIER: u16 = 40_503;

        let mut slots = [0; BATCH];
        let mut entries = [0; BATCH];
        let mut earlier = [0; BATCH];
        let mut flags = [0; BATCH];
        for start in (0..BLOCK_LEN).step_by(BATCH) {
            let text: &[u8; BATCH + 2] =
                self.text[WINDOW + start..].first_chunk().expect("it is padded");
            let first = (position + start) as u16;
            for at in 0..BATCH {
                let pair = u16::from(text[at]) | u16::from(text[at + 1]) << 8;
                slots[at] = (pair.wrapping_mul(MULTIPLIER) >> 4) ^ u16::from(text[at + 2]);
                entries[at] =
                    u32::from(first.wrapping_add(at as u16)) << u16::BITS | u32::from(pair);
            }
            for at in 0..BATCH {
                earlier[at] = core::mem::replace(
                    &mut self.table[usize::from(slots[at]) % SLOTS],
                    entries[at],
                );
            }
            let distances = &mut self.distances[start..][..BATCH];
            for at in 0..BATCH {
                // Other bytes make it far too large.
                let distance = entries[at].wrapping_sub(earlier[at]).rotate_left(u16::BITS);
                distances[at] =
                    select_unpredictable(distance <= MAX_DISTANCE as u32, distance as u16, 0);
            }
            for at in 0..BATCH {
                flags[at] = u8::from(distances[at] > 0);
            }
            let words = self.bits[start / 8..].as_chunks_mut().0;
            for (word, flags) in words.iter_mut().zip(flags.as_chunks::<WORD_BITS>().0) {
                *word = codec::pack_flags(flags).to_le_bytes();
            }
        }
    }

    #[inline(always)]
    fn bytes(&self, index: usize) -> [u8; VECTOR] {
        *self.text[index..].first_chunk().expect("it is padded")
    }

    /// How many of the bytes at `at` repeat those at `distance`, as far as `variant` can use.
    #[inline(always)]
    fn length(&self, variant: Variant, at: usize, distance: usize) -> usize {
        let here = WINDOW + at % WINDOW;
        let there = here - distance % WINDOW;
        let equal = |offset: usize| {
            U8x16::new(self.bytes(here + offset))
                .equals(U8x16::new(self.bytes(there + offset)))
                .to_bitmask()
        };
        let further = variant.max_length() - VECTOR;
        let last = if further == 0 { 0 } else { equal(further) << further };
        (equal(0) | last).trailing_ones() as usize
    }
}

/// Where a lane stopped, at most a vector after its last stop, and the length of the match there.
#[derive(Clone, Copy, Default)]
struct Stop {
    at: u16,
    length: u16,
}

/// Each step's stop in each lane. A lane stops at most once at each of its positions, and at its end.
type Steps = [[Stop; LANES]; LANE_LEN + 1];

impl Matches {
    /// Moves `at` over literals and then over a match. At `end` it moves just past that, and stays.
    #[inline(always)]
    fn step(&self, variant: Variant, at: &mut usize, end: usize) -> Stop {
        let word = u64::from_le_bytes(
            *self.bits[*at % WINDOW / 8..].first_chunk().expect("they are padded"),
        );
        let run = (word >> (*at % 8) | 1 << (VECTOR - 1)).trailing_zeros() as usize;
        let stop = (*at + run).min(end) % WINDOW;
        let distance = usize::from(self.distances[stop]);
        let room = select_unpredictable(distance > 0, end - stop, 0);
        let length = self.length(variant, stop, distance).min(room);
        *at = stop + select_unpredictable(length >= MIN_MATCH, length, 1);
        Stop { at: stop as u16, length: length as u16 }
    }
}

/// Room for a block of literals after a group's worth of items, in a size that makes an index safe by a mask.
const ITEMS_ROOM: usize = WINDOW + MAX_GROUP_LEN;

static_assertions::const_assert!(BLOCK_LEN + MAX_GROUP_LEN <= WINDOW);

/// The items that are in no group yet, and where the groups go.
struct Groups<'a> {
    /// The items' bytes with no control words, and for each item a byte that is all ones if it is a copy.
    bytes: [u8; ITEMS_ROOM],
    kinds: [u8; ITEMS_ROOM],
    count: usize,
    len: usize,
    stream: &'a mut [u8],
    written: usize,
}

impl Groups<'_> {
    #[inline(always)]
    fn add_literals(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.kinds[self.count..][..bytes.len()].fill(0);
        self.len += bytes.len();
        self.count += bytes.len();
    }

    /// Adds the items of the lane that covers `range` of the block.
    #[inline(always)]
    fn add_lane(
        &mut self,
        variant: Variant,
        matches: &Matches,
        range: Range<usize>,
        stops: impl Iterator<Item = Stop>,
    ) {
        let mut next = range.start;
        let mut len = self.len;
        let mut count = self.count;
        for stop in stops {
            if next >= range.end {
                break;
            }
            let at = usize::from(stop.at);
            let length = usize::from(stop.length);
            self.bytes[len % WINDOW..][..VECTOR]
                .copy_from_slice(&matches.bytes(WINDOW + next % WINDOW));
            self.kinds[count % WINDOW..][..VECTOR].fill(0);
            len += at - next;
            count += at - next;
            // The copy is always written. If there is none, the next literals overwrite it.
            let copy = variant.pack(matches.distances[at % WINDOW].into(), length);
            self.bytes[len % WINDOW..][..2].copy_from_slice(&copy.to_le_bytes());
            self.kinds[count % WINDOW] = u8::MAX;
            let copies = usize::from(length >= MIN_MATCH);
            len += 2 * copies;
            count += copies;
            next = at + select_unpredictable(length >= MIN_MATCH, length, 0);
        }
        self.len = len;
        self.count = count;
    }

    /// The control word of the group that starts with item `first`, and the group's bytes from `start`.
    #[inline(always)]
    fn group(&self, first: usize, start: usize) -> (u16, [u8; MAX_GROUP_LEN]) {
        let kinds = *self.kinds[first..].first_chunk().expect("they are padded");
        let control = U8x16::new(kinds).to_bitmask() as u16;
        let mut group = [0; MAX_GROUP_LEN];
        group[..CONTROL_LEN].copy_from_slice(&control.to_le_bytes());
        group[CONTROL_LEN..].copy_from_slice(&self.bytes[start..][..2 * GROUP_ITEMS]);
        (control, group)
    }

    /// Writes the whole groups, unless they do not fit.
    #[inline(always)]
    fn write_whole(&mut self) -> Option<()> {
        let whole = self.count - self.count % GROUP_ITEMS;
        let mut start = 0;
        let mut written = self.written;
        for first in (0..whole).step_by(GROUP_ITEMS) {
            let (control, group) = self.group(first, start);
            let len = GROUP_ITEMS + control.count_ones() as usize;
            match self.stream[written..].first_chunk_mut() {
                Some(room) => *room = group,
                None => self
                    .stream
                    .get_mut(written..written + CONTROL_LEN + len)?
                    .copy_from_slice(&group[..CONTROL_LEN + len]),
            }
            written += CONTROL_LEN + len;
            start += len;
        }
        self.written = written;
        self.bytes.copy_within(start..self.len, 0);
        self.kinds.copy_within(whole..self.count, 0);
        self.len -= start;
        self.count -= whole;
        Some(())
    }

    /// Takes `bytes` as literals, and writes the whole groups, unless they do not fit.
    #[inline(always)]
    fn write_literals(&mut self, bytes: &[u8]) -> Option<()> {
        const GROUP_LEN: usize = CONTROL_LEN + GROUP_ITEMS;

        let (first, rest) = bytes.split_at(bytes.len().min(GROUP_ITEMS - self.count));
        self.add_literals(first);
        self.write_whole()?;
        let (groups, last) = rest.as_chunks::<GROUP_ITEMS>();
        let room = self.stream[self.written..].get_mut(..groups.len() * GROUP_LEN)?;
        for (room, literals) in room.as_chunks_mut::<GROUP_LEN>().0.iter_mut().zip(groups) {
            room[..CONTROL_LEN].fill(0);
            room[CONTROL_LEN..].copy_from_slice(literals);
        }
        self.written += room.len();
        self.add_literals(last);
        Some(())
    }

    /// Writes the short last group, if there is one, and returns the stream's length.
    fn finish(mut self) -> Option<usize> {
        self.kinds[self.count..][..GROUP_ITEMS].fill(0);
        let (_, group) = self.group(0, 0);
        let len = if self.count == 0 { 0 } else { CONTROL_LEN + self.len };
        self.stream.get_mut(self.written..self.written + len)?.copy_from_slice(&group[..len]);
        Some(self.written + len)
    }
}

/// Writes the groups of `input` after the prefix of `stream`, and returns where they end, unless they outgrow either.
// Inlined, its tables would be on the stack of every caller, whatever the options.
#[inline(never)]
pub(crate) fn write_groups(variant: Variant, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    let room = stream.len().min(input.len());
    let stream = stream.get_mut(..room).filter(|stream| stream.len() >= PREFIX_LEN)?;
    accelerated(
        #[inline(always)]
        move || match variant {
            Variant::Original => encode(Variant::Original, input, stream),
            Variant::A => encode(Variant::A, input, stream),
        },
    )
}

#[inline(always)]
fn encode(variant: Variant, input: &[u8], stream: &mut [u8]) -> Option<usize> {
    /// No position at the start is within reach of it.
    const EMPTY_ENTRY: u32 = 1 << 31;

    let mut matches =
        Matches { text: [0; _], table: [EMPTY_ENTRY; _], distances: [0; _], bits: [0; _] };
    let mut steps: Steps = [[Stop::default(); _]; _];
    let mut groups =
        Groups { bytes: [0; _], kinds: [0; _], count: 0, len: 0, stream, written: PREFIX_LEN };
    let mut skipped = 0;
    let mut stride = 0;
    for (index, block) in input.chunks(BLOCK_LEN).enumerate() {
        if skipped > 0 {
            skipped -= 1;
            groups.write_literals(block)?;
            continue;
        }
        let position = index * BLOCK_LEN;
        let around = &input
            [position.saturating_sub(WINDOW)..input.len().min(position + BLOCK_LEN + MIN_MATCH)];
        matches.text[WINDOW.saturating_sub(position)..][..around.len()].copy_from_slice(around);
        matches.find(position);

        let border = |lane: usize| block.len().min(lane * LANE_LEN);
        let ends: [usize; LANES] = core::array::from_fn(|lane| border(lane + 1));
        let mut lanes: [usize; LANES] = core::array::from_fn(border);
        for stops in &mut steps {
            for lane in 0..LANES {
                stops[lane] = matches.step(variant, &mut lanes[lane], ends[lane]);
            }
            if lanes.iter().zip(ends).all(|(&at, end)| at > end) {
                break;
            }
        }
        let earlier_len = groups.len;
        for lane in 0..LANES {
            let stops = steps.iter().map(|stops| stops[lane]);
            groups.add_lane(variant, &matches, border(lane)..border(lane + 1), stops);
        }
        let saving = block.len() - (groups.len - earlier_len);
        groups.write_whole()?;
        stride = if saving < MIN_SAVING { MAX_SKIPPED_BLOCKS.min(2 * stride + 1) } else { 0 };
        skipped = stride;
    }
    groups.finish()
}
