//! The methods of `deflate`.

use alloc::boxed::Box;

use deflate::{Deflate, Dialect, Level, gzip::Gzip, zlib::Zlib};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const LEVEL: Parameter =
    Parameter::integer("level", 0..=12, 6).help("0 stores; from 10, the cheapest parse is sought");

const DEFLATE: Method = Method {
    id: 60,
    name: "deflate",
    summary: "LZSS under Huffman codes, as in ZIP (RFC 1951)",
    explain: explainer!(deflate::blocks),
    role: Role::Compressor,
    parameters: &[
        LEVEL,
        Parameter::choice("dialect", &["standard", "deflate64"], 0)
            .help("deflate64 is in large ZIP files from Windows"),
    ],
    block_size: 2 << 20,
    // A thread's share of the chunks in hand, and from level 10 every position's matches. A decoder holds a header.
    memory: |stage| {
        let encoding_fixed =
            if stage.get("level").is_ok_and(|level: u8| level < 10) { 14 << 20 } else { 32 << 20 };
        Memory { encoding_fixed, ..Memory::tables(512 << 10) }
    },
    build: |stage| {
        Ok(Built::one_pass(raw(stage)?)
            .with_primer(|stage, dictionary| Ok(Box::new(raw(stage)?.with_dictionary(dictionary)))))
    },
};

pub(super) const METHODS: &[Method] = &[
    DEFLATE,
    Method {
        id: 61,
        name: "zlib",
        summary: "DEFLATE with an Adler-32, as in PNG and PDF (RFC 1950)",
        parameters: &[LEVEL],
        build: |stage| level(stage).map(Zlib::new).map(Built::one_pass),
        ..DEFLATE
    },
    Method {
        id: 62,
        name: "gzip",
        summary: "the .gz files of gzip (RFC 1952)",
        parameters: &[LEVEL],
        build: |stage| level(stage).map(Gzip::new).map(Built::one_pass),
        ..DEFLATE
    },
];

fn raw(stage: &Stage) -> codec::Result<Deflate> {
    let dialect = stage.choice("dialect", [Dialect::Standard, Dialect::Deflate64])?;
    Ok(Deflate::new(level(stage)?).with_dialect(dialect))
}

pub(crate) fn level(stage: &Stage) -> codec::Result<Level> {
    Level::new(stage.get("level")?)
}
