//! The probabilities of the binary decisions that corrections are made of.
//!
//! Each context of a decision holds a logit, and their sum predicts it. A logit also keeps the curvature of the cost that it
//! has seen, and moves by Newton's step. So it learns from a few examples, as a short stream needs, and then settles.

use alloc::boxed::Box;

use codec::hashing::MULTIPLIER_64;
use codec::memory::boxed;
use entropy_arith::binary::BitCoder;

use crate::{Error, Result};

/// A logit of one, and the logits for each step of the table.
const NAT: i32 = 1 << 11;
const SQUASH_STEP: i32 = 16;
static SQUASH: [u16; 4096] = entropy_arith::squash::of_nats();

const SLOT_BITS: u32 = 16;
/// A curvature of one. A decision adds at most a quarter of that.
const CURVATURE: u32 = 1 << 10;
const CURVATURE_STEP: u32 = 64;
/// How far a complete surprise moves a logit, by its curvature. It starts as if it had a little, and never quite stops.
static STEPS: [u16; 1 << 10] = {
    /// Newton's step is lengthened, because a decision has several contexts that share it.
    const GAIN: u32 = NAT as u32 * 8 / 5;
    const FIRST_CURVATURE: u32 = CURVATURE * 3 / 4;
    const LEAST_STEP: u32 = NAT as u32 / 64;

    let mut steps = [0; _];
    let mut index = 0;
    while index < steps.len() {
        steps[index] = (GAIN * CURVATURE / (index as u32 * CURVATURE_STEP + FIRST_CURVATURE)
            + LEAST_STEP) as u16;
        index += 1;
    }
    steps
};

/// Up to four small numbers on which a decision may depend.
pub(super) type Context = [u8; 4];

/// What is decided. Its number keeps its contexts apart from those of others.
#[derive(Clone, Copy)]
pub(super) enum Decision {
    StartsStream,
    HasSegment,
    IsStored,
    IsFixed,
    IsLast,
    IsClosed,
    Padding,
    Extent,
    TokenCount,
    ByteCount,
    LongSpelling,
    Builder,
    TableIsExact,
    CodewordLength,
    SpareLengths,
    Runs,
    AreAllHits,
    Hits,
    IsHit,
    Switches,
    IsLiteral,
    IsListed,
    IsPlace,
    IsShorter,
    CopyLength,
    Rank,
}

impl Decision {
    /// Its logit before anything is learnt, in nats.
    const fn prior(self) -> i32 {
        match self {
            Self::TableIsExact | Self::IsClosed | Self::StartsStream | Self::IsShorter => 3,
            Self::AreAllHits | Self::IsHit => 2,
            Self::IsStored | Self::Switches => -2,
            Self::LongSpelling => -5,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    logit: i16,
    curvature: u16,
}

#[derive(Clone, Debug)]
pub(super) struct Model(Box<[Slot; 1 << SLOT_BITS]>);

/// A model, with the coder of one piece. An encoder passes what is true, and a decoder anything.
pub(super) struct Channel<'a, C> {
    pub(super) model: &'a mut Model,
    pub(super) coder: &'a mut C,
}

impl Model {
    pub(super) fn new() -> Result<Self> {
        boxed(Slot::default()).map(Self)
    }
}

/// A logarithmic class of a number, with two for each doubling.
#[inline(always)]
pub(super) fn class(number: usize) -> u8 {
    let shift = (number | 2).ilog2() - 1;
    (2 * shift + (number >> shift) as u32) as u8
}

/// The length of a number in bits.
#[inline(always)]
pub(super) fn magnitude(number: usize) -> u8 {
    (usize::BITS - number.leading_zeros()) as u8
}

impl<C: BitCoder> Channel<'_, C> {
    #[inline(always)]
    pub(super) fn flag<const N: usize>(
        &mut self,
        decision: Decision,
        contexts: [Context; N],
        flag: bool,
    ) -> Result<bool> {
        self.step(decision, 0, decision.prior(), contexts, flag)
    }

