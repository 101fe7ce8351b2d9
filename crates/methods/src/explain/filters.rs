//! What the filters rewrite.

use alloc::format;

use codec::Result;
use filters::{numbers::Pieces, repeats::Repeats, table::Columns, x86};

use super::{Report, Subject, show};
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

/// For a filter that keeps the length.
pub(crate) fn changes(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let filtered = stage.built().into_codec().compress(subject.text)?;
    let changed = subject
        .text
        .iter()
        .zip(&filtered)
        .enumerate()
        .filter(|(_, (before, after))| before != after);
    let rows = changed.map(|(at, (&before, &after))| row![at, u32::from(before), u32::from(after)]);
    report.table("Bytes that change", &["offset", "before", "after"], rows);
    Ok(())
}

/// For a filter whose result speaks for itself.
pub(crate) fn output(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    report.note(format!("Output: {}", show(&stage.built().into_codec().compress(subject.text)?)));
    Ok(())
}

pub(crate) fn numbers(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let rows = Pieces::new(subject.text).map(|(before, number)| {
        let places = (!number.notation.is_hex()).then(|| u32::from(number.notation.index()));
        row![before, number.value, u32::from(number.len), places]
    });
    report.table("Numbers", &["text before", "value", "digits", "places"], rows);
    report.note("A number with no places is hexadecimal.");
    Ok(())
}

pub(crate) fn columns(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let Some((shape, table)) = Columns::table(subject.text)? else {
        report.note("The input has no shape that is known, and is passed on.");
        return Ok(());
    };
    let rows = table.columns().iter().enumerate().map(|(index, column)| {
        let numbers: alloc::vec::Vec<_> =
            column.numbers().iter().map(|number| format!("{number}")).collect();
        row![index, column.form_count(), numbers.join(" ")]
    });
    report.table("Columns", &["column", "forms", "numbers"], rows);
    report.note(format!("The shape is {shape}, with {} rows.", table.rows()));
    Ok(())
}
