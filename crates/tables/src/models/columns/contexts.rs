//! Finding the series that say most about another.
//!
//! A candidate is judged by what a quick adaptive model would pay for a sample under it. That model is PPM's, with the
//! discounts of Pitman and Yor: a context's counts are blended with the probability that the contexts chosen before it
//! gave. So a context gains nothing by being too sparse, or by saying what is known.

use alloc::vec::Vec;

use codec::cost::{self, BIT, log2};
use codec::cpu::accelerated;
use codec::memory::{collect, filled, try_collect};
use mixing::additive::{Precision, join};

use super::recipe::{CONTEXTS, Formula, Recipe, Source};
use super::series::{Aspect, Earlier, Series};
use crate::Result;
use crate::models::{class_of, slot_of};

/// A probability of one.
const CERTAIN: u64 = 1 << 40;

/// Rows of a series that have a value, and what the earlier series hold in them.
pub(super) struct Sample {
    aspect: Aspect,
    rows: Vec<usize>,
    /// Each series that varies in them.
    candidates: Vec<(Source, Vec<i64>)>,
}

impl Sample {
    pub(super) fn new(series: Series<'_>, earlier: &Earlier<'_>) -> Result<Self> {
        /// A share of the rows, within these bounds. They are a run, since keys often come again only after a while.
        const SHARE: usize = 12;
        const MIN_ROWS: usize = 256;
        const MAX_ROWS: usize = 4096;

        let len = (series.rows() / SHARE).clamp(MIN_ROWS, MAX_ROWS);
        let first = series.rows().saturating_sub(len) / 2;
        let has_value = |&row: &usize| {
            series.aspect == Aspect::Forms
                || series.column.places(series.column.cells()[row]).is_some()
        };
        let mut rows = collect((first..series.rows()).filter(has_value).take(len))?;
        if rows.len() < len / 2 {
            rows = collect((0..series.rows()).filter(has_value).take(len))?;
        }
        let varies = |(_, other): &(usize, &Series<'_>)| {
            rows.iter().any(|&row| other.value(row) != other.value(rows[0]))
        };
        let candidates = earlier.0.iter().enumerate().filter(varies).map(|(place, other)| {
            Ok((Source::Earlier(place), collect(rows.iter().map(|&row| other.value(row)))?))
        });
        Ok(Self { aspect: series.aspect, candidates: try_collect(candidates)?, rows })
    }

    pub(super) fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Whether a price is too low to be worth lowering.
    pub(super) fn is_negligible(&self, price: u64) -> bool {
        price < self.rows.len() as u64 * u64::from(BIT) / 32
    }
}

/// A context, or a symbol in one.
#[derive(Clone, Copy, Default)]
struct Entry {
    check: u32,
    count: u16,
    /// For a context, its distinct symbols.
    kinds: u16,
}

struct Estimator<'a> {
    symbols: &'a [i64],
    entries: Vec<Entry>,
    /// For each symbol, its contexts so far, and the probability that they gave it.
    contexts: Vec<u64>,
    probabilities: Vec<u64>,
}

impl Estimator<'_> {
    /// The price of the symbols under one more context with these `values`, which is kept if `KEEPS`. The first quarter only teaches.
    fn price<const KEEPS: bool>(&mut self, values: &[i64]) -> u64 {
        accelerated(
            #[inline(always)]
            || self.price_inline::<KEEPS>(values),
        )
    }

    #[inline(always)]
    fn price_inline<const KEEPS: bool>(&mut self, values: &[i64]) -> u64 {
        /// In quarters: what each distinct symbol gives up, and what the earlier contexts count for at the least.
        const DISCOUNT: u64 = 3;
        const STRENGTH: u64 = 4;

        self.entries.fill(Entry::default());
        let mut total = 0;
        for (at, (&symbol, &value)) in self.symbols.iter().zip(values).enumerate() {
            let context = join(self.contexts[at], value as u64);
            let seen = u64::from(visit(&mut self.entries, join(context, symbol as u64), 0).count);
            let Entry { count, kinds, .. } =
                visit(&mut self.entries, context, u16::from(seen == 0));
            let own = (4 * seen.min(count.into())).saturating_sub(DISCOUNT) * CERTAIN;
            let inherited = (DISCOUNT * u64::from(kinds) + STRENGTH) * self.probabilities[at];
            let whole = 4 * u64::from(count) + STRENGTH;
            if at >= self.symbols.len() / 4 {
                total += u64::from(cost::of_share(own + inherited, whole * CERTAIN));
            }
            if KEEPS {
                self.contexts[at] = context;
                self.probabilities[at] = ((own + inherited) / whole).clamp(1, CERTAIN);
            }
        }
        total
    }
}

