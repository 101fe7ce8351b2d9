//! Text in UTF-16, whose contents are the same text in UTF-8. The record is one byte: 0 for little-endian, 1 for big.
//!
//! A byte-order mark is a character like any other. A surrogate with no partner becomes the three bytes that UTF-8 would
//! give its number, as in WTF-8, so any whole units come back.

mod find;
mod transcode;

use byte_filters::ByteOrder;

use super::row::{Kind, Role, Unwrapped, WRAPPER_MEMORY, Wrapper};
use crate::content::Hint;
use crate::{Error, Output, Result};

pub(super) static KIND: Kind = Kind {
    number: 10,
    name: "UTF-16",
    max_argument: None,
    memory: WRAPPER_MEMORY,
    golden: "nested",
    // A unit of two bytes gives at most three.
    role: Role::Wrapper(Wrapper { find: find::find, max_percent: 150, unwrap, wrap }),
};

fn unwrap(text: &[u8], contents: &mut Output<'_>) -> Result<Unwrapped> {
    let order = find::order_of(text);
    transcode::to_utf8(text, order, contents)?;
    Ok(Unwrapped { record: [u8::from(order == ByteOrder::Big)].into(), hint: Hint::Text })
}

fn wrap(contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
    match record {
        [0] => transcode::from_utf8(contents, ByteOrder::Little, output),
        [1] => transcode::from_utf8(contents, ByteOrder::Big, output),
        _ => Err(Error::corrupt(0, "no such byte order")),
    }
}
