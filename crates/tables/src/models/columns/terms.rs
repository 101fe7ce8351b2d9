//! Predicting a number from its neighbours in the table, and finding which to use.
//!
//! Tables have outliers and exact relations, which least squares would blur. So the search is greedy, over sums with
//! simple weights, and a residual is priced by its logarithm.

use alloc::vec::Vec;

use codec::cost::{BIT, log2};
use codec::cpu::accelerated;
use codec::memory::{collect, try_collect};

use super::recipe::{Formula, MAX_LAG, MAX_TERMS, Source, Term, WEIGHT_BITS};
use super::series::{Aspect, Earlier, Levels, Series};
use crate::Result;

/// A factor has this many binary places, which also hold a ratio between two columns' scales.
const FACTOR_BITS: u32 = 40;
/// Scales further apart than this many decades are taken to be that far apart.
const MAX_DECADES: i32 = 5;
const ONE: i8 = 1 << WEIGHT_BITS;

/// A [`Formula`], ready to run.
pub(super) struct Predictor<'a> {
    pub(super) own: Levels<'a>,
    /// Each term's series, unless that is the own one; its lag; and its factor.
    terms: Vec<(Option<Levels<'a>>, usize, i64)>,
    bias: i64,
    links: Option<Vec<u32>>,
}

/// What turns a level of `from` into `weight` times as much of `to`.
fn factor(weight: i8, from: &Levels<'_>, to: &Levels<'_>) -> i64 {
    let decades = (i32::from(to.places) - i32::from(from.places)).clamp(-MAX_DECADES, MAX_DECADES);
    super::series::shifted(i64::from(weight) << (FACTOR_BITS - WEIGHT_BITS), decades)
}

#[inline(always)]
fn rounded(sum: i128) -> i64 {
    (sum.wrapping_add(1 << (FACTOR_BITS - 1)) >> FACTOR_BITS) as i64
}

fn links(earlier: &Earlier<'_>, group: Option<Source>, rows: usize) -> Result<Option<Vec<u32>>> {
    let Some(Source::Earlier(place)) = group else { return Ok(None) };
    earlier.0[place].links(rows).map(Some)
}

/// `row`, and the rows at each lag from it.
#[inline(always)]
fn lagged(links: Option<&[u32]>, row: usize) -> [usize; MAX_LAG + 1] {
    let mut rows = [row; MAX_LAG + 1];
    for lag in 1..=MAX_LAG {
        rows[lag] = links.map_or(row.saturating_sub(lag), |links| links[rows[lag - 1]] as usize);
    }
    rows
}

impl<'a> Predictor<'a> {
    pub(super) fn new(
        series: Series<'a>,
        earlier: &Earlier<'a>,
        formula: &Formula,
    ) -> Result<Self> {
        let own = Levels::new(series.column);
        let ready = |term: &Term| {
            let other = if let Source::Earlier(place) = term.source {
                Some(Levels::new(earlier.0[place].column))
            } else {
                None
            };
            let factor = factor(term.weight, other.as_ref().unwrap_or(&own), &own);
            (other, term.lag, factor)
        };
        let terms = formula.terms.iter().map(ready).collect();
        Ok(Self {
            own,
            terms,
            bias: formula.bias,
            links: links(earlier, formula.group, series.rows())?,
        })
    }

    /// The number that `row` is expected to have. `number_of` gives those of the rows before it.
    #[inline(always)]
    pub(super) fn predict(&self, row: usize, number_of: impl Fn(usize) -> i64) -> i64 {
        if self.terms.is_empty() || row == 0 {
            return self.bias;
        }
        let rows = lagged(self.links.as_deref(), row);
        let mut sum = 0i128;
        for (other, lag, factor) in &self.terms {
            let row = rows[lag % (MAX_LAG + 1)];
            let level = other
                .as_ref()
                .map_or_else(|| self.own.level(row, number_of(row)), |other| other.at(row));
            sum = sum.wrapping_add(i128::from(level) * i128::from(*factor));
        }
        self.own.number(row, rounded(sum).wrapping_add(self.bias))
    }

    /// What the predictions leave of the values of `rows`.
    pub(super) fn symbols(&self, series: Series<'_>, rows: &[usize]) -> Result<Vec<i64>> {
        collect(
            rows.iter().map(|&row| {
                series.value(row).wrapping_sub(self.predict(row, |row| series.value(row)))
            }),
        )
    }
}