/// Counts a use of `hash` and so many new `kinds` in it, and returns its entry from before.
#[inline(always)]
fn visit(entries: &mut [Entry], hash: u64, kinds: u16) -> Entry {
    let check = (hash ^ hash >> u32::BITS) as u32;
    let entry = &mut entries[slot_of(hash, entries.len())];
    let before = core::hint::select_unpredictable(
        entry.check == check,
        *entry,
        Entry { check, count: 0, kinds: 0 },
    );
    *entry = Entry { check, count: before.count + 1, kinds: before.kinds + kinds };
    before
}

/// The recipe for the `symbols` that `formula` leaves of a sample, and about what it would pay for them.
pub(super) fn choose(sample: &Sample, symbols: &[i64], formula: Formula) -> Result<(u64, Recipe)> {
    /// After the first round, only so many of the best candidates are tried again.
    const SHORT_LIST: usize = 8;
    /// What a context must gain for each symbol, and as a share of the price.
    const MIN_GAIN: u64 = BIT as u64 / 64;
    const MIN_SHARE: u64 = 40;

    // With no context and no memory, a symbol costs its class, and the bits that its class leaves open.
    let mut classes = [0; u64::BITS as usize + 1];
    symbols.iter().for_each(|&symbol| classes[class_of(symbol) as usize] += 1);
    let smooth = |symbol: i64| {
        (classes[class_of(symbol) as usize] * CERTAIN / symbols.len() as u64)
            .unbounded_shr(class_of(symbol))
            .max(1)
    };
    let mut estimator = Estimator {
        symbols,
        entries: filled(Entry::default(), (4 * symbols.len()).next_power_of_two())?,
        contexts: filled(0, symbols.len())?,
        probabilities: collect(symbols.iter().map(|&symbol| smooth(symbol)))?,
    };
    let priced = &symbols[symbols.len() / 4..];
    let smooth_price: u64 =
        priced.iter().map(|&symbol| u64::from(cost::of_share(smooth(symbol), CERTAIN))).sum();
    // No probability is below the least, so longer numbers have bits that no price shows.
    let beyond =
        |&symbol: &i64| u64::from(class_of(symbol).saturating_sub(log2(CERTAIN) / BIT) * BIT);
    let unseen_price: u64 = priced.iter().map(beyond).sum();
    let mut price = estimator.price::<true>(&filled(0, symbols.len())?);

    let last_symbols = collect([0].iter().chain(symbols).copied())?;
    let mut candidates: Vec<_> =
        sample.candidates.iter().map(|(source, values)| (0, *source, values)).collect();
    candidates.insert(0, (0, Source::Own, &last_symbols));
    let mut contexts = [None; CONTEXTS];
    for context in &mut contexts {
        if sample.is_negligible(price) {
            break;
        }
        candidates
            .iter_mut()
            .for_each(|(price, _, values)| *price = estimator.price::<false>(values));
        candidates.sort_by_key(|&(price, ..)| price);
        candidates.truncate(SHORT_LIST);
        let gains =
            |best: u64| best + (price / MIN_SHARE).max(MIN_GAIN * symbols.len() as u64) < price;
        let Some(&(_, source, values)) = candidates.first().filter(|(best, ..)| gains(*best))
        else {
            break;
        };
        price = estimator.price::<true>(values);
        *context = Some(source);
        candidates.remove(0);
    }

    let repeats = price + priced.len() as u64 * u64::from(BIT) / 2 < smooth_price;
    let usual_class = (0..classes.len())
        .rfind(|&class| classes[class] > symbols.len() as u64 / 64)
        .unwrap_or(0) as u8;
    let recipe = Recipe {
        contexts,
        guesses: guesses_well(symbols, &estimator.contexts)?,
        is_indexed: sample.aspect == Aspect::Forms || repeats && usual_class > MAX_DIRECT_CLASS,
        precision: Precision {
            least_class: usual_class.saturating_sub(MAX_DIRECT_CLASS + 1),
            nibbles: if repeats && usual_class <= MAX_DIRECT_CLASS { 3 } else { 1 },
        },
        formula,
    };
    Ok((price.min(smooth_price) + if repeats { 0 } else { unseen_price }, recipe))
}

/// The longest symbols that are learnt whole. Longer ones that repeat are quicker to learn by an index.
const MAX_DIRECT_CLASS: u8 = 12;

/// Whether the last symbol in a context comes again often enough to be worth a flag.
fn guesses_well(symbols: &[i64], contexts: &[u64]) -> Result<bool> {
    let mut last = filled((0, 0), (2 * symbols.len()).next_power_of_two())?;
    let mut tries = 0;
    let mut hits = 0;
    for (&symbol, &context) in symbols.iter().zip(contexts) {
        let slot = slot_of(context, last.len());
        let (known, guess) = core::mem::replace(&mut last[slot], (context, symbol));
        tries += usize::from(known == context);
        hits += usize::from(known == context && guess == symbol);
    }
    Ok(3 * hits > tries)
}
