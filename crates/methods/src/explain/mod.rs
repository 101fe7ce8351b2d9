//! A method's steps, as a textbook would show them.
//!
//! Each explainer arranges the steps that its library exposes, and codes nothing itself. Titles,
//! columns and notes are for people, and may change between versions.

/// A table row from values of mixed types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { alloc::vec![$(crate::explain::Cell::from($cell)),*] };
}

pub(crate) mod auto;
pub(crate) mod bwt_mtf;
pub(crate) mod bz2;
pub(crate) mod deflate;
pub(crate) mod entropy_arith;
pub(crate) mod filters;
pub(crate) mod grammar;
pub(crate) mod huffman;
pub(crate) mod lz_family;
pub(crate) mod lz_huffman;
pub(crate) mod lzrw1;
pub(crate) mod mixing;
pub(crate) mod ppm;
pub(crate) mod rejpeg;
mod report;
pub(crate) mod samples;
mod subject;
pub(crate) mod weighted;
pub(crate) mod xpress;

use alloc::{format, vec::Vec};

use report::bits;
pub use report::{Cell, Edge, Graph, Report, Section, Table, show};
pub use subject::Subject;

use crate::{Pipeline, Result};

/// The most bytes whose steps can be shown. Some explanations grow with the square of the length.
pub const MAX_LEN: usize = 1024;

/// How many bytes of its input `stage` is shown, if that is not limited to [`MAX_LEN`]. A file format needs a whole file.
#[doc(hidden)]
pub fn file_len(stage: &crate::Stage) -> Option<usize> {
    (stage.method().name() == "rejpeg").then_some(stage.method().block_size)
}

/// One report for each stage of `pipeline`, on at most the first `max_len` bytes of its input, and
/// never more than [`MAX_LEN`]. Only `rejpeg` sees a whole file.
///
/// A later stage sees what a textbook would give it: the last column after `bwt`, and otherwise the
/// stream of the stage before.
///
/// # Errors
/// If a method cannot represent its input.
pub fn explain(pipeline: &Pipeline, subject: &Subject<'_>, max_len: usize) -> Result<Vec<Report>> {
    let mut reports = Vec::new();
    let mut text = subject.text.to_vec();
    let mut example = Some(*subject);
    for stage in pipeline.stages() {
        let shown = max_len.min(MAX_LEN);
        let input = text[..text.len().min(file_len(stage).unwrap_or(shown))].to_vec();
        let mut report = Report {
            stage: stage.clone(),
            input: input[..input.len().min(shown)].into(),
            handed_on: None,
            sections: Vec::new(),
        };
        if input.len() < text.len() {
            report.note(format!("The input is cut to its first {} bytes.", input.len()));
        }
        let subject = Subject { text: &input, ..example.unwrap_or(Subject::new(&[])) };
        (stage.method().explain)(stage, &subject, &mut report)?;
        let stream = stage.built().into_codec().compress(&input)?;
        if !input.is_empty() {
            let plain = input.len();
            let coded = stream.len();
            report.note(format!(
                "As a bare stream, with any header, these {plain} bytes take {coded}."
            ));
        }
        // A stage that only reorders its symbols leaves the alphabet as it was.
        example = example.filter(|_| stage.method().name() == "bwt");
        text = report.handed_on.take().unwrap_or(stream);
        reports.push(report);
    }
    Ok(reports)
}
