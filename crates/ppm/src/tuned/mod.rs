//! Our own PPM. It takes information inheritance and secondary escape estimation (SEE) from Shkarin's
//! PPMd (PPMII), and SEE's first form from Bloom's PPMZ.
//!
//! The longest context first codes whether its latest symbol comes again, which settles most bytes of
//! most files. Then each context codes whether to escape, and if not picks among its symbols. SEE learns
//! the probabilities of those binary decisions, and new counts are inherited from the suffix.

mod counts;
mod latest;
mod others;
mod saving;
mod see;
mod tuning;

use alloc::boxed::Box;

use crate::arena::ROOT;
use crate::channel::Channel;
use crate::excluded::Excluded;
use crate::model::Core;
use crate::scan::{WIDTH, Weights};
use crate::tree::{Found, Tree};
use crate::{Alphabet, Coder, Error, Memory, Predict, Result};
use see::See;

/// Our own PPM, after Shkarin's PPMd: the smallest and fastest of this crate's three.
///
/// ```
/// use ppm::{Codec, Ppm};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Ppm::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), ppm::Error>(())
/// ```
pub type Ppm = Coder<Model>;

impl Ppm {
    /// A codec whose every stream starts from a model that has read `dictionary`, such as one from `pressworks-trainer`. A
    /// stream does not say which dictionary it needs, and another gives other bytes.
    ///
    /// # Errors
    /// As for [`Predict::prime`].
    pub fn with_dictionary(options: Options, dictionary: &[u8]) -> Result<Self> {
        let mut model = Model::new(options);
        model.prime(dictionary)?;
        Ok(Self::new(model))
    }
}

/// The options of [`Model`]. The default is order 5. Higher ones suit most text better, and are slower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    order: usize,
    /// The bound on memory.
    pub memory: Memory,
    /// The symbols of order −1.
    pub alphabet: Alphabet,
}

impl Options {
    /// Sets the length of the longest context.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 to 64.
    pub const fn with_order(self, order: usize) -> Result<Self> {
        match order {
            1..=64 => Ok(Self { order, ..self }),
            _ => Err(Error::invalid_option("order", "1 to 64")),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { order: 5, memory: Memory::default(), alphabet: Alphabet::default() }
    }
}

/// The tuned model.
#[derive(Clone, Debug)]
pub struct Model {
    tree: Tree,
    tables: Box<Tables>,
    options: Options,
    /// For each of the last bytes, whether it was its context's latest.
    hits: u8,
    previous: [u8; 2],
}

#[derive(Clone, Debug)]
struct Tables {
    /// For the latest symbol: in a context with much evidence; with one symbol; and with several.
    seasoned: See<4>,
    deterministic: See<6>,
    young: See<6>,
    escape: See<6>,
    /// Scratch space: the symbols ruled out; a context's weights; and the counts in its suffix, by symbol and in its order.
    excluded: Excluded,
    weights: Weights,
    in_suffix: [u16; 256],
    inherited: [u32; tuning::SMALL_SUFFIX.next_multiple_of(WIDTH)],
}

/// Where a symbol was coded, and its probability there out of 2¹⁶.
#[derive(Clone, Copy)]
struct Hit {
    found: Found,
    probability: u32,
}

impl Model {
    /// A model that has seen nothing.
    pub fn new(options: Options) -> Self {
        let tables = Box::new(Tables {
            seasoned: See::NEW,
            deterministic: See::NEW,
            young: See::NEW,
            escape: See::NEW,
            excluded: Excluded::NONE,
            weights: [0; _],
            in_suffix: [0; _],
            inherited: [0; _],
        });
        Self {
            tree: Tree::new(options.order, options.memory),
            tables,
            options,
            hits: 0,
            previous: [0; 2],
        }
    }

    /// Goes down the contexts, once the longest one's latest symbol has been `rejected`.
    #[inline(always)]
    fn descend(&mut self, rejected: u8, channel: &mut impl Channel) -> Result<Option<Hit>> {
        self.tables.excluded.clear();
        self.tables.excluded.insert(rejected);
        let mut context = self.tree.current;
        loop {
            let head = self.tree.arena.head(context);
            if head.len > self.tables.excluded.len
                && let Some(hit) = self.try_others(context, head, rejected, channel)?
            {
                return Ok(Some(hit));
            } else if context == ROOT {
                return Ok(None);
            }
            context = head.suffix;
        }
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
        // One escape teaches the next, so a trial has to learn too, and then forget.
        let untaught = (!C::LEARNS).then(|| self.tables.clone());
        let head = self.tree.arena.head(self.tree.current);
        let (hit, was_latest) = if head.len == 0 {
            self.tables.excluded.clear();
            (None, false)
        } else {
            match self.try_latest(head, channel)? {
                Ok(hit) => (Some(hit), true),
                Err(rejected) => (self.descend(rejected, channel)?, false),
            }
        };
        let symbol = match hit {
            Some(hit) => self.tree.arena[hit.found.cell].symbol,
            None => {
                let Tables { excluded, weights, .. } = &mut *self.tables;
                excluded.pick_novel(&self.options.alphabet, weights, channel)?
            }
        };
        if let Some(tables) = untaught {
            self.tables = tables;
        } else {
            self.hits = self.hits << 1 | u8::from(was_latest);
            self.previous = [symbol, self.previous[0]];
            if head.len > 1 {
                let history = self.tree.arena.history_mut(self.tree.current);
                *history = *history << 1 | u8::from(was_latest);
            }
            counts::update(&mut self.tree, symbol, hit)?;
        }
        Ok(symbol)
    }

    fn rewind(&mut self, start: &Self) -> Result<()> {
        Tables::clone_from(&mut self.tables, &start.tables);
        self.hits = start.hits;
        self.previous = start.previous;
        self.tree.rewind(&start.tree)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.options.alphabet
    }
}

impl Predict for Model {}
