//! What each byte costs under the models that predict its bits.

use alloc::{format, string::ToString, vec::Vec};

use codec::Result;
use mixing::{Step, cm::Model, context::Context, ctw::Ctw};

use super::{Cell, Report, Subject, bits};
use crate::Stage;

pub(crate) fn cm(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let mut model = Model::new(crate::table::mixing::memory(stage)?, subject.text.len())?;
    let mut total = 0.0;
    let rows = subject.text.iter().enumerate().map(|(at, &byte)| {
        let distribution = model.distribution();
        let likeliest = (0..=u8::MAX)
            .max_by(|&a, &b| distribution[usize::from(a)].total_cmp(&distribution[usize::from(b)]))
            .unwrap_or(0);
        let cost = model.score(&[byte]);
        total += cost;
        row![at, byte, cost, likeliest, distribution[usize::from(likeliest)]]
    });
    report.table(
        "Steps",
        &["position", "symbol", "bits", "most expected", "its probability"],
        rows,
    );
    report.note(format!("In all, {total:.3} bits."));
    Ok(())
}

pub(crate) fn context(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    decisions(
        &Context::new(stage.get("depth")?)?.steps(subject.text)?,
        "context chosen for each bit",
        subject,
        report,
    );
    Ok(())
}

pub(crate) fn ctw(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    decisions(
        &Ctw::new(stage.get("depth")?)?.steps(subject.text)?,
        "heaviest context for each bit",
        subject,
        report,
    );
    Ok(())
}

fn decisions(steps: &[Step], depths: &'static str, subject: &Subject<'_>, report: &mut Report) {
    let cost = |steps: &[Step]| -> f64 {
        let one = |step: &Step| f64::from(step.one) / 65_536.0;
        steps.iter().map(|step| bits(if step.bit { one(step) } else { 1.0 - one(step) })).sum()
    };
    let rows = subject.text.iter().zip(steps.chunks(8)).enumerate().map(|(at, (&byte, steps))| {
        let lens: Vec<_> = steps.iter().map(|step| step.depth.to_string()).collect();
        row![at, byte, Cell::Text(format!("{byte:08b}")), Cell::Text(lens.join(" ")), cost(steps)]
    });
    report.table("Steps", &["position", "symbol", "binary", depths, "bits"], rows);
    report.note(format!(
        "A context is given by its length in bytes. In all, {:.3} bits.",
        cost(steps)
    ));
}
