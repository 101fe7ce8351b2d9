//! Finding the recipe of one series: with a formula or with none, whichever is cheaper under its best contexts.

use super::contexts::{self, Sample};
use super::recipe::{Formula, Recipe};
use super::series::{Aspect, Earlier, Series};
use super::terms::{self, Predictor};
use crate::Result;

/// The best that a sample of `series` suggests.
pub(super) fn recipe(series: Series<'_>, earlier: &Earlier<'_>) -> Result<Recipe> {
    let sample = Sample::new(series, earlier)?;
    let with = |formula: Formula| {
        let predictor = Predictor::new(series, earlier, &formula)?;
        contexts::choose(&sample, &predictor.symbols(series, sample.rows())?, formula)
    };
    let (price, plain) = with(Formula::ZERO)?;
    if series.aspect == Aspect::Forms || sample.is_negligible(price) {
        return Ok(plain);
    }
    let Some(formula) = terms::choose(series, earlier)? else { return Ok(plain) };
    let (other_price, predicted) = with(formula)?;
    Ok(if other_price < price { predicted } else { plain })
}
