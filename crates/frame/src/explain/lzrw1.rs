//! The items of an LZRW1 stream.

use alloc::{format, vec::Vec};

use codec::Result;
use lzrw1::{Codec, Lzrw1, Options, Token, Variant};

use super::{Cell, Report, Subject};
use crate::Stage;

pub(crate) fn original(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    items(Variant::Original, subject.text(), report)
}

pub(crate) fn variant_a(_: &Stage, subject: &Subject<'_>, report: &mut Report) -> Result<()> {
    items(Variant::A, subject.text(), report)
}

fn items(variant: Variant, text: &[u8], report: &mut Report) -> Result<()> {
    let stream = Lzrw1::new(Options::new(variant)).compress(text)?;
    let (mut rows, mut at) = (Vec::new(), 0);
    for token in lzrw1::tokens(variant, &stream)? {
        let (kind, distance, length) = match token? {
            Token::Literal(_) => ("literal", Cell::Empty, 1),
            Token::Copy { distance, length } => ("copy", distance.into(), length),
        };
        rows.push(row![at, kind, distance, length, &text[at..at + length]]);
        at += length;
    }
    let count = rows.len();
    report.table("Items", &["position", "item", "distance", "length", "text"], rows);
    report.note(if stream.len() > text.len() {
        "Coding would not shrink this text, so it is stored behind the 4-byte prefix.".into()
    } else {
        format!("{count} items, with one control bit each. No copy starts in the last bytes.")
    });
    Ok(())
}
