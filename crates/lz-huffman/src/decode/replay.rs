//! Carrying out sequences.

use codec::matching::repeat;

use super::kernel;
use crate::format::{BATCH, BURST, RECENT};

/// Some sequences, with an array for each field.
pub(super) struct Batch {
    pub(super) len: usize,
    pub(super) runs: [u32; BATCH],
    pub(super) lengths: [u32; BATCH],
    /// Those of the last sequences come first.
    pub(super) distances: [u32; RECENT + BATCH],
}

/// Where a segment goes: `window[at..end]`, after its history.
pub(super) struct Target<'a> {
    pub(super) window: &'a mut [u8],
    pub(super) at: usize,
    pub(super) end: usize,
    pub(super) dictionary: &'a [u8],
}

impl Target<'_> {
    /// Takes its literals from the front of `literals`, whose last [`BURST`] bytes are padding.
    #[inline(always)]
    pub(super) fn replay(&mut self, batch: &Batch, literals: &mut &[u8]) -> Option<()> {
        let done = if codec::cpu::kernels_are_on() {
            kernel::replay(batch, literals, self.window, &mut self.at)
        } else {
            0
        };
        if done < batch.len {
            self.replay_carefully(batch, done, literals)?;
        }
        (self.at <= self.end).then_some(())
    }

    /// The same from sequence `first`, for the window's end and for copies from the dictionary.
    pub(super) fn replay_carefully(
        &mut self,
        batch: &Batch,
        first: usize,
        literals: &mut &[u8],
    ) -> Option<()> {
        for index in first..batch.len {
            let run = batch.runs[index] as usize;
            let length = batch.lengths[index] as usize;
            let distance = batch.distances[RECENT + index] as usize;
            if run + BURST > literals.len() || self.at + run + length > self.end || distance == 0 {
                return None;
            }
            self.window[self.at..][..run].copy_from_slice(literals.split_off(..run)?);
            self.at += run;
            let beyond = distance.saturating_sub(self.at);
            let preset = &self.dictionary[self.dictionary.len().checked_sub(beyond)?..]
                [..beyond.min(length)];
            self.window[self.at..][..preset.len()].copy_from_slice(preset);
            repeat(self.window, self.at + preset.len(), distance, length - preset.len());
            self.at += length;
        }
        Some(())
    }
}
