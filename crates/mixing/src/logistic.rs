//! Between probabilities and their logits, ln(p / (1 − p)), in which evidence adds up.

/// A logit of one.
pub const NAT: i32 = 1 << 11;

/// The table has a step for every so many units of a logit.
const STEP_BITS: u32 = 4;
const STEPS: usize = 1 << (i16::BITS - STEP_BITS);

static SQUASH: [u16; STEPS] = entropy_arith::squash::of_nats();

/// The logistic function: the probability, out of 2¹⁶, that has this logit.
///
/// ```
/// use mixing::logistic::{NAT, squash};
///
/// // 1 / (1 + e⁻¹) is 0.731.
/// assert_eq!(u32::from(squash(NAT as i16)) * 1000 >> 16, 731);
/// ```
#[inline(always)]
pub fn squash(logit: i16) -> u16 {
    SQUASH[usize::from((logit as u16 ^ 1 << 15) >> STEP_BITS)]
}

/// The logit for each 16th probability, from the middle of its step.
static STRETCH: [i16; STEPS] = {
    let mut table = [0; STEPS];
    let mut step = 0;
    let mut index = 0;
    while index < STEPS {
        while (SQUASH[step] as usize) < (2 * index + 1) << (STEP_BITS - 1) {
            step += 1;
        }
        table[index] = ((step as i32 - STEPS as i32 / 2) << STEP_BITS) as i16;
        index += 1;
    }
    table
};

/// The inverse of [`squash`], to twelve bits of the probability.
///
/// ```
/// use mixing::logistic::{squash, stretch};
///
/// assert!(squash(stretch(50_000)).abs_diff(50_000) < 100);
/// ```
#[inline(always)]
pub fn stretch(probability: u16) -> i16 {
    STRETCH[usize::from(probability >> STEP_BITS)]
}
