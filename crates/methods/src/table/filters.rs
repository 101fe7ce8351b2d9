//! The methods of `filters`.

use filters::{
    ByteOrder, arm64::Arm64, delta, escapes::Escapes, numbers::Numbers, repeats::LongRepeats,
};
use filters::{sqlite::Sqlite, table::Columns, transpose, x86::X86, x86_64::X86_64};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const X86_CALLS: Method = Method {
    id: 8,
    name: "x86",
    summary: "the targets of x86 calls as addresses (BCJ)",
    explain: explainer!(filters::x86),
    role: Role::Transform,
    parameters: &[],
    block_size: 1 << 20,
    memory: |_| Memory::tables(0),
    build: |_| Ok(Built::block(X86::default())),
};

const fn stride(max: usize, default: u64) -> Parameter {
    Parameter::integer("stride", 1..=max as u64, default)
}

fn differences(stage: &Stage) -> codec::Result<delta::Delta> {
    let width = stage.get("width")?;
    let stride = Some(stage.get("stride")?).filter(|&stride| stride > 0).unwrap_or(width);
    delta::Delta::new(stride, width, stage.choice("order", ByteOrder::BOTH)?)
}

pub(super) const METHODS: &[Method] = &[
    X86_CALLS,
    Method {
        id: 10,
        name: "x86-64",
        summary: "the same, and RIP-relative operands too",
        explain: explainer!(filters::changes),
        build: |_| Ok(Built::block(X86_64::default())),
        ..X86_CALLS
    },
    Method {
        id: 11,
        name: "arm64",
        summary: "the targets of ARM64's BL and ADRP as addresses, and each opcode first",
        explain: explainer!(filters::changes),
        build: |_| Ok(Built::block(Arm64::default())),
        ..X86_CALLS
    },
    Method {
        id: 9,
        name: "repeats",
        summary: "removes long repeats, at any distance",
        explain: explainer!(filters::repeats),
        // The further it sees, the more it finds.
        block_size: 64 << 20,
        memory: |_| Memory::tables(1 << 10).and_per_byte(1, 1),
        build: |_| Ok(Built::block(LongRepeats::default())),
        ..X86_CALLS
    },
    Method {
        id: 12,
        name: "delta",
        summary: "each number less the one a frame before",
        explain: explainer!(filters::changes),
        parameters: &[
            stride(delta::MAX_STRIDE, 0).zero_is("width").help("the bytes of a frame"),
            Parameter::integer("width", 1..=8, 1).help("the bytes of a number"),
            Parameter::choice("order", &["little", "big"], 0)
                .help("which end of a number comes first"),
        ],
        build: |stage| differences(stage).map(Built::block),
        ..X86_CALLS
    },
    Method {
        id: 13,
        name: "transpose",
        summary: "the first byte of each record, then the second, and so on",
        explain: explainer!(filters::changes),
        parameters: &[stride(transpose::MAX_STRIDE, 4).help("the bytes of a record")],
        build: |stage| transpose::Transpose::new(stage.get("stride")?).map(Built::block),
        ..X86_CALLS
    },
    Method {
        id: 7,
        name: "columns",
        summary: "splits CSV, aligned text, JSON, XML or binary records into typed columns",
        explain: explainer!(filters::columns),
        block_size: 4 << 20,
        memory: |_| Memory::tables(1 << 20).and_per_byte(20, 14),
        build: |_| Ok(Built::block(Columns::default())),
        ..X86_CALLS
    },
    Method {
        id: 15,
        name: "numbers",
        summary: "cuts numbers out of text, and groups them by what precedes them",
        explain: explainer!(filters::numbers),
        memory: |_| Memory::tables(8 << 10).and_per_byte(6, 0),
        build: |_| Ok(Built::block(Numbers::default())),
        ..X86_CALLS
    },
    Method {
        id: 14,
        name: "escapes",
        summary: "JSON's Unicode escapes as UTF-8",
        explain: explainer!(filters::output),
        build: |_| Ok(Built::block(Escapes::default())),
        ..X86_CALLS
    },
    Method {
        id: 6,
        name: "sqlite",
        summary: "the rows of an SQLite database as delimited text",
        explain: explainer!(filters::output),
        block_size: 8 << 20,
        memory: |_| Memory::tables(2 << 20).and_per_byte(8, 0),
        build: |_| Ok(Built::block(Sqlite::default())),
        ..X86_CALLS
    },
];
