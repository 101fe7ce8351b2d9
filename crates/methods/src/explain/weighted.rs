//! The rows of the weighted paper's tables, and the mixer's decisions.

use alloc::{format, string::String, vec::Vec};

use codec::Result;
use weighted::{Direction, Weighted};

use super::{Cell, Report, Subject, bits};
use crate::Stage;
use crate::table::weighted as build;

pub(crate) fn weighted(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let codec = Weighted::new(build::options(stage)?);
    let k = codec.half_life(subject.text)?;
    let mut scheme = codec.scheme(k);
    if core::mem::take(&mut scheme.direction) != Direction::Backward {
        report.note(
            "The paper tabulates only backward weights, so these rows are for direction=backward.",
        );
    }
    let rows = scheme.analyze(&subject.symbols(), subject.letters().len())?;
    // Weights grow exponentially.
    let weight =
        |value: f64| if value < 1e6 { value.into() } else { Cell::Text(format!("{value:.3e}")) };
    let cells = rows.iter().zip(subject.text).zip(1usize..).map(|((row, &symbol), position)| {
        let refresh = if row.selected { "yes" } else { "" };
        row![
            position,
            symbol,
            weight(row.weight),
            weight(row.symbol_weight),
            weight(row.total_weight),
            row.probability,
            row.information,
            refresh
        ]
    });
    report.table("Weights", &["i", "symbol", "g", "W", "CW", "p", "bits", "refresh"], cells);
    if rows.iter().any(|row| !row.selected) {
        report.list(
            "Selected positions",
            (1usize..).zip(&rows).filter(|(_, row)| row.selected).map(|(position, _)| position),
        );
    }
    let total = rows.last().map_or(0.0, |row| row.total_information);
    report.note(format!("In all, {total:.3} bits, in real arithmetic with k = {k}."));
    Ok(())
}

pub(crate) fn mix(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let steps = build::mix(stage)?.steps(subject.text)?;
    let cost = |decisions: &[(bool, f64)]| {
        decisions.iter().fold(0.0, |sum, decision| sum + bits(decision.1))
    };
    let rows = steps.iter().zip(subject.text).map(|(decisions, &symbol)| {
        let (repeats, probability) = decisions[0];
        let branches = &decisions[1..];
        let branch = |&(bit, probability): &(bool, f64)| -> String {
            format!("{}:{probability:.2}", u8::from(bit))
        };
        let branches: Vec<_> = branches.iter().map(branch).collect();
        row![
            symbol,
            if repeats { "yes" } else { "no" },
            probability,
            branches.join(" "),
            cost(decisions)
        ]
    });
    report.table(
        "Binary decisions",
        &["symbol", "repeats", "p", "branches, each with its p", "bits"],
        rows,
    );
    report.note("A byte that does not repeat the last walks a Huffman tree. Each p is a learnt blend of b-w models.");
    report.note(format!("In all, {:.3} bits.", cost(&steps.concat())));
    Ok(())
}
