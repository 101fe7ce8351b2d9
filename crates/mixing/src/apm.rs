//! An adaptive probability map, also called secondary symbol estimation: the last correction to a prediction.

use alloc::vec::Vec;

use codec::memory;

use crate::logistic::{NAT, squash};
use crate::{Counter, Result};

/// A curve has a point at each whole logit, within this far of zero.
const REACH: i32 = 8;
const POINTS: usize = 2 * REACH as usize + 1;
const RATE: u32 = 7;

/// For each context, a curve from what was predicted to how often the bit then was a one. It starts as no change.
///
/// ```
/// let mut map = mixing::Apm::new(1)?;
/// // A model keeps saying "even odds" of bits that are all ones.
/// (0..500).for_each(|_| map.update(0, 0, true));
/// assert!(map.refine(0, 0) > 60_000);
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Apm(Vec<[Counter<RATE>; POINTS]>);

/// The point below `logit`, and how far it is on the way to the next, out of [`NAT`].
#[inline(always)]
fn place(logit: i16) -> (usize, u32) {
    let offset = (i32::from(logit) + REACH * NAT).clamp(0, 2 * REACH * NAT - 1) as u32;
    ((offset / NAT as u32) as usize, offset % NAT as u32)
}

impl Apm {
    /// A map for so many contexts.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(contexts: usize) -> Result<Self> {
        let curve = core::array::from_fn(|point| {
            Counter::starting_at(squash(((point as i32 - REACH) * NAT) as i16))
        });
        memory::filled(curve, contexts).map(Self)
    }

    /// The probability of a one, out of 2¹⁶, where `logit` was predicted in `context`.
    ///
    /// # Panics
    /// If there is no such context.
    #[inline(always)]
    pub fn refine(&self, context: usize, logit: i16) -> u16 {
        let (point, share) = place(logit);
        let curve = &self.0[context];
        let sum = u32::from(curve[point].probability()) * (NAT as u32 - share)
            + u32::from(curve[point + 1].probability()) * share;
        (sum / NAT as u32) as u16
    }

    /// Learns that `bit` came there.
    ///
    /// # Panics
    /// As for [`refine`](Self::refine).
    #[inline(always)]
    pub fn update(&mut self, context: usize, logit: i16, bit: bool) {
        let (point, share) = place(logit);
        self.0[context][point + usize::from(share >= NAT as u32 / 2)].update(bit);
    }
}
