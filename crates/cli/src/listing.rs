//! `--methods` and `--list`.

use std::{collections::BTreeSet, io::Read};

use anyhow::{Context, Result};
use frame::explain::{Cell, Table};
use frame::{DecodeOptions, FrameSummary, Level};

use crate::args::Args;
use crate::console::{self, Console, Outcome, bold};
use crate::convert::coding::{Decoding, PlainInput, sniff};
use crate::convert::{self, formats::FileFormat, output::Output, sources};
use crate::input::Input;
use crate::table::{self, WIDTH, wrap};

pub(crate) fn methods(args: &Args) -> String {
    if args.quiet {
        return frame::methods().map(|method| format!("{}\n", method.name())).collect();
    }
    let entry = |head: &str, indent: usize, text: &str| {
        let body = wrap(text, WIDTH - indent).join(&format!("\n{:indent$}", ""));
        format!("{head:indent$}{body}\n")
    };
    let indent = frame::methods().map(|method| method.name().len()).max().unwrap_or(0) + 4;
    let mut text = String::new();
    for family in frame::families() {
        text += &format!("{}\n", bold(family.name()));
        for method in family.methods() {
            text += &entry(&format!("  {}", method.name()), indent, method.summary());
            for option in method.parameters() {
                let values = option.allowed_values();
                let default = option.default_value();
                let line = format!("{}={values} [{default}]: {}", option.key(), option.summary());
                text += &entry(&format!("{:indent$}-", ""), indent + 2, &line);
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
    let outcome = console.each(sources::list(args)?, |path| {
        let input = Input::open(&path?)?;
        input.refuse_terminal()?;
        let entries = describe(&input, args, console).with_context(|| input.name.clone())?;
        rows.extend(entries.into_iter().map(|entry| entry.row(&input.name)));
        Ok(())
    });
    if !rows.is_empty() {
        let columns = ["compressed", "plain", "ratio", "blocks", "stored", "method", "file"];
        console::print(&table::text(&Table::new("Frames", &columns, rows)))?;
    }
    Ok(outcome)
}

/// The whole file, or with `-v` each of its frames.
fn describe(input: &Input, args: &Args, console: &Console) -> Result<Vec<Entry>> {
    let (start, mut reader) = sniff(input.reader())?;
    if let Some(format) = FileFormat::detect_named(&start, input.path.as_deref()) {
        // Nothing in such a file gives its size, so it has to be decoded.
        let mut counted = reader.by_ref().take(u64::MAX);
        let mut output = Output::discard();
        let verdict = Decoding::from_args(args)?.for_input(input).apply(
            &mut counted,
            &mut output,
            PlainInput::Refuse,
        )?;
        let plain = output.written();
        convert::report(&verdict, &input.name, plain, console)?;
        let specs = [format.method.into()].into();
        return Ok(vec![Entry {
            coded: u64::MAX - counted.limit(),
            plain,
            specs,
            ..Entry::default()
        }]);
    }
    let mut entries = Vec::new();
    for frame in frame::summaries(reader, DecodeOptions::default()) {
        if args.verbose || entries.is_empty() {
            codec::memory::push(&mut entries, Entry::default())?;
        }
        entries.last_mut().expect("there is one").add(&frame?, args.verbose);
    }
    Ok(entries)
}

#[derive(Default)]
struct Entry {
    coded: u64,
    plain: u64,
    blocks: u64,
    stored: u64,
    specs: BTreeSet<String>,
}

impl Entry {
    fn add(&mut self, frame: &FrameSummary, shows_defaults: bool) {
        self.coded += frame.coded_len;
        self.plain += frame.plain_len;
        self.blocks += frame.coded_blocks + frame.stored_blocks;
        self.stored += frame.stored_blocks;
        let pipeline = &frame.pipeline;
        let spec = if shows_defaults {
            match frame.window {
                0 => format!("{pipeline:#}"),
                window => format!("{pipeline:#} --long={}K", window.div_ceil(1 << 10)),
            }
        } else {
            pipeline.to_string()
        };
        self.specs.insert(match frame.dictionary {
            Some(id) => format!("{spec} -D {id:07x}"),
            None => spec,
        });
    }

    fn row(self, name: &str) -> Vec<Cell> {
        vec![
            self.coded.into(),
            self.plain.into(),
            Cell::Real(self.plain as f64 / self.coded as f64),
            self.blocks.into(),
            self.stored.into(),
            Vec::from_iter(self.specs).join(" ").into(),
            name.into(),
        ]
    }
}
