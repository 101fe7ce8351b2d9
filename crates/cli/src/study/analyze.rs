//! `--analyze`: what a file is like, and what the default method makes of it.

use anyhow::{Context, Result};
use frame::explain::{Cell, Section, Table, show};
use infotheory::{Model, try_cost, try_empirical_entropy};
use serde_json::{Value, json};

use super::regions::Plan;
use super::render::{self, Part};
use super::sample::{self, Sample};
use crate::args::{Args, Format};
use crate::console::{Console, Outcome};
use crate::input;
use crate::table;

/// The bytes analysed unless `--sample` says otherwise: a few seconds of work.
const DEFAULT_LEN: usize = 64 << 20;
/// How many of the commonest symbols a terminal shows.
const COMMONEST: usize = 10;

pub(super) fn run(args: &Args, format: Format, console: &Console) -> Result<Outcome> {
    let max_len = args.sample_len(DEFAULT_LEN)?;
    let mut parts = Vec::new();
    let mut objects = Vec::new();
    let outcome = console.each(input::paths(&args.files), |path| {
        let Sample { name, data, notice } = Sample::take(args, path, max_len, sample::Part::Spread)?;
        let entropy = entropy(&data).with_context(|| name.clone())?;
        let models = models(&data).with_context(|| name.clone())?;
        let mut symbols = symbols(&data);
        let runs = runs(&data);
        let plan = Plan::of(&data, args.threads()).with_context(|| name.clone())?;
        objects.push(json!({
            "file": name, "bytes": data.len(), "sampled": notice.is_some(), "alphabet_size": symbols.rows.len(),
            "entropy": table::json(&entropy), "alphabet": table::json(&symbols),
            "runs": table::json(&runs)[0], "models": table::json(&models),
            "plan": plan.json(),
        }));
        let alphabet: Vec<_> = (0..=u8::MAX).filter(|byte| data.contains(byte)).collect();
        let heading = format!("{name}: {} bytes, {} distinct", data.len(), alphabet.len());
        if format == Format::Table && symbols.rows.len() > COMMONEST {
            symbols.rows.truncate(COMMONEST);
            symbols.title = "Commonest symbols";
        }
        let notes = notice.into_iter().chain([format!("Alphabet: {}", ranges(&alphabet))]).map(Section::Note);
        let tables = [entropy, symbols, runs, models].map(Section::Table);
        parts.push(Part { heading, sections: notes.chain(tables).chain(plan.sections(format)).collect() });
        Ok(())
    });
    if !parts.is_empty() {
        render::print(&parts, format, console, || json!({"files": Value::from(objects)}))?;
    }
    Ok(outcome)
}

/// Sorted bytes, with four or more in a row as `a..z`.
fn ranges(bytes: &[u8]) -> String {
    let range = |run: &[u8]| match run {
        [first, _, _, .., last] => format!("{}..{}", show(&[*first]), show(&[*last])),
        _ => run.chunks(1).map(show).collect::<Vec<_>>().join(" "),
    };
    bytes.chunk_by(|a, b| b - a == 1).map(range).collect::<Vec<_>>().join(" ")
}

fn whole_bytes(bits: f64) -> Cell {
    Cell::Integer((bits / 8.0).ceil() as u64)
}

fn entropy(data: &[u8]) -> Result<Table> {
    let row = |order: usize| {
        let entropy = try_empirical_entropy(data, order)?;
        Ok(vec![order.into(), entropy.into(), whole_bytes(entropy * data.len() as f64)])
    };
    let rows: Vec<_> = (0..=3).map(row).collect::<Result<_>>()?;
    Ok(Table::new("Empirical entropy, with the model free", &["order", "bits/byte", "bytes"], rows))
}

fn symbols(data: &[u8]) -> Table {
    let mut counts: Vec<(u8, u64)> =
        (0..=u8::MAX).zip(codec::histogram(data)).filter(|&(_, count)| count > 0).collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let row = |(byte, count): (u8, u64)| {
        vec![
            byte.into(),
            u32::from(byte).into(),
            count.into(),
            (100.0 * count as f64 / data.len() as f64).into(),
        ]
    };
    Table::new("Symbols", &["symbol", "value", "count", "percent"], counts.into_iter().map(row))
}

fn runs(data: &[u8]) -> Table {
    let runs = || data.chunk_by(u8::eq);
    let count = runs().count();
    let longest = runs().max_by_key(|run| run.len());
    let mean = data.len() as f64 / count.max(1) as f64;
    let row = vec![
        count.into(),
        mean.into(),
        longest.map_or(0, <[u8]>::len).into(),
        longest.map(|run| run[0]).into(),
    ];
    Table::new("Runs of one byte", &["runs", "mean length", "longest", "of symbol"], [row])
}

fn models(data: &[u8]) -> Result<Table> {
    let count_bits = data.len().max(1).ilog2() as u8 + 1;
    let models = [
        ("static".into(), Model::Static),
        ("semi-static, uniform".into(), Model::SemiStaticUniform),
        (format!("semi-static, {count_bits}-bit counts"), Model::SemiStaticCounted { count_bits }),
        (format!("first order, {count_bits}-bit counts"), Model::FirstOrder { count_bits }),
    ];
    let row = |(name, model): (String, Model)| {
        let cost = try_cost(data, model)?;
        let per_byte = (!data.is_empty()).then(|| cost.total_bits() / data.len() as f64);
        Ok(vec![
            name.into(),
            cost.header_bits.into(),
            (cost.data_bits.ceil() as u64).into(),
            whole_bytes(cost.total_bits()),
            per_byte.into(),
        ])
    };
    let rows: Vec<_> = models.into_iter().map(row).collect::<Result<_>>()?;
    let columns = ["model", "header bits", "data bits", "bytes", "bits/byte"];
    Ok(Table::new("Models, with their headers", &columns, rows))
}
