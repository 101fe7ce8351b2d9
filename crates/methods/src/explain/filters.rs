//! What the filters rewrite.

use alloc::format;

use codec::Result;
use filters::{repeats::Repeats, x86};

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn x86(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let rows = x86::calls(subject.text)
        .map(|call| row![call.end, format!("{}", call.operand), format!("{}", call.target())]);
    report.table("Calls", &["end", "distance", "target"], rows);
    report
        .note("Each call's distance is replaced by its target, which calls to one function share.");
    Ok(())
}

pub(crate) fn repeats(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let repeats = Repeats::find(subject.text)?;
    let rows = repeats.list().iter().map(|repeat| row![repeat.gap, repeat.len, repeat.distance]);
    report.table("Repeats", &["bytes kept", "length", "distance"], rows);
    report.note(format!("{} bytes are kept in all.", repeats.kept_len()));
    Ok(())
}
