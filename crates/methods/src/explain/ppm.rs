//! Escapes, and their probabilities.

use alloc::{format, string::String, vec::Vec};

use codec::Result;
use ppm::{Event, Predict, Step, ppmc, star};

use super::{Report, Subject, bits, show};
use crate::Stage;
use crate::table::ppm as build;

fn fraction(step: &Step) -> String {
    match (step.count, step.total) {
        (1, 1) => "1".into(),
        (count, total @ ..4096) => format!("{count}/{total}"),
        _ => format!("{:.4}", step.probability()),
    }
}

fn steps(mut model: impl Predict, text: &[u8], report: &mut Report) -> Result<()> {
    let mut rows = Vec::new();
    let mut total = 0.0;
    let mut last = Vec::new();
    for (at, &symbol) in text.iter().enumerate() {
        last = model.steps(symbol)?;
        for step in &last {
            let event = match step.event {
                Event::Escape => "escape".into(),
                Event::Stay => "no escape".into(),
                Event::Not(other) => format!("not {}", show(&[other])),
                _ => String::from("found"),
            };
            let order = step.order.map_or("-1".into(), |order| format!("{order}"));
            let cost = bits(step.probability());
            let context = step.order.map(|order| match order {
                ..=16 => show(&text[at - order..at]),
                _ => format!("…{}", show(&text[at - 15..at])),
            });
            total += cost;
            rows.push(row![at, symbol, order, context, event, fraction(step), cost]);
        }
    }
    report.table(
        "Steps",
        &["position", "symbol", "order", "context", "event", "probability", "bits"],
        rows,
    );
    if let Some(&symbol) = text.last() {
        let factors: Vec<_> = last.iter().map(fraction).collect();
        report.note(format!(
            "The last symbol, {}, has probability {}.",
            show(&[symbol]),
            factors.join(" · ")
        ));
    }
    report.note(format!("In all, {total:.3} bits."));
    Ok(())
}

pub(crate) fn ppmc(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let mut options = build::ppmc_options(stage)?;
    options.alphabet = subject.alphabet.unwrap_or_default();
    steps(ppmc::Model::new(options), subject.text, report)?;
    if options.update_exclusion {
        report.note("Textbook examples often count a symbol in every order; for that, set update-exclusion=off.");
    }
    Ok(())
}

pub(crate) fn star(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let mut options = build::star_options(stage)?;
    options.alphabet = subject.alphabet.unwrap_or_default();
    steps(star::Model::new(options), subject.text, report)
}

pub(crate) fn tuned(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let mut options = build::tuned_options(stage)?;
    options.alphabet = subject.alphabet.unwrap_or_default();
    steps(ppm::Model::new(options), subject.text, report)
}
