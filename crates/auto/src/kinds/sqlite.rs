//! The pages of an SQLite database, whose contents are its rows as delimited text.

use tables::sqlite::{self, Sqlite};

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Found, Rebuild, Wrapper, unwrap_by};
use crate::content::Hint;
use crate::{Codec, Result};

pub(crate) static KIND: Kind = Kind {
    number: 8,
    name: "SQLite pages",
    max_argument: None,
    memory: WRAPPER_MEMORY,
    golden: "nested",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 200,
        unwrap: |pages, _, contents| unwrap_by(Sqlite::default(), pages, Hint::Unknown, contents),
        rebuild: Rebuild::Alone(|contents, _, output| Sqlite::default().decode(contents, output)),
        packed_from: None,
    }),
};

/// The filter finds the pages itself, and passes on what lies between them. So it takes all of `bytes`, or none.
fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    /// It copies all the bytes, so it must have enough pages to work on: so many bytes of them, and this share of all. A
    /// small database is mostly pages, and a long file may hold a few by chance.
    const ENOUGH: [(usize, usize); 2] = [(8 << 10, 4), (32 << 10, 64)];

    let leaf_bytes = if hint == Hint::Text { 0 } else { sqlite::leaf_bytes(bytes) };
    if ENOUGH.iter().any(|&(len, share)| leaf_bytes >= len.max(bytes.len() / share)) {
        found(0..bytes.len(), hint)?;
    }
    Ok(())
}
