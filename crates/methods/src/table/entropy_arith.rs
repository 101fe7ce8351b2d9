//! The methods of `entropy-arith`.

use entropy_arith::{arith, bilevel, range::Range, rans::Rans, wnc::Wnc};

use super::{Built, Memory, Method, Role};
use crate::Parameter;

const WNC: Method = Method {
    id: 16,
    name: "wnc",
    summary: "the adaptive arithmetic coder of Witten, Neal and Cleary (1987)",
    explain: explainer!(entropy_arith::wnc),
    role: Role::Compressor,
    parameters: &[],
    block_size: 1 << 20,
    memory: |_| Memory::tables(32 << 10),
    build: |_| Ok(Built::one_pass(Wnc::default())),
};

pub(super) const METHODS: &[Method] = &[
    WNC,
    Method {
        id: 17,
        name: "arith",
        summary: "fast adaptive range coding",
        explain: explainer!(entropy_arith::arith),
        parameters: &[Parameter::integer("order", 0..=2, 0).help("bytes of context")],
        block_size: 4 << 20,
        memory: |stage| {
            Memory::tables(if stage.get("order") == Ok(2) { 40 << 20 } else { 512 << 10 })
        },
        build: |stage| {
            let options = arith::Options::default().with_order(stage.get("order")?)?;
            Ok(Built::one_pass(arith::Arith::new(options)))
        },
        ..WNC
    },
    Method {
        id: 18,
        name: "range",
        summary: "static rANS with interleaved states",
        explain: explainer!(entropy_arith::range),
        memory: |_| Memory::tables(576 << 10),
        build: |_| Ok(Built::block(Range::default())),
        ..WNC
    },
    Method {
        id: 19,
        name: "bilevel",
        summary: "black-and-white images under a ten-pixel template",
        explain: explainer!(entropy_arith::bilevel),
        parameters: &[Parameter::integer("width", 1..=1 << 24, 1728)
            .help("pixels in a row, which starts on a byte")],
        block_size: 4 << 20,
        build: |stage| {
            let options = bilevel::Options::default().with_width(stage.get("width")?)?;
            Ok(Built::block(bilevel::Bilevel::new(options)))
        },
        ..WNC
    },
    Method {
        id: 20,
        name: "rans",
        summary: "static rANS with 32 states in vector registers",
        explain: explainer!(entropy_arith::rans),
        memory: |_| Memory::tables(256 << 10),
        build: |_| Ok(Built::block(Rans::default())),
        ..WNC
    },
];
