//! Text in UTF-16, whose contents are the same text in UTF-8. The record is one byte: 0 for little-endian, 1 for big.
//!
//! A byte-order mark is a character like any other. A surrogate with no partner becomes the three bytes that UTF-8 would
//! give its number, as in WTF-8, so any whole units come back.

mod find;
mod transcode;

use byte_filters::ByteOrder;

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Rebuild, Unwrapped, Wrapper};
use crate::content::Hint;
use crate::{Error, Output, Result};

pub(super) static KIND: Kind = Kind {
    number: 10,
    name: "UTF-16",
    max_argument: None,
    memory: WRAPPER_MEMORY,
    golden: "nested",
    // A unit of two bytes gives at most three.
    role: Role::Wrapper(Wrapper {
        find: find::find,
        max_percent: 150,
        unwrap,
        rebuild: Rebuild::Alone(wrap),
        packed_from: None,
    }),
};

fn unwrap(text: &[u8], hint: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    let Hint::Utf16(order) = hint else { return Ok(None) };
    transcode::to_utf8(text, order, contents)?;
    let record = [u8::from(order == ByteOrder::Big)].into();
    Ok(Some(Unwrapped { len: text.len(), record, hint: Hint::Text, ..Unwrapped::default() }))
}

fn wrap(contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
    match record {
        [0] => transcode::from_utf8(contents, ByteOrder::Little, output),
        [1] => transcode::from_utf8(contents, ByteOrder::Big, output),
        _ => Err(Error::corrupt(0, "no such byte order")),
    }
}
