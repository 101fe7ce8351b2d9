//! Intervals as they narrow.

use alloc::{format, string::String, string::ToString, vec::Vec};

use codec::Result;
use entropy_arith::exact::{self, Fraction};
use entropy_arith::models::{Fenwick, Fixed};
use entropy_arith::{Model, Span, arith, bilevel, range, wnc};

use super::{Report, Subject, bits};
use crate::Stage;

/// A model whose symbols are the positions of a text, and whose spans are already known.
struct Replay<'a>(&'a [(Span, u32)]);

impl Model for Replay<'_> {
    fn total(&self) -> u32 {
        self.0[0].1
    }

    fn span(&self, _: usize) -> Span {
        self.0[0].0
    }

    fn find(&self, _: u32) -> (usize, Span) {
        (0, self.0[0].0)
    }

    fn update(&mut self, _: usize) {
        self.0 = &self.0[1..];
    }
}

fn spans(mut model: impl Model, symbols: impl IntoIterator<Item = usize>) -> Vec<(Span, u32)> {
    let step = |symbol| {
        let step = (model.span(symbol), model.total());
        model.update(symbol);
        step
    };
    symbols.into_iter().map(step).collect()
}

/// Beyond this, decimals no longer tell the ends apart, and exact fractions grow slow.
const MAX_BITS: f64 = 44.0;

fn intervals(text: &[u8], steps: &[(Span, u32)], report: &mut Report) -> Result<()> {
    let sum = |so_far: &mut f64, (span, total): &(Span, u32)| {
        *so_far += bits(f64::from(span.size) / f64::from(*total));
        Some(*so_far)
    };
    let costs: Vec<_> = steps.iter().scan(0.0, sum).collect();
    let shown = costs.partition_point(|&cost| cost < MAX_BITS).min(64);
    let intervals = exact::encode(Replay(steps), 0..shown)?;
    let places = if costs[..shown].last().is_none_or(|&cost| cost < 20.0) { 8 } else { 15 };
    let decimal = |fraction: &Fraction| -> String {
        format!("{:.places$}", fraction.to_f64()).trim_end_matches('0').trim_end_matches('.').into()
    };
    let rows = steps.iter().enumerate().map(|(at, (span, total))| {
        let ends = intervals
            .get(at)
            .map(|interval| (decimal(&interval.low), decimal(&interval.high())))
            .unzip();
        row![
            text[at],
            format!("{}..{} of {total}", span.start, span.start + span.size),
            ends.0,
            ends.1,
            costs[at]
        ]
    });
    report.table("Intervals", &["symbol", "share", "low", "high", "bits"], rows);
    match intervals.last() {
        _ if shown < steps.len() => report.note("The later intervals are too narrow to print."),
        Some(last) => {
            let low = &last.low;
            let high = &last.high();
            let exactly =
                Some(format!(", or exactly [{low}, {high})")).filter(|words| words.len() < 60);
            report.note(format!(
                "The message is [{}, {}){}.",
                decimal(low),
                decimal(high),
                exactly.unwrap_or_default()
            ));
        }
        None => {}
    }
    Ok(())
}

/// The textbook's example: fixed weights if there are any, and otherwise counts that start at one.
fn example(subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let steps = match subject.weights {
        Some(weights) => spans(Fixed::new(weights)?, subject.symbols()),
        None => spans(Fenwick::new(subject.letters().len())?, subject.symbols()),
    };
    report.note(match subject.weights {
        Some(_) => "The model is fixed, with the given weights.",
        None => "The model is adaptive over the given alphabet, with counts that start at 1.",
    });
    intervals(subject.text, &steps, report)
}

pub(crate) fn arith(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    if subject.alphabet.is_some() {
        return example(subject, report);
    }
    let codec = arith::Arith::new(arith::Options::default().with_order(stage.get("order")?)?);
    intervals(subject.text, &codec.steps(subject.text)?, report)
}

pub(crate) fn range(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    static_rans(&range::counts(subject.text), subject, report)
}

pub(crate) fn rans(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let Some((_, frequencies)) = entropy_arith::rans::Rans::segments(subject.text).next() else {
        return range(stage, subject, report);
    };
    static_rans(frequencies.as_array(), subject, report)?;
    report.note(
        "The bytes go in turn to 32 such numbers, each of which ends in four bytes of the stream.",
    );
    Ok(())
}

fn static_rans(counts: &[u32; 256], subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let letters = subject.letters();
    let mut weights = subject.weights();
    if subject.alphabet.is_none() {
        weights = letters.iter().map(|&letter| counts[usize::from(letter)]).collect();
    }
    let Ok(model) = Fixed::new(&weights) else { return Ok(()) };
    report.table(
        "Static model",
        &["symbol", "weight"],
        letters.iter().zip(&weights).map(|(&letter, &weight)| row![letter, weight]),
    );
    intervals(subject.text, &spans(model, subject.symbols()), report)?;
    report.note("The method spends these same bits through rANS, which keeps one number in place of an interval.");
    Ok(())
}

pub(crate) fn wnc(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    if subject.alphabet.is_some() {
        return example(subject, report);
    }
    let rows = wnc::steps(subject.text).into_iter().map(|step| {
        let share =
            format!("{}..{} of {}", step.span.start, step.span.start + step.span.size, step.total);
        let symbol = step.byte.map_or("(end)".to_string(), |byte| super::show(&[byte]));
        let low = format!("{:016b}", step.low);
        let high = format!("{:016b}", step.high);
        row![symbol, share, &low[..], high, step.settled, step.deferred]
    });
    report.table(
        "The 16-bit registers",
        &["symbol", "share", "low", "high", "sent", "deferred"],
        rows,
    );
    report.note("The bits that low and high share are sent, and shifted out. A bit is deferred while they straddle the middle.");
    Ok(())
}

pub(crate) fn bilevel(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let options = bilevel::Options::default().with_width(stage.get("width")?)?;
    let rows = bilevel::steps(subject.text, options).enumerate().map(|(at, (context, pixel))| {
        let template = format!("{context:010b}");
        row![at, &template[..3], &template[3..8], &template[8..], u32::from(pixel)]
    });
    report.table("Pixels", &["pixel", "two up", "one up", "left", "value"], rows);
    report.note("Each of the 1,024 contexts has an adaptive probability of its own.");
    Ok(())
}
