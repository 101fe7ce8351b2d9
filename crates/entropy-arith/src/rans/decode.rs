//! Popping a slice off the lanes' states.

use super::{BITS, Frequencies, LANES, State, States, kernel};
use crate::{Error, Result};

/// For each slot, from the bottom: its place among its byte's slots and f − 1, in twelve bits each, and the byte.
pub(super) type Slots = [u32; Frequencies::TOTAL as usize];

/// Reads bytes under one table.
#[derive(Clone, Debug)]
pub struct Decoder {
    pub(super) slots: Slots,
}

impl Decoder {
    /// Builds the table for `frequencies`.
    pub fn new(frequencies: &Frequencies) -> Self {
        let mut decoder = Self { slots: [0; _] };
        for (byte, start, frequency) in frequencies.spans() {
            let first = ((byte as u32) << BITS | (frequency - 1)) << BITS;
            let slots = &mut decoder.slots[start as usize..][..frequency as usize];
            slots.iter_mut().zip(0..frequency).for_each(|(slot, place)| *slot = first | place);
        }
        decoder
    }

    /// Fills `plain`, which must be as long as what was encoded, and returns how many bytes of `coded` that took.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] if the states do not end as an encoder's start.
    pub fn decode_into(&self, coded: &[u8], plain: &mut [u8]) -> Result<usize> {
        const INITIAL: States = [State::<BITS>::INITIAL.0; LANES];

        let truncated = Error::truncated(coded.len());
        let mut at = plain.len().min(LANES) * size_of::<u32>();
        let mut states = INITIAL;
        for (state, &bytes) in
            states.iter_mut().zip(coded.get(..at).ok_or(truncated)?.as_chunks().0)
        {
            *state = u32::from_le_bytes(bytes);
        }
        let (mut rounds, rest) = plain.as_chunks_mut::<LANES>();
        kernel::decode(&self.slots, &mut states, coded, &mut at, &mut rounds);
        self.pop(&mut states, coded, &mut at, rounds.as_flattened_mut());
        self.pop(&mut states, coded, &mut at, rest);
        if at > coded.len() {
            Err(truncated)
        } else if states != INITIAL {
            Err(Error::corrupt(at, "the states do not return to their start"))
        } else {
            Ok(at)
        }
    }

    /// The kernel's safe twin. Words beyond the end of `coded` are zeros.
    pub(super) fn pop(&self, states: &mut States, coded: &[u8], at: &mut usize, plain: &mut [u8]) {
        for round in plain.chunks_mut(LANES) {
            for (byte, state) in round.iter_mut().zip(&mut *states) {
                let mut lane = State::<BITS>(*state);
                let entry = self.slots[lane.slot()];
                let start = lane.slot() as u32 - entry % Frequencies::TOTAL;
                let frequency = (entry >> BITS) % Frequencies::TOTAL + 1;
                let word =
                    coded.get(*at..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default();
                *at += 2 * usize::from(lane.decode(start, frequency, u16::from_le_bytes(word)));
                *byte = (entry >> (2 * BITS)) as u8;
                *state = lane.0;
            }
        }
    }
}
