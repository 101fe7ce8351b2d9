//! The items of an LZRW1 stream.

use alloc::vec::Vec;

use codec::Result;
use lzrw1::{Codec, Lzrw1, Options, Token, Variant};

use super::{Report, Subject};
use crate::Stage;

pub(crate) fn original(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    items(Variant::Original, subject.text, report)
}

pub(crate) fn variant_a(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    items(Variant::A, subject.text, report)
}

fn items(variant: Variant, text: &[u8], report: &mut Report) -> Result<()> {
    let stream = Lzrw1::new(Options::new(variant)).compress(text)?;
    let token = |token| match token {
        Token::Literal(byte) => lz_family::Token::Literal(byte),
        Token::Copy { distance, length } => lz_family::Token::Copy { distance, length },
    };
    let tokens =
        lzrw1::tokens(variant, &stream)?.map(|item| item.map(token)).collect::<Result<Vec<_>>>()?;
    super::lz_family::tokens(&tokens, text, report);
    report.note(match stream.first() {
        Some(0) => "Each item has one control bit. No copy starts in the last 15 bytes.",
        _ => "Coding would not shrink this text, so it is stored behind the 4-byte prefix.",
    });
    Ok(())
}