    /// A decision with no context.
    pub(super) fn plain_flag(&mut self, decision: Decision, which: u8, flag: bool) -> Result<bool> {
        self.flag(decision, [[which, 0, 0, 0]], flag)
    }

    /// One of the decisions that make up a number, which `salt` tells apart.
    #[inline(always)]
    fn step<const N: usize>(
        &mut self,
        decision: Decision,
        salt: u32,
        prior: i32,
        contexts: [Context; N],
        flag: bool,
    ) -> Result<bool> {
        let slots = &mut *self.model.0;
        let indices: [usize; N] = core::array::from_fn(|input| {
            let kind = u32::from_le_bytes([decision as u8, input as u8, 0, 0]) | salt << u16::BITS;
            let key = u64::from(kind) << u32::BITS | u64::from(u32::from_le_bytes(contexts[input]));
            let mixed = key.wrapping_mul(MULTIPLIER_64);
            ((mixed ^ mixed >> u32::BITS).wrapping_mul(MULTIPLIER_64) >> (u64::BITS - SLOT_BITS))
                as usize
        });
        let logit =
            indices.iter().fold(prior * NAT, |sum, &index| sum + i32::from(slots[index].logit));
        let one = SQUASH[(logit.clamp(i16::MIN.into(), i16::MAX.into()) - i32::from(i16::MIN))
            as usize
            / SQUASH_STEP as usize];
        let flag = self.coder.code(one, flag)?;
        let error = i32::from(u16::from(flag).wrapping_neg()) - i32::from(one);
        let curvature = (u32::from(one) * u32::from(!one)).div_ceil(u32::MAX / CURVATURE) as u16;
        // The contexts share the step.
        let share = error * 2 / (N as i32 + 1);
        for index in indices {
            let slot = &mut slots[index];
            let step = i32::from(STEPS[usize::from(slot.curvature) / CURVATURE_STEP as usize]);
            slot.logit =
                slot.logit.saturating_add(((share * step + (1 << 15)) >> u16::BITS) as i16);
            slot.curvature = slot.curvature.saturating_add(curvature);
        }
        Ok(flag)
    }

    /// A number of at most `max`, where the small ones are likeliest, in unary.
    pub(super) fn choice<const N: usize>(
        &mut self,
        decision: Decision,
        contexts: [Context; N],
        choice: usize,
        max: usize,
    ) -> Result<usize> {
        let mut coded = 0;
        while coded < max
            && !self.step(decision, coded as u32, (coded == 0).into(), contexts, coded == choice)?
        {
            coded += 1;
        }
        Ok(coded)
    }

    /// A number of at most `max`, as in Elias's gamma code.
    pub(super) fn number<const N: usize>(
        &mut self,
        decision: Decision,
        contexts: [Context; N],
        number: usize,
        max: usize,
    ) -> Result<usize> {
        /// So many of the first bits depend on those before them.
        const LEARNT_BITS: u32 = 3;

        let value = number + 1;
        let most = (max + 1).ilog2();
        let mut width = 0;
        while width < most && self.step(decision, width, 0, contexts, value.ilog2() > width)? {
            width += 1;
        }
        let mut coded = 1;
        for place in (0..width).rev() {
            let path = if width - place <= LEARNT_BITS {
                coded as u32
            } else {
                (1 << LEARNT_BITS) + place
            };
            let bit = self.step(
                decision,
                (width + 1) << u8::BITS | path,
                0,
                contexts,
                value >> place & 1 == 1,
            )?;
            coded = 2 * coded + usize::from(bit);
        }
        Some(coded - 1).filter(|&number| number <= max).ok_or(OUT_OF_RANGE)
    }

    /// A number of at most `max`, where each is about as likely.
    pub(super) fn raw(&mut self, number: usize, max: usize) -> Result<usize> {
        let coded = self.coder.code_raw(number as u64, magnitude(max).into())? as usize;
        Some(coded).filter(|&number| number <= max).ok_or(OUT_OF_RANGE)
    }
}

pub(super) const OUT_OF_RANGE: Error =
    Error::corrupt(0, "the corrections do not fit the plain bytes");
