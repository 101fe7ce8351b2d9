//! A method's steps, as a textbook would show them.

use alloc::vec::Vec;

#[doc(hidden)]
pub use methods::explain::file_len;
pub use methods::explain::{Cell, Edge, Graph, MAX_LEN, Report, Section, Subject, Table, show};

use crate::{Pipeline, Result};

/// [`methods::explain::explain`], with this crate's error type.
///
/// # Errors
/// If a method cannot represent its input.
pub fn explain(pipeline: &Pipeline, subject: &Subject<'_>, max_len: usize) -> Result<Vec<Report>> {
    Ok(methods::explain::explain(pipeline, subject, max_len)?)
}
