//! `--methods` and `--list`.

use anyhow::{Context, Result};
use frame::explain::{Cell, Table};
use frame::{FrameSummary, Level, Pipeline};

use crate::args::Args;
use crate::console::{self, Console, Outcome, bold};
use crate::input::{self, Input};
use crate::table::{self, WIDTH, wrap};

pub(crate) fn methods(args: &Args) -> String {
    if args.quiet {
        return frame::methods().map(|method| format!("{}\n", method.name())).collect();
    }
    let entry = |head: &str, indent: usize, text: &str| {
        let body = wrap(text, WIDTH - indent).join(&format!("\n{:indent$}", ""));
        format!("{head:indent$}{body}\n")
    };
    let mut text = String::new();
    for family in frame::families() {
        text += &format!("{}\n", bold(family.name()));
        for method in family.methods() {
            text += &entry(&format!("  {}", method.name()), 16, method.summary());
            for option in method.parameters() {
                let (values, default) = (option.allowed_values(), option.default_value());
                let line = format!("{}={values} [{default}]: {}", option.key(), option.summary());
                text += &entry(&format!("{:16}-", ""), 18, &line);
            }
        }
        text += "\n";
    }
    text += &format!("{}\n", bold("levels"));
    for level in Level::all() {
        let mark = if level == Level::DEFAULT { " (default)" } else { "" };
        let flags = format!("-m {} -B {}K", level.spec(), level.block_size() >> 10);
        text += &entry(&format!("  -{}{mark}", level.number()), 16, &flags);
    }
    text
}

pub(crate) fn files(args: &Args, console: &Console) -> Result<Outcome> {
    let mut rows = Vec::new();
    let outcome = console.each(input::paths(&args.files), |path| {
        let input = Input::open(path)?;
        input.refuse_terminal()?;
        let frames = frame::summarize(&input.file).with_context(|| input.name.clone())?;
        let groups = frames.chunks(if args.verbose { 1 } else { usize::MAX });
        rows.extend(groups.map(|frames| row(frames, &input.name, args.verbose)));
        Ok(())
    });
    if !rows.is_empty() {
        let columns = ["compressed", "plain", "ratio", "blocks", "stored", "method", "file"];
        console::print(&table::text(&Table::new("Frames", &columns, rows)))?;
    }
    Ok(outcome)
}

fn row(frames: &[FrameSummary], name: &str, verbose: bool) -> Vec<Cell> {
    let sum = |field: fn(&FrameSummary) -> u64| frames.iter().map(field).sum::<u64>();
    let (coded, plain, stored) =
        (sum(|f| f.coded_len), sum(|f| f.plain_len), sum(|f| f.stored_blocks));
    let spec =
        |pipeline: &Pipeline| if verbose { format!("{pipeline:#}") } else { pipeline.to_string() };
    let mut specs: Vec<_> = frames.iter().map(|frame| spec(&frame.pipeline)).collect();
    specs.sort();
    specs.dedup();
    let (ratio, blocks) = (plain as f64 / coded as f64, stored + sum(|f| f.coded_blocks));
    let [coded, plain, blocks, stored] = [coded, plain, blocks, stored].map(Cell::Integer);
    let [specs, name] = [specs.join(" "), name.into()].map(Cell::Text);
    vec![coded, plain, Cell::Real(ratio), blocks, stored, specs, name]
}
