//! One block of a JPEG file, under its Huffman codes and under the model.

use alloc::format;

use codec::Result;
use rejpeg::BlockSteps;

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn block(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let Some(BlockSteps { position: (column, row), steps, end_bits, count_bits, .. }) =
        crate::table::rejpeg::rejpeg(stage)?.steps(subject.text)?
    else {
        report.note("There is no block to show. That needs a JPEG file that can be modelled, and is not progressive.");
        return Ok(());
    };
    let rows = steps.iter().map(|step| {
        let (across, down) = step.frequencies;
        row![across, down, &*format!("{}", step.value), step.huffman_bits, step.model_bits]
    });
    report.table(
        "Coefficients, in zigzag order",
        &["across", "down", "value", "Huffman bits", "model bits"],
        rows,
    );
    let huffman_bits = end_bits + steps.iter().map(|step| step.huffman_bits).sum::<u32>();
    let model_bits = count_bits + steps.iter().map(|step| step.model_bits).sum::<f64>();
    report.note(format!(
        "This is the block in column {column} and row {row} of the first component. In the file it takes {huffman_bits} bits, with {end_bits} for its end. Under the model it takes {model_bits:.1}, with {count_bits:.1} for its counts of coefficients."
    ));
    Ok(())
}
