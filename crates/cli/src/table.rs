//! Rows of values, as aligned text, CSV or JSON.

use anyhow::Result;
use frame::explain::{Cell, Table};
use serde_json::Value;

use crate::console::bold;

/// The columns of a terminal that every layout is made to fit.
pub(crate) const WIDTH: usize = 80;

fn plain(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Integer(number) => number.to_string(),
        Cell::Real(number) => format!("{number:.3}"),
        _ => String::new(),
    }
}

fn is_number(cell: &Cell) -> bool {
    matches!(cell, Cell::Integer(_) | Cell::Real(_))
}

/// Numbers go to the right. Text too wide for the terminal goes on in further lines.
pub(crate) fn text(table: &Table) -> String {
    let header: Vec<_> = table.columns.iter().map(|&name| name.to_owned()).collect();
    let rows: Vec<Vec<_>> = table.rows.iter().map(|row| row.iter().map(plain).collect()).collect();
    let columns = 0..header.len();
    let numeric: Vec<_> =
        columns.clone().map(|at| table.rows.iter().any(|row| is_number(&row[at]))).collect();
    let width = |at: usize| {
        rows.iter().chain([&header]).map(|row| row[at].chars().count()).fold(1, usize::max)
    };
    let mut widths: Vec<_> = columns.clone().map(width).collect();
    while widths.iter().map(|width| width + 2).sum::<usize>() > WIDTH + 2 {
        let can_shrink = |&at: &usize| !numeric[at] && widths[at] > header[at].len().max(8);
        let Some(widest) = columns.clone().filter(can_shrink).max_by_key(|&at| widths[at]) else {
            break;
        };
        widths[widest] -= 1;
    }

    let lines = |row: &Vec<String>| {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| wrap(cell, width)).collect();
        let line = |index: usize| {
            let pieces = cells.iter().zip(&widths).zip(&numeric).map(|((cell, &width), right)| {
                let piece = cell.get(index).map_or("", String::as_str);
                if *right { format!("{piece:>width$}  ") } else { format!("{piece:width$}  ") }
            });
            pieces.collect::<String>().trim_end().to_owned()
        };
        (0..cells.iter().map(Vec::len).fold(1, usize::max)).map(line).collect::<Vec<_>>().join("\n")
    };
    [bold(&lines(&header))]
        .into_iter()
        .chain(rows.iter().map(lines))
        .map(|line| line + "\n")
        .collect()
}

pub(crate) fn csv(table: &Table) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&table.columns)?;
    for row in &table.rows {
        writer.write_record(row.iter().map(csv_field))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn csv_field(cell: &Cell) -> String {
    let field = plain(cell);
    // A spreadsheet would run this as a formula; the apostrophe marks it as text.
    let is_formula = !is_number(cell) && field.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{field}") } else { field }
}

/// An object for each row, with keys such as `bits_per_byte` for the column "bits/byte".
pub(crate) fn json(table: &Table) -> Value {
    let key =
        |name: &&str| name.replace('/', " per ").replace(',', "").replace(' ', "_").to_lowercase();
    let value = |cell: &Cell| match cell {
        Cell::Text(text) => Value::from(&**text),
        Cell::Integer(number) => (*number).into(),
        Cell::Real(number) => (*number).into(),
        _ => Value::Null,
    };
    let object = |row: &Vec<Cell>| {
        table.columns.iter().map(key).zip(row.iter().map(value)).collect::<Value>()
    };
    table.rows.iter().map(object).collect()
}

/// Lines of at most `width` characters, broken at spaces where there are any.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(String::from).collect()
}
