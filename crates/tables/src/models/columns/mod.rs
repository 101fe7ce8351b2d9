//! Coding a table's cells, a column at a time, each in the light of those before it.
//!
//! A column gives up to two *series*: its cells' forms, and their numbers. For each series the encoder searches a
//! sample for a [`Recipe`], and sends it. That may predict a number as a sum of its neighbours, above and to the left,
//! and names the earlier series whose values are its contexts. So a distance costs nothing after its two airports,
//! and a total nothing after its parts.

mod contexts;
mod model;
mod recipe;
mod search;
mod series;
mod terms;

use crate::table::Table;
use codec::cpu::accelerated;
use mixing::{BitCoder, BitEncoder, RangeDecoder, RangeEncoder};

use crate::{Output, Result};
use recipe::Recipe;
use series::{Earlier, Series};

/// Codes every series. Only the encoder has a `breadth`, and searches for recipes.
#[inline(always)]
fn code(coder: &mut impl BitCoder, table: &mut Table, breadth: Option<usize>) -> Result<()> {
    let mut surprises = codec::memory::filled(0, table.rows())?;
    let mut values = codec::memory::filled(0, table.rows())?;
    for index in 0..table.columns().len() {
        for aspect in series::aspects(&table.columns()[index]) {
            let earlier = Earlier::new(table.columns(), index, aspect);
            let series = Series { column: &table.columns()[index], aspect };
            let recipe = breadth
                .map_or(Ok(Recipe::PLAIN), |breadth| {
                    search::recipe(series, &earlier.nearest(breadth))
                })?
                .code(coder, &earlier)?;
            model::code(
                coder,
                breadth.is_some(),
                series,
                &earlier,
                &recipe,
                &mut surprises,
                &mut values,
            )?;
            aspect.store(&values, &mut table.columns_mut()[index]);
        }
    }
    Ok(())
}

/// How many earlier series each of `series_count` can afford to search.
fn breadth(budget: u64, series_count: usize) -> usize {
    /// Searching one takes about as long as so many bytes of text.
    const SEARCH_COST: u64 = 320;

    (budget / series_count.max(1) as u64 / SEARCH_COST).min(series::MAX_EARLIER as u64) as usize
}

/// Codes a table, in about the time that `budget` bytes of text take.
pub(super) fn encode(table: &mut Table, budget: u64, output: &mut Output<'_>) -> Result<()> {
    let series_count = table.columns().iter().flat_map(series::aspects).count();
    let breadth = breadth(budget, series_count);
    accelerated(
        #[inline(always)]
        || {
            let mut coder = BitEncoder::new(RangeEncoder::default(), output);
            code(&mut coder, table, Some(breadth))?;
            coder.finish()
        },
    )
}

/// Fills a table that has been read from its schema.
pub(super) fn decode(coded: &[u8], table: &mut Table) -> Result<()> {
    accelerated(
        #[inline(always)]
        || {
            let mut coder = RangeDecoder::new(coded, 0)?;
            code(&mut coder, table, None)?;
            super::check_spent(coded, coder.position())
        },
    )
}

#[test]
fn a_short_and_wide_table_gets_a_narrow_search() {
    assert_eq!(breadth(80_000, 100), 2);
    assert_eq!(breadth(1 << 20, 100), series::MAX_EARLIER);
}