/// A few rows of a series, with every term that could predict them, on its scale.
struct Search {
    residuals: Vec<i64>,
    price: u64,
    /// Each term with the weight chosen so far, and its values. A source's lags are in a row, and the own source's
    /// come first.
    terms: Vec<(Term, Vec<i64>)>,
}

/// A change of two terms' weights: their places, and what is added to each.
type Move = [(usize, i8); 2];

/// The price of residuals around their middle, which the bias takes away.
#[inline(always)]
fn price_of(len: usize, residual: impl Fn(usize) -> i64) -> u64 {
    let middle = middle_of(len, &residual);
    accelerated(
        #[inline(always)]
        || {
            let mut price = 0;
            for at in 0..len {
                price += u64::from(log2((residual(at).abs_diff(middle) << 1) | 1));
            }
            price
        },
    )
}

/// The median of a few of them.
#[inline(always)]
fn middle_of(len: usize, residual: impl Fn(usize) -> i64) -> i64 {
    const FEW: usize = 9;

    let mut few: [i64; FEW] = core::array::from_fn(|index| residual(index * len / FEW));
    *few.select_nth_unstable(FEW / 2).1
}

impl Search {
    fn new(
        series: Series<'_>,
        earlier: &Earlier<'_>,
        rows: &[usize],
        links: Option<&[u32]>,
    ) -> Result<Self> {
        /// The most other series that are tried. Pairs of them are tried too.
        const MAX_OTHERS: usize = 16;

        let own = Levels::new(series.column);
        let numeric = earlier
            .0
            .iter()
            .enumerate()
            .filter(|(_, other)| other.aspect == Aspect::Numbers)
            .take(MAX_OTHERS);
        let others = numeric.flat_map(|(place, other)| {
            [0, 1].map(|lag| (Source::Earlier(place), other.column, lag))
        });
        let terms = (1..=MAX_LAG).map(|lag| (Source::Own, series.column, lag)).chain(others).map(
            |(source, column, lag)| {
                let levels = Levels::new(column);
                let factor = i128::from(factor(ONE, &levels, &own));
                let values = rows
                    .iter()
                    .map(|&row| rounded(i128::from(levels.at(lagged(links, row)[lag])) * factor));
                Ok((Term { source, lag, weight: 0 }, collect(values)?))
            },
        );
        let residuals = collect(rows.iter().map(|&row| own.at(row)))?;
        Ok(Self {
            price: price_of(rows.len(), |at| residuals[at]),
            terms: try_collect(terms)?,
            residuals,
        })
    }

    #[inline(always)]
    fn residual_after(
        &self,
        [(first, first_step), (second, second_step)]: Move,
    ) -> impl Fn(usize) -> i64 {
        let len = self.residuals.len();
        let first = &self.terms[first].1[..len];
        let second = &self.terms[second].1[..len];
        // Each is split, so that a large number times a weight does not overflow.
        let part = |value: i64, step: i8| (value >> WEIGHT_BITS).wrapping_mul(step.into());
        let fine = |value: i64, step: i8| (value & (i64::from(ONE) - 1)) * i64::from(step);
        move |at| {
            let fraction =
                (fine(first[at], first_step) + fine(second[at], second_step) + i64::from(ONE / 2))
                    >> WEIGHT_BITS;
            self.residuals[at]
                .wrapping_sub(part(first[at], first_step))
                .wrapping_sub(part(second[at], second_step))
                .wrapping_sub(fraction)
        }
    }

    /// Makes the best of `moves`, if it gains more than chance would.
    fn try_moves(&mut self, moves: impl Iterator<Item = Move>) -> Result<bool> {
        const MIN_GAIN: u64 = BIT as u64 / 12;
        const LUCK: u64 = 12 * BIT as u64;

        let len = self.residuals.len();
        let fits = |step: &Move| {
            step.iter().all(|&(place, step)| self.terms[place].0.weight.checked_add(step).is_some())
        };
        let priced =
            moves.filter(fits).map(|step| (price_of(len, self.residual_after(step)), step));
        let Some((price, step)) = priced.min_by_key(|&(price, _)| price) else { return Ok(false) };
        if price + MIN_GAIN * len as u64 + LUCK > self.price {
            return Ok(false);
        }
        self.residuals = collect((0..len).map(self.residual_after(step)))?;
        self.price = price;
        step.into_iter().for_each(|(place, step)| self.terms[place].0.weight += step);
        Ok(true)
    }

