//! The sequences of an `lz-huffman` parse.

use codec::Result;
use lz_huffman::LzHuffman;

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn sequences(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let sequences =
        LzHuffman::new(crate::table::lz_huffman::effort(stage)?).sequences(subject.text)?;
    let fields = sequences
        .into_iter()
        .map(|sequence| [sequence.literals, sequence.distance, sequence.length]);
    super::lz_family::sequences(fields, subject.text, report);
    report.note("The literals, the lengths and the distances go to arrays of their own, which get Huffman codes if they are long. The fast efforts start no copy in the last 15 bytes.");
    Ok(())
}
