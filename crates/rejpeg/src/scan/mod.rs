//! Reading and writing a scan's entropy-coded data, with all that writers may do differently.

mod bits;
mod read;
mod write;

use alloc::vec::Vec;

pub(crate) use bits::Fraction;
pub(crate) use read::Reader;
pub(crate) use write::{Writer, spelling};

use crate::file::{MARKER, MAX_COMPONENTS, Member, RESTART, Scan};

/// The symbol for 16 zeros, ZRL.
const SIXTEEN_ZEROS: u8 = 0xF0;
/// No run of blocks with nothing more in their band is longer.
const MAX_END_RUN: usize = 0x7FFF;
/// libjpeg ends such a run once more than so many correction bits wait for it.
const MAX_WAITING_BITS: usize = 937;

/// Something that libjpeg would have written otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Quirk {
    /// No restart comes before this block, although one is due.
    NoRestart,
    /// One does, with these bits and bytes.
    Restart { padding: u8, bytes: Vec<u8> },
    /// So many needless runs of 16 zeros follow its last coefficient.
    ZeroRuns(u8),
    /// It starts a run of empty blocks where libjpeg would go on with the last, or the reverse.
    OtherRun,
}

/// Each quirk, after the number of blocks before it in its scan.
pub(crate) type Quirks = Vec<(usize, Quirk)>;

/// All that carries over from one MCU to the next, except for a run of empty blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State {
    /// The MCUs so far.
    pub(crate) mcus: usize,
    /// The last DC of each member.
    pub(crate) dc: [i16; MAX_COMPONENTS],
    /// The number of the next restart marker.
    pub(crate) restarts: u8,
    pub(crate) pads_with_zeros: bool,
}

impl State {
    #[inline(always)]
    fn is_restart_due(&self, scan: &Scan) -> bool {
        self.mcus > 0 && self.mcus.checked_rem(scan.restart_interval) == Some(0)
    }

    /// The number of blocks before the current MCU.
    fn blocks(&self, scan: &Scan) -> usize {
        self.mcus * scan.members.iter().map(|member| member.across * member.down).sum::<usize>()
    }

    fn usual_restart(&self) -> (u8, [u8; 2]) {
        (if self.pads_with_zeros { 0 } else { u8::MAX }, [MARKER, RESTART + self.restarts % 8])
    }

    /// Starts again after a marker. A writer's next restart is expected to be like its last.
    fn restart(&mut self, padding: u8, bytes: &[u8]) {
        self.dc = [0; _];
        self.restarts = bytes.last().map_or(0, |marker| marker % 8 + 1);
        self.pads_with_zeros = padding == 0;
    }
}

/// A run of blocks with nothing more in their band, as far as it has got.
#[derive(Clone, Copy, Debug, Default)]
struct EndRun {
    blocks: usize,
    waiting_bits: usize,
}

impl EndRun {
    fn is_full(self) -> bool {
        self.blocks >= MAX_END_RUN || self.waiting_bits > MAX_WAITING_BITS
    }
}

/// The index in its member's stripe of each block of an MCU.
pub(crate) struct Blocks {
    next: usize,
    row_end: usize,
    across: usize,
    stride: usize,
    left: usize,
}

impl Blocks {
    /// Of the MCU in this `column`, where a row of MCUs has so many `columns`.
    #[inline(always)]
    pub(crate) fn new(
        &Member { across, down, .. }: &Member,
        column: usize,
        columns: usize,
    ) -> Self {
        Self {
            next: column * across,
            row_end: (column + 1) * across,
            across,
            stride: columns * across,
            left: across * down,
        }
    }
}

impl Iterator for Blocks {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.left = self.left.checked_sub(1)?;
        if self.next == self.row_end {
            self.row_end += self.stride;
            self.next = self.row_end - self.across;
        }
        self.next += 1;
        Some(self.next - 1)
    }
}
