//! The tokens of Microsoft's formats.

use codec::Result;
use xpress::{Sequence, huffman::XpressHuffman, lznt1::Lznt1, plain::Xpress};

use super::{Report, Subject};
use crate::Stage;
use crate::table::xpress::effort;

fn tokens(
    sequences: &[Sequence],
    subject: &Subject<'_>,
    note: &str,
    report: &mut Report,
) -> Result<()> {
    let fields =
        sequences.iter().map(|sequence| [sequence.literals, sequence.distance, sequence.length]);
    super::lz_family::sequences(fields, subject.text, report);
    report.note(note);
    report.note("Only the best effort starts a copy in the last eight bytes.");
    Ok(())
}

pub(crate) fn lznt1(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let note = "A token takes a flag, and then a byte or 16 bits. The distance has as many of those as its position needs, and at least four.";
    tokens(&Lznt1::new(effort(stage)?).sequences(subject.text)?, subject, note, report)
}

pub(crate) fn plain(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let note = "A token takes a flag, and then a byte or 16 bits. A copy of ten bytes or more adds a nibble, and one of 25 or more adds bytes.";
    tokens(&Xpress::new(effort(stage)?).sequences(subject.text)?, subject, note, report)
}

pub(crate) fn huffman(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let note = "Each token is a symbol of one Huffman code, whose table takes 256 bytes. A copy's symbol holds its length and the size of its distance, whose other bits follow.";
    tokens(&XpressHuffman::new(effort(stage)?).sequences(subject.text)?, subject, note, report)
}
