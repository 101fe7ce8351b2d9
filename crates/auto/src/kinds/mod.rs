//! The table of kinds. A kind of region is one module here, and one row below.
//!
//! The planner, the framing, the analysis and the memory estimate read this table. They know the two kinds that have no
//! coder, [`GENERAL`] and [`COPY`], and name no other. `docs/architecture.md` has the recipe for adding one.

mod arm64;
mod base64;
mod binary;
mod decimals;
mod deflate;
mod drawing;
mod escapes;
mod jpeg;
mod line_ends;
mod lines;
mod numbers;
mod planes;
mod png;
mod row;
mod samples;
pub(crate) mod sqlite;
mod table;
mod utf16;
pub(crate) mod wrapper;
mod x86;

use row::POOL_MEMORY;
pub(crate) use row::{Kind, Memory, Model, Role};

pub(crate) static GENERAL: Kind = Kind {
    number: 0,
    name: "general",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "archive",
    role: Role::General,
};

pub(crate) static COPY: Kind = Kind {
    number: 1,
    name: "copy",
    max_argument: Some(u64::MAX),
    memory: POOL_MEMORY,
    golden: "sound",
    role: Role::Copy,
};

/// Wrappers are sought in this order, each in what those before it have left.
pub(crate) static KINDS: &[&Kind] = &[
    &GENERAL,
    &COPY,
    &binary::KIND,
    &arm64::KIND,
    &x86::KIND,
    &drawing::KIND,
    &samples::KIND,
    &planes::KIND,
    &decimals::KIND,
    &lines::KIND,
    &table::KIND,
    &numbers::KIND,
    &sqlite::KIND,
    &png::chunks::KIND,
    &deflate::KIND,
    &png::rows::KIND,
    &jpeg::KIND,
    &utf16::KIND,
    &base64::KIND,
    &line_ends::KIND,
    &escapes::KIND,
];

pub(crate) fn by_number(number: u64) -> Option<&'static Kind> {
    KINDS.iter().copied().find(|kind| kind.number == number)
}

/// The most that any kind takes.
pub(crate) const MEMORY: Memory = {
    let mut most = Memory { encoding: 0, decoding: 0 };
    let mut rest = KINDS;
    while let [Kind { memory, .. }, later @ ..] = rest {
        if memory.encoding > most.encoding {
            most.encoding = memory.encoding;
        }
        if memory.decoding > most.decoding {
            most.decoding = memory.decoding;
        }
        rest = later;
    }
    most
};

#[test]
fn no_two_kinds_share_a_number() {
    for kind in KINDS {
        assert_eq!(by_number(kind.number).map(|found| found.name), Some(kind.name));
    }
}
