//! A method's steps, as a textbook would show them.
//!
//! Each explainer arranges the steps that its library exposes, which are the ones the encoder
//! takes. None codes anything itself. Titles and columns are for people, and may change.

/// A table row from values of mixed types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { alloc::vec![$(crate::explain::Cell::from($cell)),*] };
}

#[cfg(feature = "bwt-mtf")]
pub(crate) mod bwt_mtf;
#[cfg(feature = "entropy-arith")]
pub(crate) mod entropy_arith;
#[cfg(feature = "grammar")]
pub(crate) mod grammar;
#[cfg(feature = "huffman")]
pub(crate) mod huffman;
#[cfg(feature = "lz-family")]
pub(crate) mod lz_family;
#[cfg(feature = "lzrw1")]
pub(crate) mod lzrw1;
#[cfg(feature = "ppm")]
pub(crate) mod ppm;
mod report;
mod subject;
#[cfg(feature = "weighted")]
pub(crate) mod weighted;

use alloc::vec::Vec;

pub use report::{Cell, Edge, Graph, Report, Section, Table, show};
pub use subject::Subject;

use crate::{Pipeline, Result};

/// One report for each stage of `pipeline`. The first stage sees `subject`, and each later one
/// the bytes that the one before wrote.
///
/// # Errors
/// If a method cannot represent its input, or cannot take the subject's alphabet.
pub fn explain(pipeline: &Pipeline, subject: &Subject<'_>) -> Result<Vec<Report>> {
    let mut reports: Vec<Report> = Vec::new();
    for stage in pipeline.stages() {
        let subject = reports.last().map_or(*subject, |last| Subject::new(&last.output));
        let output = stage.build()?.into_codec().compress(subject.text())?;
        let mut report = Report {
            stage: stage.clone(),
            input: subject.text().into(),
            output,
            sections: Vec::new(),
        };
        (stage.method().explain)(stage, &subject, &mut report)?;
        reports.push(report);
    }
    Ok(reports)
}
