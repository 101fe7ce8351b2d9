//! From a scan's data to coefficients and quirks.

use alloc::vec::Vec;

use super::bits::{Fraction, Source};
use super::{EndRun, Quirk, Quirks, SIXTEEN_ZEROS, State};
use crate::file::{Code, MARKER, Scan, is_restart};
use crate::record::MAX_QUIRKS;
use crate::stripe::{Block, place};

/// Each of its methods gives `None` if the data is not sound. It must then be replaced by a copy from before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a> {
    scan: &'a Scan,
    source: Source<'a>,
    pub(crate) state: State,
    /// The blocks so far.
    blocks: usize,
    /// How many more blocks have nothing new in their band.
    ends_left: usize,
    run: EndRun,
}

/// Adds a quirk, unless there are too many for the data to be from any real writer.
#[cold]
fn note(quirks: &mut Quirks, block: usize, quirk: Quirk) -> Option<()> {
    (quirks.len() < MAX_QUIRKS).then_some(())?;
    codec::memory::push(quirks, (block, quirk)).ok()
}

impl<'a> Reader<'a> {
    pub(crate) fn new(scan: &'a Scan, data: &'a [u8]) -> Self {
        Self {
            scan,
            source: Source::new(data),
            state: State::default(),
            blocks: 0,
            ends_left: 0,
            run: EndRun::default(),
        }
    }

    pub(crate) fn blocks(&self) -> usize {
        self.blocks
    }

    /// Whether the data so far would be the same if the scan ended here.
    #[inline(always)]
    pub(crate) fn can_end(&self) -> bool {
        self.ends_left == 0
    }

    /// The bits that have been read of the current byte.
    pub(crate) fn taken(&self) -> Fraction {
        self.source.taken()
    }

    /// The rest of the current byte, and the bytes after it.
    pub(crate) fn rest(&self) -> (u8, &'a [u8]) {
        let (padding, end) = self.source.padding();
        (padding.bits | u8::MAX << padding.len, self.source.bytes_from(end))
    }

    /// Takes the restart marker before an MCU, if there is one.
    #[inline(always)]
    pub(crate) fn start_mcu(&mut self, quirks: &mut Quirks) -> Option<()> {
        let is_due = self.state.is_restart_due(self.scan);
        if is_due || (self.can_end() && self.source.is_at_marker()) {
            self.restart(is_due, quirks)
        } else {
            Some(())
        }
    }

    #[inline(never)]
    fn restart(&mut self, is_due: bool, quirks: &mut Quirks) -> Option<()> {
        /// A marker may have so many stray bytes and fill bytes before it.
        const MAX_STRAY: usize = 16;

        let (Fraction { bits, len }, end) = self.source.padding();
        let rest = self.source.bytes_from(end);
        let marker = rest
            .array_windows()
            .take(MAX_STRAY)
            .position(|&[first, second]| first == MARKER && is_restart(second));
        let Some(bytes) = marker.filter(|_| self.can_end()).map(|at| &rest[..at + 2]) else {
            return if is_due { note(quirks, self.blocks, Quirk::NoRestart) } else { Some(()) };
        };
        let (usual_padding, usual_bytes) = self.state.usual_restart();
        let is_usual_padding = (bits ^ usual_padding) & !(u8::MAX << len) == 0;
        let padding = if is_usual_padding { usual_padding } else { bits };
        if !(is_due && is_usual_padding && bytes == usual_bytes) {
            note(quirks, self.blocks, Quirk::Restart { padding, bytes: Vec::from(bytes) })?;
        }
        self.state.restart(padding, bytes);
        self.run = EndRun::default();
        self.source.seek(end + bytes.len());
        Some(())
    }

    #[inline(always)]
    pub(crate) fn end_mcu(&mut self) {
        self.state.mcus += 1;
    }

    /// Adds what the scan has of the next `block`, which is of the member with this `index`.
    #[inline(always)]
    pub(crate) fn block(
        &mut self,
        index: usize,
        block: &mut Block,
        quirks: &mut Quirks,
    ) -> Option<()> {
        let scan = self.scan;
        let member = &scan.members[index];
        let is_first = scan.refined_bit == 0;
        if scan.band.start == 0 && is_first {
            let len = self.source.symbol(member.dc.as_deref()?).filter(|&len| len < 16)?;
            let dc = &mut self.state.dc[index];
            *dc = (i32::from(*dc) + self.source.number(len.into())).try_into().ok()?;
            block[0] = (i32::from(*dc) << scan.low_bit).try_into().ok()?;
        } else if scan.band.start == 0 {
            block[0] |= i16::from(self.source.bit()) << scan.low_bit;
        }
        if scan.band.end > 1 {
            let code = member.ac.as_deref()?;
            if is_first {
                self.first_pass(code, block, quirks)?;
            } else {
                self.refinement(code, block, quirks)?;
            }
        }
        self.blocks += 1;
        (!self.source.has_overrun()).then_some(())
    }

