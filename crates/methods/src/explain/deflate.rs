//! The blocks of a DEFLATE stream, with their tokens and codes.

use alloc::{format, string::String, vec::Vec};

use codec::Result;
use deflate::{BlockKind, BlockSteps, Token};
use huffman::{Code, Completeness, Order};

use super::{Cell, Report, Subject, show};
use crate::Stage;

pub(crate) fn blocks(stage: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    let blocks = deflate::steps(subject.text, crate::table::deflate::level(stage)?)?;
    let form = |block: &BlockSteps| match block.kind {
        BlockKind::Stored => "stored",
        BlockKind::Fixed => "the fixed codes",
        BlockKind::Dynamic => "its own codes",
    };
    report.table(
        "Blocks",
        &["bytes", "written with", "bits"],
        blocks.iter().map(|block| row![block.len, form(block), block.bits]),
    );
    let mut rest = subject.text;
    for block in &blocks {
        let text = rest.split_off(..block.len).unwrap_or_default();
        if block.kind != BlockKind::Stored {
            let token = |&token| match token {
                Token::Literal(byte) => lz_family::Token::Literal(byte),
                Token::Copy { distance, length } => lz_family::Token::Copy { distance, length },
            };
            super::lz_family::tokens(
                &block.tokens.iter().map(token).collect::<Vec<_>>(),
                text,
                report,
            );
            codes(block, report)?;
        }
    }
    Ok(())
}

/// Each symbol that the block uses, with its codeword.
fn codes(block: &BlockSteps, report: &mut Report) -> Result<()> {
    const END: usize = 256;

    let code = |lengths| Code::new(lengths, Order::ShortestFirst, Completeness::Optional);
    let codes = [code(&block.litlen_lengths)?, code(&block.distance_lengths)?];
    let mut used: Vec<(usize, usize)> = Vec::from([(0, END)]);
    for token in &block.tokens {
        let (litlen, distance) = token.symbols();
        used.push((0, litlen));
        used.extend(distance.map(|distance| (1, distance)));
    }
    used.sort_unstable();
    let rows = used.chunk_by(|a, b| a == b).map(|uses| {
        let (alphabet, symbol) = uses[0];
        let meaning: String = match (alphabet, symbol) {
            (0, ..END) => show(&[symbol as u8]),
            (0, END) => "the end".into(),
            (0, _) => "a length".into(),
            _ => "a distance".into(),
        };
        let codeword =
            codes[alphabet].codeword(symbol).map(|word| format!("{word}")).unwrap_or_default();
        row![symbol, Cell::Text(meaning), uses.len(), Cell::Text(codeword)]
    });
    report.table("Codes", &["symbol", "stands for", "count", "codeword"], rows);
    Ok(())
}
