//! The format of Okumura's `LZSS.C` (1989).

use crate::format::{Item, Limits, Rules, buffer_lens};
use crate::layout::lzss as layout;

const RING: usize = 4096;
const LENGTH_BITS: u32 = 4;
const MIN_LENGTH: usize = 3;
const MAX_LENGTH: usize = MIN_LENGTH + (1 << LENGTH_BITS) - 1;
/// The items under one byte of flags.
const GROUP: usize = 8;
/// The flags are kept under a sentinel bit, and are used up when only that remains.
const NO_FLAGS: u16 = 1;

/// Okumura's LZSS, with a window of 4 KiB. It has no header and no end mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lzss {
    start: u16,
    fill: u8,
}

impl Lzss {
    /// As in `LZSS.C`: the ring starts full of spaces, and writing starts at place 4078.
    pub const DEFAULT: Self = Self { start: (RING - MAX_LENGTH) as u16, fill: b' ' };

    /// Sets the byte that the ring starts full of.
    #[must_use]
    pub const fn with_fill(self, fill: u8) -> Self {
        Self { fill, ..self }
    }

    /// Sets the place of the first byte, modulo the ring's size: 4080 for Microsoft's SZDD.
    #[must_use]
    pub const fn with_start(self, start: u16) -> Self {
        Self { start: start % RING as u16, ..self }
    }

    const fn sizes(self) -> Limits {
        Limits {
            window: RING,
            max_distance: RING - 1,
            min_length: MIN_LENGTH,
            max_length: MAX_LENGTH,
        }
    }

    /// The place in the ring that is `back` before `position`; or the distance to the place `back`.
    fn behind(self, position: u16, back: usize) -> usize {
        usize::from(self.start.wrapping_add(position)).wrapping_sub(back) % RING
    }
}

impl Default for Lzss {
    fn default() -> Self {
        Self::DEFAULT
    }
}

buffer_lens!(Lzss);

/// The items that wait for their flags to be complete.
#[derive(Clone, Debug)]
pub struct Group {
    bytes: [u8; 1 + 2 * GROUP],
    len: u8,
    items: u8,
    taken: u8,
}

impl Group {
    fn push(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(usize::from(self.len)) {
            *slot = byte;
        }
        self.len += 1;
    }
}

impl Rules for Lzss {
    type Reading = u16;
    type Writing = Group;

    const READING: u16 = NO_FLAGS;
    const WRITING: Group = Group { bytes: [0; _], len: 1, items: 0, taken: 0 };

    fn limits(&self) -> Limits {
        self.sizes()
    }

    fn fill(&self) -> Option<u8> {
        Some(self.fill)
    }

    fn read(&self, flags: &mut u16, bits: u32, position: u16) -> (Item, u32) {
        // This format's bytes go from the lowest up. Flags are read with their first item, so a stream that stops after
        // them is cut short.
        let mut bits = bits.swap_bytes();
        let mut width = u8::BITS;
        if *flags == NO_FLAGS {
            *flags = NO_FLAGS << GROUP | u16::from(bits as u8);
            bits >>= u8::BITS;
            width += u8::BITS;
        }
        let is_literal = *flags & 1 == 1;
        *flags >>= 1;
        if is_literal {
            return (Item::Literal(bits as u8), width);
        }
        let (place, extra) = layout::read_pair(bits as usize, LENGTH_BITS);
        let distance = self.behind(position, place.wrapping_add(1)) + 1;
        (
            Item::Copy { distance: distance as u16, length: (MIN_LENGTH + extra) as u16 },
            width + u8::BITS,
        )
    }

    /// Spare flags are zero, so one that promises a literal reveals a cut.
    fn may_end(&self, flags: &u16, spare: u32) -> bool {
        spare == 0 && flags & flags.wrapping_sub(1) == 0
    }

    fn take_byte(group: &mut Group) -> Option<u8> {
        if usize::from(group.items) < GROUP {
            return None;
        }
        let byte = group.bytes.get(usize::from(group.taken)).copied();
        group.taken += 1;
        if group.taken == group.len {
            group.bytes[0] = 0;
            group.len = 1;
            group.items = 0;
            group.taken = 0;
        }
        byte
    }

    fn write_literal(&self, group: &mut Group, byte: u8) {
        group.bytes[0] |= 1u8.wrapping_shl(group.items.into());
        group.push(byte);
        group.items += 1;
    }

    fn write_copy(
        &self,
        group: &mut Group,
        position: u16,
        distance: usize,
        length: usize,
    ) -> usize {
        let pair = layout::pair(self.behind(position, distance), length - MIN_LENGTH, LENGTH_BITS);
        group.push(pair as u8);
        group.push((pair >> u8::BITS) as u8);
        group.items += 1;
        length
    }

    fn write_end(&self, group: &mut Group) {
        if group.items > 0 {
            group.items = GROUP as u8;
        }
    }
}
