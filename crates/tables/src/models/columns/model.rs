//! Coding one series under its recipe. The encoder and the decoder run this same code.
//!
//! A symbol is first guessed to be the one that last came in the same contexts, and then the one that last came in the
//! first context alone. That is one flag where a column follows from others, and it learns a new pair at once. What is
//! not guessed is a number, or an index among those seen, under the contexts mixed.

use alloc::vec::Vec;

use codec::memory::{filled, push};
use hashbrown::HashMap;
use mixing::BitCoder;
use mixing::additive::{FlagModel, NumberModel, Precision, join};

use super::recipe::{CONTEXTS, Recipe, Source};
use super::series::{Aspect, Earlier, Series};
use super::terms::Predictor;
use crate::models::tuning::columns as rates;
use crate::models::{class_of, slot_of};
use crate::{Error, Result};

/// The most entries of each table. Together they take 1.7 MB. They are part of the format.
const MAX_GUESSES: usize = 1 << 15;
const MAX_FLAGS: usize = 1 << 16;
const MAX_BUCKETS: usize = 1 << 15;
/// The most symbols that have an index.
const MAX_INDEXED: usize = 1 << 16;
const INDEX: Precision = Precision { least_class: 0, nibbles: 4 };

/// The symbol that last came in a context.
#[derive(Clone, Copy, Default)]
struct Guess {
    symbol: i64,
    check: u32,
    /// Below a leading one, whether each of its last uses was a hit; or zero for no entry.
    history: u32,
}

impl Guess {
    const HISTORY_BITS: u32 = 4;

    #[inline(always)]
    fn after(self, symbol: i64) -> Self {
        let longer = if self.history == 0 {
            1
        } else {
            self.history << 1 | u32::from(self.symbol == symbol)
        };
        let full = 1 << Self::HISTORY_BITS;
        // A symbol that has held for a while survives one miss.
        let is_steady = self.history & 3 == 3 && self.history > 3;
        Self {
            symbol: if is_steady { self.symbol } else { symbol },
            check: self.check,
            history: longer.min(full | (longer % full)),
        }
    }
}

/// The symbols in the order of their first use.
#[derive(Default)]
struct Index {
    symbols: Vec<i64>,
    /// Only an encoder needs this.
    places: HashMap<i64, u32>,
}

struct Model<'a> {
    recipe: &'a Recipe,
    aspect: Aspect,
    is_encoding: bool,
    guesses: Vec<Guess>,
    flags: FlagModel<4>,
    numbers: NumberModel<6>,
    index: Index,
    last_symbol: i64,
    /// Whether each of the last symbols was guessed, latest lowest.
    hits: u64,
    /// A running mean of the symbols' classes, with four binary places.
    level: u32,
}

impl<'a> Model<'a> {
    fn new(recipe: &'a Recipe, aspect: Aspect, rows: usize, is_encoding: bool) -> Result<Self> {
        let guessed = if recipe.guesses { rows } else { 0 };
        Ok(Self {
            recipe,
            aspect,
            is_encoding,
            guesses: filled(Guess::default(), (2 * guessed).next_power_of_two().min(MAX_GUESSES))?,
            flags: FlagModel::new((8 * guessed).min(MAX_FLAGS), rates::FLAGS)?,
            numbers: NumberModel::new((4 * rows).min(MAX_BUCKETS), rates::NUMBERS)?,
            index: Index::default(),
            last_symbol: 0,
            hits: 0,
            level: 0,
        })
    }

