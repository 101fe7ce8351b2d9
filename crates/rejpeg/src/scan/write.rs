//! From coefficients and quirks to a scan's data.

use alloc::vec::Vec;

use codec::memory::push;

use super::bits::{Fraction, Sink};
use super::{EndRun, MAX_END_RUN, Quirk, SIXTEEN_ZEROS, State};
use crate::file::{Code, Scan};
use crate::record::MISFIT;
use crate::stripe::{AREA, Block, place};
use crate::{Error, Result};

/// No block takes more bits: a codeword and a number for each coefficient.
const MAX_BLOCK_BITS: usize = 32 * (AREA + 1);

pub(crate) struct Writer<'a> {
    scan: &'a Scan,
    sink: Sink,
    state: State,
    blocks: usize,
    quirks: &'a [(usize, Quirk)],
    run: EndRun,
    /// The correction bits of the blocks in the run, in groups, each with its number of bits.
    waiting: Vec<(u64, u32)>,
    /// The most bytes that it may write.
    limit: usize,
}

/// The bits in the magnitude of `value`, and those that a file has for it.
#[inline(always)]
pub(crate) fn spelling(value: i32) -> (u32, i32) {
    (u32::BITS - value.unsigned_abs().leading_zeros(), value + (value >> 31))
}

impl<'a> Writer<'a> {
    /// Goes on from `state`, after the bits of a byte that are `taken`. `quirks` are those of the whole scan.
    pub(crate) fn new(
        scan: &'a Scan,
        state: State,
        taken: Fraction,
        quirks: &'a [(usize, Quirk)],
        limit: usize,
    ) -> Self {
        let blocks = state.blocks(scan);
        let quirks = &quirks[quirks.partition_point(|&(block, _)| block < blocks)..];
        Self {
            scan,
            sink: Sink::new(taken),
            state,
            blocks,
            quirks,
            run: EndRun::default(),
            waiting: Vec::new(),
            limit,
        }
    }

