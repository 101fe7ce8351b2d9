//! The layout of an array.

use alloc::format;

use codec::Result;
use samples::Layout;

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn layout(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let given = crate::table::samples::layout(stage)?;
    report.note(match given.or(Layout::detect(subject.text)?) {
        Some(layout) => {
            format!("The layout is {layout}: {} frames.", subject.text.len() / layout.frame_len())
        }
        None => {
            "No layout is found in so little, or in such data, so each byte is taken for a sample."
                .into()
        }
    });
    report.note("In a signal, each sample is predicted from its neighbours by least squares, and the residual is range-coded. A column of a table is reduced by divisors, palettes and differences, and coded in bins.");
    Ok(())
}