    /// Codes a symbol. `surprise` says how the row's last series went, and is set to how this one does.
    #[inline(always)]
    fn code(
        &mut self,
        coder: &mut impl BitCoder,
        [first, second, third]: [u64; CONTEXTS],
        surprise: &mut u8,
        symbol: i64,
    ) -> Result<i64> {
        let all = join(join(first, second), third);
        let left = u64::from(*surprise);
        let mut coded = None;
        let mut rejected = self.last_symbol;
        let mut found = [(0, Guess::default()); 2];
        let tried = if !self.recipe.guesses {
            0
        } else {
            1 + usize::from(self.recipe.contexts[0].is_some())
        };
        let broad = if self.recipe.contexts[1].is_some() { first } else { 0 };
        for (found, context) in found[..tried].iter_mut().zip([all, broad]) {
            let slot = slot_of(context, self.guesses.len());
            let check = (context ^ context >> u32::BITS) as u32;
            let guess = self.guesses[slot];
            *found = (
                slot,
                if guess.check == check { guess } else { Guess { check, ..Guess::default() } },
            );
        }
        let [narrow, wide] = found.map(|(_, guess)| guess);
        let agree = narrow.history != 0 && narrow.symbol == wide.symbol;
        let state = u64::from(narrow.history << 6 | wide.history << 1 | u32::from(agree));
        // A second guess is worth a flag only if it has been right before, or there was no first.
        let is_offered = [
            narrow.history != 0,
            !agree && wide.history != 0 && (narrow.history == 0 || wide.history % 4 != 0),
        ];
        for (rank, guess) in [narrow, wide].into_iter().enumerate() {
            if is_offered[rank] && coded.is_none() {
                let contexts = [
                    state,
                    (self.hits % 64) << 8 | left,
                    join(guess.symbol as u64, narrow.history.into()),
                    all,
                ];
                coded = self
                    .flags
                    .code(coder, &contexts, rank as u32, symbol == guess.symbol)?
                    .then_some(guess.symbol);
                rejected = if rank == 0 || !is_offered[0] { guess.symbol } else { rejected };
            }
        }
        self.hits = self.hits << 1 | u64::from(coded.is_some());
        let symbol = match coded {
            Some(symbol) => {
                *surprise = 0;
                symbol
            }
            None => {
                let spread = u64::from(self.level >> 3) << 8 | left;
                let symbol = self.code_missed(
                    coder,
                    &[0, spread, first, all, second, rejected as u64],
                    symbol,
                )?;
                let class = class_of(symbol);
                *surprise = if self.recipe.is_indexed { 1 } else { 1 + class as u8 };
                self.level = self.level - self.level / 4 + 4 * class;
                symbol
            }
        };
        found[..tried].iter().for_each(|&(slot, guess)| self.guesses[slot] = guess.after(symbol));
        self.last_symbol = symbol;
        Ok(symbol)
    }

    #[inline(always)]
    fn code_missed(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; 6],
        symbol: i64,
    ) -> Result<i64> {
        let Index { symbols, places } = &mut self.index;
        let mut contexts = *contexts;
        if self.recipe.is_indexed {
            // Zero stands for a new symbol. A form is its own index.
            let place = match self.aspect {
                Aspect::Forms => Some(symbol).filter(|&form| form < symbols.len() as i64),
                Aspect::Numbers => places.get(&symbol).map(|&place| place.into()),
            };
            contexts[1] = self.hits % 16;
            let place =
                self.numbers.code(coder, &contexts, INDEX, place.map_or(0, |place| place + 1))?;
            if place != 0 {
                let known = usize::try_from(place.wrapping_sub(1))
                    .ok()
                    .and_then(|place| symbols.get(place));
                return known.copied().ok_or(Error::corrupt(0, "a symbol's index is unknown"));
            }
            contexts = contexts.map(|context| !context);
        }
        let symbol = match self.aspect {
            Aspect::Forms if self.recipe.is_indexed => symbols.len() as i64,
            _ => self.numbers.code(coder, &contexts, self.recipe.precision, symbol)?,
        };
        if self.recipe.is_indexed && symbols.len() < MAX_INDEXED {
            if self.is_encoding && self.aspect == Aspect::Numbers {
                places
                    .try_reserve(1)
                    .map_err(|_| codec::memory::doubling_error(places.allocation_size()))?;
                places.insert(symbol, symbols.len() as u32);
            }
            push(symbols, symbol)?;
        }
        Ok(symbol)
    }
}

/// Codes `series`, and leaves its values in `values`.
#[inline(always)]
pub(super) fn code(
    coder: &mut impl BitCoder,
    is_encoding: bool,
    series: Series<'_>,
    earlier: &Earlier<'_>,
    recipe: &Recipe,
    surprises: &mut [u8],
    values: &mut [i64],
) -> Result<()> {
    let mut model = Model::new(recipe, series.aspect, series.rows(), is_encoding)?;
    let predictor = Predictor::new(series, earlier, &recipe.formula)?;
    let mut value = 0;
    for (row, surprise) in surprises.iter_mut().enumerate() {
        if series.aspect == Aspect::Forms
            || series.column.places(series.column.cells()[row]).is_some()
        {
            let mut contexts = [0; CONTEXTS];
            for (context, source) in contexts.iter_mut().zip(recipe.contexts) {
                *context = match source {
                    None => 0,
                    Some(Source::Own) => model.last_symbol,
                    Some(Source::Earlier(place)) => earlier.0[place].value(row),
                } as u64;
            }
            let prediction = predictor.predict(row, |row| values[row]);
            value = prediction.wrapping_add(model.code(
                coder,
                contexts,
                surprise,
                series.value(row).wrapping_sub(prediction),
            )?);
        }
        values[row] = value;
    }
    Ok(())
}
