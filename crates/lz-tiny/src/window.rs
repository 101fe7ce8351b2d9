//! The encoder's memory: a ring of the window and the bytes ahead, and hash chains over the window if there is room.
//!
//! The chains are never cleared. What a stale link leads to is compared like any other candidate, and comes after all the
//! true ones, so the choice is the same with any old contents, and with no chains at all.

use crate::format::Limits;

/// Where the encoder stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    /// The bytes coded, modulo 2¹⁶, and the place of the next in the ring.
    pub(crate) position: u16,
    place: u16,
    /// The bytes before it that a copy may start at, and those that wait from it on.
    behind: u16,
    pub(crate) ahead: u16,
}

impl Cursor {
    pub(crate) const START: Self = Self { position: 0, place: 0, behind: 0, ahead: 0 };
}

pub(crate) struct Window<'a> {
    ring: &'a mut [u8],
    /// For each position of the window, the last one with its hash; and then the latest for each hash. It may be empty.
    chains: &'a mut [[u8; 2]],
    limits: Limits,
    pub(crate) cursor: &'a mut Cursor,
}

impl<'a> Window<'a> {
    /// Divides `buffer`, unless it is too short for the ring.
    pub(crate) fn new(
        buffer: &'a mut [u8],
        limits: Limits,
        cursor: &'a mut Cursor,
    ) -> Option<Self> {
        let (ring, rest) = buffer.split_at_mut_checked(limits.ring_len())?;
        let chains = rest
            .as_chunks_mut()
            .0
            .get_mut(..limits.window + limits.head_count())
            .unwrap_or_default();
        Some(Self { ring, chains, limits, cursor })
    }

    /// Whether the bytes ahead are as many as a search can use.
    pub(crate) fn is_full(&self) -> bool {
        usize::from(self.cursor.ahead) > self.limits.max_length
    }

    /// The place that is `offset` after the cursor's, for an offset up to the ring's length.
    fn place(&self, offset: usize) -> usize {
        let place = usize::from(self.cursor.place) + offset;
        place.checked_sub(self.ring.len()).unwrap_or(place)
    }

    pub(crate) fn byte(&self, offset: usize) -> u8 {
        self.ring.get(self.place(offset)).copied().unwrap_or(0)
    }

    pub(crate) fn push(&mut self, byte: u8) {
        if let Some(slot) = self.ring.get_mut(self.place(self.cursor.ahead.into())) {
            *slot = byte;
        }
        self.cursor.ahead += 1;
    }

    /// The index in `chains` of the head for the two bytes at the cursor.
    fn head(&self) -> usize {
        /// Odd, and with its ones spread, so that both bytes reach the low bits.
        const MULTIPLIER: usize = 157;

        let hash = usize::from(self.byte(0)) * MULTIPLIER + usize::from(self.byte(1));
        self.limits.window + (hash & (self.limits.head_count() - 1))
    }

    fn link(&self, position: u16) -> usize {
        usize::from(position) & (self.limits.window - 1)
    }

    /// Moves the cursor past one byte.
    pub(crate) fn advance(&mut self) {
        let position = self.cursor.position;
        if let Some(head) = self.chains.get_mut(self.head()) {
            let earlier = core::mem::replace(head, position.to_ne_bytes());
            self.chains.get_mut(self.link(position)).into_iter().for_each(|link| *link = earlier);
        }
        *self.cursor = Cursor {
            position: position.wrapping_add(1),
            place: self.place(1) as u16,
            behind: self.cursor.behind
                + u16::from(usize::from(self.cursor.behind) < self.limits.max_distance),
            ahead: self.cursor.ahead - 1,
        };
    }

    /// How many of the bytes ahead agree with those `distance` back.
    pub(crate) fn match_length(&self, distance: usize) -> usize {
        let most = self.limits.max_length.min(self.cursor.ahead.into());
        let agrees = |&offset: &usize| {
            self.byte(offset)
                == self.byte(
                    offset.checked_sub(distance).unwrap_or(offset + self.ring.len() - distance),
                )
        };
        (0..most).take_while(agrees).count()
    }

    /// The distance and the length of the longest match, and of those the nearest.
    pub(crate) fn longest(&self) -> (usize, usize) {
        let position = self.cursor.position;
        let mut best = (0, 0);
        let mut distance = 0;
        let mut next = self.head();
        while best.1 < self.limits.max_length {
            let chained = self
                .chains
                .get(next)
                .map(|&earlier| position.wrapping_sub(u16::from_ne_bytes(earlier)));
            let further = chained.map_or(distance + 1, usize::from);
            if further <= distance || further > self.cursor.behind.into() {
                break;
            }
            distance = further;
            let length = self.match_length(distance);
            if length > best.1 {
                best = (distance, length);
            }
            next = self.link(position.wrapping_sub(distance as u16));
        }
        best
    }
}