    fn run(&mut self) -> Result<()> {
        const MAX_MOVES: usize = (MAX_TERMS - 1) / 2;

        let count = self.terms.len();
        let others = move || (MAX_LAG..count).step_by(2);
        // To start: the last number, another in the row, or the sum or difference of two.
        let alone = [0]
            .into_iter()
            .chain(others())
            .flat_map(|place| [ONE, -ONE].map(|step| [(place, step), (place, 0)]));
        let pairs = others().flat_map(|first| {
            others().filter(move |&second| second != first).map(move |second| (first, second))
        });
        let sums = pairs
            .clone()
            .filter(|(first, second)| first < second)
            .map(|(first, second)| [(first, ONE), (second, ONE)]);
        let differences = pairs.map(|(first, second)| [(first, ONE), (second, -ONE)]);
        self.try_moves(alone.clone().chain(differences).chain(sums))?;

        // Then a share of any change: of the own numbers, of another series', or from the last number to another.
        let changes = [(0, 1), (1, 2)]
            .into_iter()
            .chain(others().flat_map(|place| [(place, place + 1), (place, 0)]));
        let shares = [ONE, -ONE, ONE / 2, -ONE / 2, ONE / 8, -ONE / 8];
        let moves = changes
            .flat_map(move |(to, from)| shares.map(|share| [(to, share), (from, -share)]))
            .chain(alone);
        for _ in 1..MAX_MOVES {
            if !self.try_moves(moves.clone())? {
                break;
            }
        }
        Ok(())
    }
}

/// The earlier series within whose groups the numbers change clearly less than from row to row.
fn choose_group(series: Series<'_>, earlier: &Earlier<'_>) -> Result<Option<Source>> {
    /// The first rows, of which the second half is priced.
    const MAX_ROWS: usize = 2048;
    const MIN_GAIN: u64 = BIT as u64 / 2;

    let rows = series.rows().min((series.rows() / 16).clamp(MAX_ROWS / 8, MAX_ROWS));
    let own = Levels::new(series.column);
    let price = |links: Option<&[u32]>| {
        let change =
            |at: usize| own.at(rows / 2 + at).wrapping_sub(own.at(lagged(links, rows / 2 + at)[1]));
        price_of(rows / 2, change)
    };
    let mut best = (price(None).saturating_sub(MIN_GAIN * rows as u64 / 2), None);
    for (place, other) in earlier.0.iter().enumerate() {
        let price = price(Some(&other.links(rows)?));
        if price < best.0 {
            best = (price, Some(Source::Earlier(place)));
        }
    }
    Ok(best.1)
}

/// A formula that makes the numbers of `series` clearly smaller.
pub(super) fn choose(series: Series<'_>, earlier: &Earlier<'_>) -> Result<Option<Formula>> {
    const MIN_SAMPLE: usize = 48;
    const MAX_SAMPLE: usize = 400;

    let len = (series.rows() / 64).clamp(MIN_SAMPLE, MAX_SAMPLE);
    let spread = (MAX_LAG + 1..series.rows()).step_by((series.rows() / len) | 1);
    let rows =
        collect(spread.filter(|&row| series.column.places(series.column.cells()[row]).is_some()))?;
    if rows.is_empty() {
        return Ok(None);
    }
    let mut best: Option<(u64, Formula)> = None;
    for group in [None].into_iter().chain(choose_group(series, earlier)?.map(Some)) {
        let mut search =
            Search::new(series, earlier, &rows, links(earlier, group, series.rows())?.as_deref())?;
        search.run()?;
        let terms: Vec<_> =
            search.terms.iter().map(|(term, _)| *term).filter(|term| term.weight != 0).collect();
        if best.as_ref().is_none_or(|(price, _)| search.price < *price) {
            let bias = *search.residuals.select_nth_unstable(rows.len() / 2).1;
            best = Some((search.price, Formula { terms, bias, group }));
        }
    }
    Ok(best
        .map(|(_, formula)| formula)
        .filter(|formula| !formula.terms.is_empty() || formula.bias != 0))
}
