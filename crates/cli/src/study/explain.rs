//! `--explain`: a method's steps.

use anyhow::Result;
use frame::explain::{self, Report, Section, Subject, show};
use serde_json::{Value, json};

use super::render::{self, Part};
use super::sample::{self, Sample};
use crate::args::{Args, Format};
use crate::console::{Console, printable};
use crate::input;
use crate::usage::Usage;

/// The bytes explained unless `--sample` says otherwise: a few screens of steps.
const DEFAULT_LEN: usize = 128;

pub(super) fn run(args: &Args, format: Format, console: &Console) -> Result<()> {
    let [path] = input::paths(&args.files)[..] else {
        return Err(Usage::error("--explain takes one input"));
    };
    let pipeline = &match (args.pipeline()?, args.level.last()) {
        (Some(pipeline), _) => pipeline,
        (None, Some(level)) => level.spec().parse()?,
        (None, None) => return Err(Usage::error("--explain needs a level, or a method with -m")),
    };
    let max_len = args.sample_len(DEFAULT_LEN)?;
    if max_len > explain::MAX_LEN {
        return Err(Usage::error(format!("--explain shows at most {} bytes", explain::MAX_LEN)));
    }
    let taken_len = explain::file_len(&pipeline.stages()[0]).unwrap_or(max_len);
    // Weights alone are enough for a code table.
    let Sample { data, notice, .. } =
        match args.weights.is_some() && args.text.is_none() && args.files.is_empty() {
            true => Sample { name: String::new(), data: Vec::new(), notice: None },
            false => Sample::take(args, path, taken_len, sample::Part::Start)?,
        };
    let mut subject = Subject::new(&data);
    let weights = args.weights.as_deref().map(weights).transpose()?;
    if let Some(letters) = &args.alphabet {
        subject = subject.with_alphabet(letters.as_encoded_bytes()).map_err(Usage::error)?;
    }
    if let Some(weights) = &weights {
        subject = subject.with_weights(weights).map_err(Usage::error)?;
    }
    let mut reports = explain::explain(pipeline, &subject, max_len)?;
    reports[0].sections.splice(..0, notice.map(Section::Note));
    let mut sections = reports.iter().flat_map(|report| &report.sections);
    if format == Format::Dot && !sections.any(|section| matches!(section, Section::Graph(_))) {
        return Err(Usage::error(format!(
            "{pipeline} has no tree or grammar to draw for this input"
        )));
    }

    let part = |report: &Report| Part {
        heading: if report.input.is_empty() {
            report.stage.to_string()
        } else {
            format!("{} on {}", report.stage, show(&report.input))
        },
        sections: report.sections.clone(),
    };
    let stage = |report: &Report| {
        let sections: Value = report.sections.iter().map(render::json).collect();
        json!({"method": report.stage.to_string(), "input": show(&report.input), "sections": sections})
    };
    let parts: Vec<_> = reports.iter().map(part).collect();
    render::print(
        &parts,
        format,
        console,
        || json!({"stages": reports.iter().map(stage).collect::<Value>()}),
    )
}

/// Counts or decimals, as whole numbers in the same proportions.
fn weights(list: &str) -> Result<Vec<u32>> {
    let numbers = || {
        list.split(',').map(|number| number.trim().split_once('.').unwrap_or((number.trim(), "")))
    };
    let places = numbers().map(|(_, fraction)| fraction.len()).max().unwrap_or(0);
    let scaled: Result<_, _> =
        numbers().map(|(whole, fraction)| format!("{whole}{fraction:0<places$}").parse()).collect();
    scaled.map_err(|_| {
        Usage::error(format!("expected weights such as 3,1,2 or .7,.2,.1, not {}", printable(list)))
    })
}
