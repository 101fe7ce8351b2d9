//! The stages of a bzip2 block.

use alloc::{format, string::ToString, vec::Vec};

use codec::Result;

use super::{Cell, Report, Subject, show};
use crate::Stage;

pub(crate) fn stages(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let steps = bz2::steps(subject.text, crate::table::bz2::level(stage)?)?;
    let Some(&end) = steps.symbols.last() else { return Ok(()) };
    let name = |symbol: u16| match symbol {
        0 => "RUNA".to_string(),
        1 => "RUNB".to_string(),
        _ if symbol == end => "end".to_string(),
        _ => (symbol - 1).to_string(),
    };
    report.note(format!("With a count after four equal bytes: {}", show(&steps.shortened)));
    report.note(format!(
        "The last column of its sorted rotations: {}, row {}",
        show(&steps.last_column),
        steps.row
    ));
    report.list(
        "Move-to-front ranks, with runs of 0 in base 2",
        steps.symbols.iter().map(|&symbol| name(symbol)),
    );
    report.list("The table for each 50 symbols", &steps.selectors);
    let rows = (0..=end).map(|symbol| {
        let count = steps.symbols.iter().filter(|&&other| other == symbol).count();
        let lengths: Vec<_> =
            steps.lengths.iter().map(|table| table[usize::from(symbol)].to_string()).collect();
        row![Cell::Text(name(symbol)), count, Cell::Text(lengths.join(" "))]
    });
    report.table("Huffman codes", &["symbol", "count", "bits in each table"], rows);
    Ok(())
}