    /// Takes the length of a run of ends, which starts in the current block. That `is_empty` if it has no symbol before.
    #[inline(always)]
    fn start_run(&mut self, len_bits: u32, is_empty: bool, quirks: &mut Quirks) -> Option<()> {
        if is_empty && self.run.blocks > 0 && !self.run.is_full() {
            note(quirks, self.blocks, Quirk::OtherRun)?;
        }
        self.ends_left = (1 << len_bits) + self.source.take(len_bits) as usize - 1;
        self.run = EndRun { blocks: 1, waiting_bits: 0 };
        Some(())
    }

    #[inline(always)]
    fn continue_run(&mut self, quirks: &mut Quirks) -> Option<()> {
        if self.run.is_full() {
            note(quirks, self.blocks, Quirk::OtherRun)?;
            self.run.waiting_bits = 0;
        }
        self.ends_left -= 1;
        self.run.blocks += 1;
        Some(())
    }

    #[inline(always)]
    fn first_pass(&mut self, code: &Code, block: &mut Block, quirks: &mut Quirks) -> Option<()> {
        if self.ends_left > 0 {
            return self.continue_run(quirks);
        }
        let Scan { ref band, low_bit, is_progressive, .. } = *self.scan;
        let start = band.start.max(1);
        let mut index = start;
        let mut zero_runs = 0;
        let mut end = None;
        while index < band.end {
            let symbol = self.source.symbol(code)?;
            let zeros = usize::from(symbol >> 4);
            let len = u32::from(symbol & 15);
            if len > 0 {
                index += zeros;
                (index < band.end && len as usize + low_bit < 16).then_some(())?;
                block[place(index)] = (self.source.number(len) << low_bit) as i16;
                index += 1;
                zero_runs = 0;
            } else if symbol == SIXTEEN_ZEROS {
                index += 16;
                zero_runs += 1;
            } else {
                end = Some(zeros as u32);
                break;
            }
        }
        if zero_runs > 0 {
            note(quirks, self.blocks, Quirk::ZeroRuns(zero_runs))?;
        }
        match end {
            Some(len_bits) if is_progressive => {
                return self.start_run(len_bits, index == start, quirks);
            }
            Some(1..) => return None,
            _ => self.run = EndRun::default(),
        }
        Some(())
    }

    /// Takes a correction bit for each coefficient from `index` on that is already known, up to the one after so many `zeros`.
    /// Returns that one's index, and the number of bits.
    #[inline(always)]
    fn correct(&mut self, block: &mut Block, mut index: usize, mut zeros: usize) -> (usize, usize) {
        let mut bits = 0;
        while index < self.scan.band.end {
            let coefficient = &mut block[place(index)];
            if *coefficient != 0 {
                *coefficient +=
                    coefficient.signum() * (i16::from(self.source.bit()) << self.scan.low_bit);
                bits += 1;
            } else if zeros == 0 {
                break;
            } else {
                zeros -= 1;
            }
            index += 1;
        }
        (index, bits)
    }

    #[inline(always)]
    fn refinement(&mut self, code: &Code, block: &mut Block, quirks: &mut Quirks) -> Option<()> {
        let Scan { ref band, low_bit, .. } = *self.scan;
        let mut index = band.start;
        if self.ends_left > 0 {
            self.continue_run(quirks)?;
        } else {
            let mut is_after_zeros = false;
            loop {
                if index == band.end {
                    self.run = EndRun::default();
                    return (!is_after_zeros).then_some(());
                }
                let symbol = self.source.symbol(code)?;
                let value = match symbol & 15 {
                    0 if symbol == SIXTEEN_ZEROS => 0,
                    // A needless run of zeros is too rare here to be worth a quirk.
                    0 if !is_after_zeros => {
                        break self.start_run((symbol >> 4).into(), index == band.start, quirks)?;
                    }
                    1 => self.source.number(1) << low_bit,
                    _ => return None,
                };
                is_after_zeros = value == 0;
                index = self.correct(block, index, (symbol >> 4).into()).0;
                (index < band.end).then_some(())?;
                block[place(index)] = value as i16;
                index += 1;
            }
        }
        self.run.waiting_bits += self.correct(block, index, usize::MAX).1;
        Some(())
    }
}
