//! The regions of a plan.

use alloc::format;

use codec::Result;

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn plan(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let analysis = crate::table::auto::auto(stage)?.analyze(subject.text)?;
    let rows =
        analysis.findings.iter().map(|found| row![found.start, found.len, &*found.description]);
    report.table("Regions", &["start", "bytes", "coded as"], rows);
    report.note(format!("So short a text goes whole to the general coder, {}. To see the plan for a file, analyse it.", analysis.general.0));
    Ok(())
}
