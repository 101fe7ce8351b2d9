//! Coding a table's cells, a column at a time, each in the light of those before it.
//!
//! A column gives up to two *series*: its cells' forms, and their numbers. For each series the encoder searches a
//! sample for a [`Recipe`], and sends it. That may predict a number as a sum of its neighbours, above and to the left,
//! and names the earlier series whose values are its contexts. So a distance costs nothing after its two airports,
//! and a total nothing after its parts.

mod contexts;
mod model;
mod recipe;
mod series;
mod terms;

use codec::cpu::accelerated;
use filters::table::Table;
use mixing::{BitCoder, BitEncoder, RangeDecoder, RangeEncoder};

use crate::{Output, Result};
use recipe::Recipe;
use series::{Earlier, Series};

/// Codes every series. Only the encoder has `choose`.
#[inline(always)]
fn code(
    coder: &mut impl BitCoder,
    table: &mut Table,
    choose: Option<fn(Series<'_>, &Earlier<'_>) -> Result<Recipe>>,
) -> Result<()> {
    let mut surprises = codec::memory::filled(0, table.rows())?;
    let mut values = codec::memory::filled(0, table.rows())?;
    for index in 0..table.columns().len() {
        for aspect in series::aspects(&table.columns()[index]) {
            let earlier = Earlier::new(table.columns(), index, aspect);
            let series = Series { column: &table.columns()[index], aspect };
            let recipe = choose
                .map_or(Ok(Recipe::PLAIN), |choose| choose(series, &earlier))?
                .code(coder, &earlier)?;
            model::code(
                coder,
                choose.is_some(),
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

pub(crate) fn encode(table: &mut Table, output: &mut Output<'_>) -> Result<()> {
    accelerated(
        #[inline(always)]
        || {
            let mut coder = BitEncoder::new(RangeEncoder::default(), output);
            code(&mut coder, table, Some(Recipe::choose))?;
            coder.finish()
        },
    )
}

/// Fills a table that has been read from its schema.
pub(crate) fn decode(coded: &[u8], table: &mut Table) -> Result<()> {
    accelerated(
        #[inline(always)]
        || {
            let mut coder = RangeDecoder::new(coded, 0)?;
            code(&mut coder, table, None)?;
            super::check_spent(coded, coder.position())
        },
    )
}
