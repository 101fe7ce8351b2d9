//! Reading through a coder.

use std::io::{self, BufRead};

use super::{Coder, Demand};

#[derive(Debug)]
pub(crate) struct Source<R, C> {
    pub(crate) inner: R,
    pub(crate) coder: C,
}

impl<R: BufRead, C: Coder> Source<R, C> {
    /// It waits for the inner reader only while it has nothing to give, and consumes only what the coder takes.
    pub(crate) fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut filled = give(&mut self.coder, into);
        while self.coder.output().is_empty() && !self.coder.has_ended() {
            let room = into.len() - filled;
            let may_wait = filled == 0 && (room > 0 || self.coder.reads_without_room());
            if !may_wait && !self.coder.has_input_to_spare() {
                break;
            }
            let input = self.inner.fill_buf()?;
            // A step with no room reaches the end of a stream whose data has just filled the buffer.
            let demand = if room > 0 { Demand::at(input) } else { Demand::Nothing };
            let taken = self.coder.step(input, demand, room)?;
            self.inner.consume(taken);
            filled += give(&mut self.coder, &mut into[filled..]);
            if room == 0 && taken == 0 {
                break;
            }
        }
        Ok(filled)
    }
}

fn give(coder: &mut impl Coder, into: &mut [u8]) -> usize {
    let count = coder.output().len().min(into.len());
    into[..count].copy_from_slice(&coder.output()[..count]);
    coder.consume(count);
    count
}
