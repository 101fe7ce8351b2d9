//! The sequences of an `lz-huffman` parse.

use alloc::vec::Vec;

use codec::Result;
use lz_family::Token;
use lz_huffman::LzHuffman;

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn sequences(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let literals =
        |bytes: &[u8]| bytes.iter().map(|&byte| Token::Literal(byte)).collect::<Vec<_>>();
    let mut tokens = Vec::new();
    let mut rest = subject.text;
    for sequence in
        LzHuffman::new(crate::table::lz_huffman::effort(stage)?).sequences(subject.text)?
    {
        let (run, after) = rest.split_at(sequence.literals as usize);
        tokens.extend(literals(run));
        tokens.push(Token::Copy {
            distance: sequence.distance as usize,
            length: sequence.length as usize,
        });
        rest = &after[sequence.length as usize..];
    }
    tokens.extend(literals(rest));
    super::lz_family::tokens(&tokens, subject.text, report);
    report.note("The literals, the lengths and the distances go to arrays of their own, which get Huffman codes if they are long. The fast efforts start no copy in the last 15 bytes.");
    Ok(())
}