    /// Takes the next quirk, if it is of the current block and `fits`.
    #[inline(always)]
    fn quirk(&mut self, fits: impl Fn(&Quirk) -> bool) -> Option<&'a Quirk> {
        let (_, quirk) =
            self.quirks.first().filter(|(block, quirk)| *block == self.blocks && fits(quirk))?;
        self.quirks = &self.quirks[1..];
        Some(quirk)
    }

    /// Writes the restart marker before an MCU, if there is one.
    #[inline(always)]
    pub(crate) fn start_mcu(&mut self) -> Result<()> {
        let (usual_padding, usual_bytes) = self.state.usual_restart();
        let restart = match self
            .quirk(|quirk| matches!(quirk, Quirk::NoRestart | Quirk::Restart { .. }))
        {
            Some(Quirk::Restart { padding, bytes }) => Some((*padding, &bytes[..])),
            Some(_) => None,
            None => {
                self.state.is_restart_due(self.scan).then_some((usual_padding, &usual_bytes[..]))
            }
        };
        if let Some((padding, bytes)) = restart {
            self.end_run()?;
            self.sink.pad(padding, bytes)?;
            self.state.restart(padding, bytes);
        }
        self.state.mcus += 1;
        self.check()
    }

    #[inline(always)]
    fn check(&self) -> Result<()> {
        if self.sink.has_failed {
            Err(MISFIT)
        } else if self.sink.bytes.len() > self.limit {
            Err(Error::OutputLimit { limit: self.limit as u64 })
        } else {
            Ok(())
        }
    }

    /// The whole bytes, and with `padding`, the last one filled up.
    pub(crate) fn finish(mut self, padding: Option<u8>) -> Result<Vec<u8>> {
        self.end_run()?;
        match padding {
            Some(padding) => self.sink.pad(padding, &[])?,
            None => self.sink.flush(),
        }
        self.check().map(|()| self.sink.bytes)
    }

    /// Writes what the scan has of the next `block`, which is of the member with this `index`.
    #[inline(always)]
    pub(crate) fn block(&mut self, index: usize, block: &Block) -> Result<()> {
        let scan = self.scan;
        let member = &scan.members[index];
        let is_first = scan.refined_bit == 0;
        self.sink.reserve(MAX_BLOCK_BITS)?;
        let dc = block[0] >> scan.low_bit;
        if scan.band.start == 0 && is_first {
            let (len, bits) = spelling(
                i32::from(dc) - i32::from(core::mem::replace(&mut self.state.dc[index], dc)),
            );
            self.sink.symbol(member.dc.as_deref().ok_or(MISFIT)?, len as u8, bits, len);
        } else if scan.band.start == 0 {
            self.sink.put((dc & 1) as u32, 1);
        }
        if scan.band.end > 1 {
            let code = member.ac.as_deref().ok_or(MISFIT)?;
            if is_first { self.first_pass(code, block)? } else { self.refinement(code, block)? }
        }
        self.blocks += 1;
        Ok(())
    }

    /// A bit for each coefficient of the band that has at least the magnitude `least`, in zigzag order from the lowest bit.
    #[inline(always)]
    fn at_least(&self, block: &Block, least: u16) -> u64 {
        let mut flags = [0; AREA];
        for (flag, coefficient) in flags.iter_mut().zip(block) {
            *flag = (coefficient.unsigned_abs() >= least).into();
        }
        let mut places = codec::pack_flags(&flags) & !1;
        let mut indices = 0;
        while places != 0 {
            indices |= ZIGZAG_BITS[places.trailing_zeros() as usize % ZIGZAG_BITS.len()];
            places &= places - 1;
        }
        indices
            & u64::MAX << self.scan.band.start
            & u64::MAX >> (u64::BITS as usize - self.scan.band.end)
    }

    fn end_run(&mut self) -> Result<()> {
        let EndRun { blocks, .. } = core::mem::take(&mut self.run);
        self.sink.reserve(MAX_BLOCK_BITS + self.waiting.len() * u64::BITS as usize)?;
        if let Some(len) = blocks.checked_ilog2() {
            let code = self.scan.members[0]
                .ac
                .as_deref()
                .filter(|_| blocks <= MAX_END_RUN)
                .ok_or(MISFIT)?;
            self.sink.symbol(code, (len << 4) as u8, blocks as i32, len);
        }
        for (bits, len) in self.waiting.drain(..) {
            put_long(&mut self.sink, bits, len);
        }
        Ok(())
    }

    /// Ends the run before the current block, unless that `is_empty` and goes on with it.
    #[inline(always)]
    fn settle_run(&mut self, is_empty: bool) -> Result<()> {
        if self.run.blocks == 0 {
            return Ok(());
        }
        let is_other = is_empty && self.quirk(|quirk| *quirk == Quirk::OtherRun).is_some();
        if !is_empty || self.run.is_full() != is_other {
            return self.end_run();
        } else if is_other {
            self.run.waiting_bits = 0;
        }
        Ok(())
    }

    #[inline(always)]
    fn first_pass(&mut self, code: &Code, block: &Block) -> Result<()> {
        let Scan { ref band, low_bit, is_progressive, .. } = *self.scan;
        let mut indices = self.at_least(block, 1 << low_bit);
        let zero_runs = if let Some(&Quirk::ZeroRuns(count)) =
            self.quirk(|quirk| matches!(quirk, Quirk::ZeroRuns(_)))
        {
            count
        } else {
            0
        };
        self.settle_run(indices == 0 && zero_runs == 0)?;
        let mut next = band.start.max(1);
        while indices != 0 {
            let index = indices.trailing_zeros() as usize;
            indices &= indices - 1;
            for _ in 0..(index - next) / 16 {
                self.sink.symbol(code, SIXTEEN_ZEROS, 0, 0);
            }
            let coefficient = i32::from(block[place(index)]);
            let (len, bits) = spelling(coefficient.signum() * (coefficient.abs() >> low_bit));
            self.sink.symbol(code, ((index - next) % 16) as u8 * 16 + len.min(15) as u8, bits, len);
            next = index + 1;
        }
        for _ in 0..zero_runs {
            self.sink.symbol(code, SIXTEEN_ZEROS, 0, 0);
        }
        if next + 16 * usize::from(zero_runs) < band.end {
            if is_progressive { self.run.blocks += 1 } else { self.sink.symbol(code, 0, 0, 0) }
        }
        Ok(())
    }

    #[inline(always)]
    fn refinement(&mut self, code: &Code, block: &Block) -> Result<()> {
        let Scan { ref band, low_bit, .. } = *self.scan;
        let mut indices = self.at_least(block, 1 << low_bit);
        let mut new = indices & !self.at_least(block, 2 << low_bit);
        self.settle_run(new == 0)?;
        let mut next = band.start;
        let mut zeros = 0;
        let mut corrections = (0, 0);
        while indices != 0 {
            let index = indices.trailing_zeros() as usize;
            indices &= indices - 1;
            zeros += index - next;
            next = index + 1;
            while zeros >= 16 && new != 0 {
                self.sink.symbol(code, SIXTEEN_ZEROS, 0, 0);
                put_long(&mut self.sink, corrections.0, corrections.1);
                corrections = (0, 0);
                zeros -= 16;
            }
            let coefficient = block[place(index)];
            if new >> index & 1 == 0 {
                corrections = (
                    corrections.0 << 1 | u64::from(coefficient.unsigned_abs() >> low_bit & 1),
                    corrections.1 + 1,
                );
                continue;
            }
            new &= new - 1;
            self.sink.symbol(code, zeros as u8 * 16 + 1, (coefficient > 0).into(), 1);
            put_long(&mut self.sink, corrections.0, corrections.1);
            corrections = (0, 0);
            zeros = 0;
        }
        if next < band.end || zeros > 0 || corrections.1 > 0 {
            self.run.blocks += 1;
            self.run.waiting_bits += corrections.1 as usize;
            if corrections.1 > 0 {
                push(&mut self.waiting, corrections)?;
            }
        }
        Ok(())
    }
}

/// For each place in a block, the bit of its index in zigzag order.
static ZIGZAG_BITS: [u64; AREA] = {
    let mut bits = [0; _];
    let mut index = 0;
    while index < bits.len() {
        bits[crate::stripe::ZIGZAG[index] as usize] = 1 << index;
        index += 1;
    }
    bits
};

#[inline(always)]
fn put_long(sink: &mut Sink, bits: u64, len: u32) {
    if len > u32::BITS {
        sink.put((bits >> u32::BITS) as u32, len - u32::BITS);
    }
    sink.put(bits as u32, len.min(u32::BITS));
}
