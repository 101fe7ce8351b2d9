//! The textbook's PPM, from Cleary and Witten, "Data Compression Using Adaptive Coding and Partial
//! String Matching" (1984), and Moffat, "Implementing the PPM Data Compression Scheme" (1990).
//!
//! Counts are exact until those of a context add up to 2¹⁶, and are then halved. With a half-life, they fade
//! instead, as the backward weights of Fruchtman, Gross, Klein and Shapira (2021) do, but by each context's own clock.

use core::num::NonZeroU16;

use crate::arena::{Arena, Context, ROOT};
use crate::channel::Channel;
use crate::escape::Estimator;
use crate::model::Core;
use crate::tree::{Found, Tree};
use crate::{Alphabet, Coder, Error, Escape, Memory, Predict, Result};

codec::one_liners!(Ppmc);

/// The textbook's PPM (Cleary and Witten, 1984), by default with Moffat's escape method C.
///
/// ```
/// use ppm::{Codec, ppmc::Ppmc};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Ppmc::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), ppm::Error>(())
/// ```
pub type Ppmc = Coder<Model>;

/// The options of [`Model`]. The default is Moffat's PPMC at order 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    order: usize,
    /// The escape method.
    pub escape: Escape,
    /// Whether a context leaves out the symbols that longer ones have seen.
    pub exclusion: bool,
    /// Whether a symbol goes uncounted in the contexts shorter than the one that coded it.
    pub update_exclusion: bool,
    half_life: Option<NonZeroU16>,
    /// The bound on memory.
    pub memory: Memory,
    /// The symbols of order −1.
    pub alphabet: Alphabet,
}

impl Options {
    /// Weighs counts by recency: an occurrence counts half as much once its context has predicted `uses` more symbols.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 to 1,024. Beyond that, a context's counts would not fit.
    pub const fn with_half_life(self, uses: u16) -> Result<Self> {
        match uses {
            1..=1024 => Ok(Self { half_life: NonZeroU16::new(uses), ..self }),
            _ => Err(Error::invalid_option("half-life", "1 to 1024")),
        }
    }

    /// Sets the length of the longest context.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] beyond 64.
    pub const fn with_order(self, order: usize) -> Result<Self> {
        if order <= 64 {
            Ok(Self { order, ..self })
        } else {
            Err(Error::invalid_option("order", "0 to 64"))
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            order: 5,
            escape: Escape::default(),
            exclusion: true,
            update_exclusion: true,
            half_life: None,
            memory: Memory::default(),
            alphabet: Alphabet::default(),
        }
    }
}

/// The model.
#[derive(Clone, Debug)]
pub struct Model {
    tree: Tree,
    estimator: Estimator,
    update_exclusion: bool,
    fading: Option<Fading>,
}

#[derive(Clone, Copy, Debug)]
struct Fading {
    /// What is left of a count after one step, out of 2¹⁶.
    factor: u32,
    /// It spreads evenly over its range, so that rounding has no bias.
    threshold: u16,
}

impl Fading {
    /// What an occurrence adds, which leaves a count room to fade.
    const UNIT: u16 = 32;

    fn new(half_life: NonZeroU16) -> Self {
        /// ln 2, out of 2¹⁶.
        const LN_2: u32 = 45_426;

        // The Padé approximation of 2^(−1/k), which is within 3 % at k = 1, and much nearer above.
        let twice = (2 * u64::from(half_life.get())) << u16::BITS;
        Self {
            factor: (((twice - u64::from(LN_2)) << u16::BITS) / (twice + u64::from(LN_2))) as u32,
            threshold: 0,
        }
    }

    fn apply(&mut self, arena: &mut Arena, context: Context) {
        /// 2¹⁶ over the golden ratio.
        const STEP: u16 = 40_503;

        self.threshold = self.threshold.wrapping_add(STEP);
        arena.fade(context, self.factor, self.threshold);
    }
}

impl Model {
    /// A model that has seen nothing.
    pub fn new(
        Options { order, escape, exclusion, update_exclusion, half_life, memory, alphabet }: Options,
    ) -> Self {
        let estimator =
            Estimator::new(escape, exclusion, half_life.map_or(1, |_| Fading::UNIT), alphabet);
        Self {
            tree: Tree::new(order, memory),
            estimator,
            update_exclusion,
            fading: half_life.map(Fading::new),
        }
    }

    #[inline(always)]
    fn count(&mut self, symbol: u8, Found { context, cell }: Found) -> Found {
        let mut shorter = context;
        while !self.update_exclusion && shorter != ROOT {
            shorter = self.tree.arena.head(shorter).suffix;
            if let Some(cell) = self.tree.arena.find(self.tree.arena.head(shorter), symbol) {
                self.add(shorter, cell);
            }
        }
        self.add(context, cell);
        let arena = &mut self.tree.arena;
        Found { context, cell: arena.promote(context, arena.head(context), cell) }
    }

    #[inline(always)]
    fn add(&mut self, context: Context, cell: usize) {
        if let Some(fading) = &mut self.fading {
            fading.apply(&mut self.tree.arena, context);
        }
        self.tree.arena.count(context, cell, self.estimator.unit);
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Core for Model {
    #[inline(always)]
    fn code<C: Channel>(&mut self, channel: &mut C) -> Result<u8> {
        let arena = &self.tree.arena;
        let (symbol, found) = self.estimator.code(
            arena,
            self.tree.current,
            |context| arena.head(context).order,
            channel,
        )?;
        if C::LEARNS {
            let found = found.map(
                #[inline(always)]
                |found| self.count(symbol, found),
            );
            let unit = self.estimator.unit;
            if let Err(full) = self.tree.advance(symbol, found, |_| unit, |_, _, _| unit) {
                self.tree.clear();
                full.into_result()?;
            }
        }
        Ok(symbol)
    }

    fn rewind(&mut self, start: &Self) -> Result<()> {
        self.fading = start.fading;
        self.tree.rewind(&start.tree)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.estimator.alphabet
    }
}

impl Predict for Model {}
