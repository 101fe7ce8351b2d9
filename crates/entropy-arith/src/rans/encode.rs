//! Pushing a slice onto the lanes' states, from its end to its start.

use core::hint::select_unpredictable;

use super::state::WORD_BITS;
use super::{BITS, Frequencies, LANES, ROUND_LEN, State, States, kernel};
use crate::{Error, Output, Result};

/// A byte's part of the table, in 64 bits, which suits a vector's 32-bit multiplier.
///
/// The low half is ⌊2³² / f⌋, or just below it, which gives a quotient that is right or one short. The high half is the first
/// slot, and above it M − f.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry(pub(super) u64);

impl Entry {
    /// For a byte of frequency zero. Its top bit is set in no other, so one test covers many bytes.
    const MISSING: Self = Self(1 << 63);

    fn new(start: u32, frequency: u32) -> Self {
        let high = (Frequencies::TOTAL - frequency) << u16::BITS | start;
        Self(u64::from(high) << u32::BITS | u64::from(u32::MAX / frequency))
    }

    fn is_missing(self) -> bool {
        self.0 == Self::MISSING.0
    }
}

/// Writes bytes under one table.
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(super) entries: [Entry; 256],
}

impl Encoder {
    /// Builds the table for `frequencies`.
    pub fn new(frequencies: &Frequencies) -> Self {
        let mut entries = [Entry::MISSING; 256];
        frequencies
            .spans()
            .for_each(|(byte, start, frequency)| entries[byte] = Entry::new(start, frequency));
        Self { entries }
    }

    /// The most that `len` bytes can take, under any table. Each takes a little over twelve bits at most.
    pub const fn max_len(len: usize) -> usize {
        len.div_ceil(8)
            .saturating_mul(BITS as usize + 1)
            .saturating_add(size_of::<States>() + ROUND_LEN)
    }

    /// Appends the coded form of `plain` to `output`: the states in use, and then the words.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a byte of frequency zero, and those of `output`.
    pub fn encode(&self, plain: &[u8], output: &mut Output<'_>) -> Result<()> {
        let start = output.len();
        let full = output.limit_error();
        let wanted = Self::max_len(plain.len());
        let room = &mut output.window(wanted)?[start..];
        let room_len = room.len().min(wanted);
        let room = &mut room[..room_len];

        // The words go backwards from the end of the room, and then move to its start.
        let mut states = [State::<BITS>::INITIAL.0; LANES];
        let mut free = room.len();
        let (mut rounds, rest) = plain.as_chunks::<LANES>();
        let is_sound = self.push(&mut states, rest, room, &mut free)
            && kernel::encode(&self.entries, &mut states, &mut rounds, room, &mut free)
            && self.push(&mut states, rounds.as_flattened(), room, &mut free);
        let states = states.map(u32::to_le_bytes);
        let states = states[..plain.len().min(LANES)].as_flattened();
        if !is_sound || free < states.len() {
            let missing =
                plain.iter().position(|&byte| self.entries[usize::from(byte)].is_missing());
            return Err(
                missing.map_or(full, |at| Error::invalid_input(at, "the byte's frequency is zero"))
            );
        }
        room[..states.len()].copy_from_slice(states);
        room.copy_within(free.., states.len());
        output.set_len(start + states.len() + room_len - free);
        Ok(())
    }

    /// Codes `plain` into `coded`, and returns the length. The rest of `coded` may be overwritten.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn encode_into(&self, plain: &[u8], coded: &mut [u8]) -> Result<usize> {
        let mut output = Output::fixed(coded);
        self.encode(plain, &mut output).map(|()| output.len())
    }

    /// The kernel's safe twin. It writes words before `free`, and fails if the room runs out or a byte is missing.
    /// The step is rANS's usual one, with the division done by the entry's reciprocal, as in the kernels.
    pub(super) fn push(
        &self,
        states: &mut States,
        plain: &[u8],
        words: &mut [u8],
        free: &mut usize,
    ) -> bool {
        for (index, &byte) in plain.iter().enumerate().rev() {
            let entry = self.entries[usize::from(byte)];
            let Some(slot) = words[..*free].last_chunk_mut().filter(|_| !entry.is_missing()) else {
                return false;
            };
            let complement = (entry.0 >> 48) as u32;
            let frequency = Frequencies::TOTAL - complement;
            let state = states[index % LANES];
            let is_emitted = state >> (u32::BITS - BITS) >= frequency;
            *slot = (state as u16).to_le_bytes();
            *free -= 2 * usize::from(is_emitted);

            let state = select_unpredictable(is_emitted, state >> WORD_BITS, state);
            let estimate = ((u64::from(state) * u64::from(entry.0 as u32)) >> u32::BITS) as u32;
            let quotient = estimate + u32::from(state - estimate * frequency >= frequency);
            states[index % LANES] =
                state + u32::from((entry.0 >> u32::BITS) as u16) + quotient * complement;
        }
        true
    }
}
