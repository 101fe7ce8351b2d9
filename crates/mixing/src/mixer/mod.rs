//! Logistic mixing, as in PAQ7: a weighted sum of logits, whose weights follow the gradient of the coding cost.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod kernel;

use alloc::vec::Vec;

use codec::memory;
use codec::vectors::I16x8;

use crate::Result;

/// The inputs of a [`Mixer`] come in so many groups of eight.
const GROUPS: usize = 4;

/// A weight of one.
const ONE: i32 = 1 << 14;
/// An input has this many binary places fewer than a logit, so that the products' sum fits.
const INPUT_SHIFT: i32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
struct Weights([[i16; 8]; GROUPS]);

/// What a mixer combines: 32 logits, or any other evidence on their scale. Those that are zero have no effect.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
pub struct Inputs([[i16; 8]; GROUPS]);

impl Inputs {
    /// The inputs, in groups of eight, each of which is a vector.
    #[inline(always)]
    pub fn new([first, second, third, fourth]: [[i16; 8]; GROUPS]) -> Self {
        let group = |logits| I16x8::new(logits).shift_right::<INPUT_SHIFT>().to_array();
        Self([group(first), group(second), group(third), group(fourth)])
    }
}

/// A table of weight sets. A prediction uses the sum of a few, each chosen by a small context of its own.
///
/// ```
/// use mixing::logistic::{NAT, squash};
/// use mixing::{Inputs, Mixer};
///
/// // The first input is always right, and the second always wrong.
/// let mut mixer = Mixer::new(1, 0)?;
/// let mut logits = [[0; 8]; 4];
/// logits[0][..2].copy_from_slice(&[NAT as i16, -NAT as i16]);
/// let inputs = Inputs::new(logits);
/// for _ in 0..5000 {
///     let probability = squash(mixer.mix(&inputs, [0]));
///     mixer.update(&inputs, [0], probability, true, 100);
/// }
/// assert!(squash(mixer.mix(&inputs, [0])) > 60_000);
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mixer {
    sets: Vec<Weights>,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    avx2: Option<codec::cpu::Avx2>,
}

impl Mixer {
    /// A mixer of `sets`, whose weights start at so many thousandths.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(sets: usize, thousandths: u8) -> Result<Self> {
        Ok(Self {
            sets: memory::filled(
                Weights([[(ONE * i32::from(thousandths) / 1000) as i16; _]; _]),
                sets,
            )?,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            avx2: codec::cpu::Avx2::detect(),
        })
    }

    /// The logit of `inputs`, under the sum of the `chosen` sets.
    ///
    /// # Panics
    /// If there is no such set.
    #[inline(always)]
    pub fn mix<const SETS: usize>(&self, inputs: &Inputs, chosen: [usize; SETS]) -> i16 {
        let to_logit = |sum: i32| {
            (sum >> (ONE.ilog2() as i32 - INPUT_SHIFT)).clamp(i16::MIN.into(), i16::MAX.into())
                as i16
        };
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = self.avx2 {
            return to_logit(kernel::dot(avx2, &self.sets, chosen, inputs));
        }
        to_logit(dot(&self.sets, chosen, inputs))
    }

    /// Learns that `bit` came where the mix gave it `probability` of being a one. The learning rate is `rate` / 2¹⁴.
    ///
    /// # Panics
    /// As for [`mix`](Self::mix).
    #[inline(always)]
    pub fn update<const SETS: usize>(
        &mut self,
        inputs: &Inputs,
        chosen: [usize; SETS],
        probability: u16,
        bit: bool,
        rate: u8,
    ) {
        /// An error has 17 bits with its sign, and a rate 8, so this leaves 16.
        const SHIFT: u32 = 9;

        let error = (i32::from(bit) << u16::BITS) - i32::from(probability);
        let step = ((error * i32::from(rate)) >> SHIFT) as i16;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = self.avx2 {
            return kernel::train(avx2, &mut self.sets, chosen, inputs, step);
        }
        train(&mut self.sets, chosen, inputs, step);
    }
}

#[inline(always)]
fn dot<const SETS: usize>(sets: &[Weights], chosen: [usize; SETS], inputs: &Inputs) -> i32 {
    I16x8::dot((0..GROUPS).map(|group| {
        let sum = |sum: I16x8, &set: &usize| sum.saturating_add(I16x8::new(sets[set].0[group]));
        (chosen.iter().fold(I16x8::splat(0), sum), I16x8::new(inputs.0[group]))
    }))
}

#[inline(always)]
fn train<const SETS: usize>(
    sets: &mut [Weights],
    chosen: [usize; SETS],
    inputs: &Inputs,
    step: i16,
) {
    for group in 0..GROUPS {
        let change = I16x8::new(inputs.0[group]).mul_round(I16x8::splat(step));
        for set in chosen {
            sets[set].0[group] = I16x8::new(sets[set].0[group]).saturating_add(change).to_array();
        }
    }
}
