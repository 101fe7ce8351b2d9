//! The methods of `lzrw1`.

use lzrw1::{Effort, Lzrw1, Options, Variant};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const ORIGINAL: Method = Method {
    id: 1,
    name: "lzrw1",
    summary: "Williams's very fast LZ77 with one hash probe (1991)",
    explain: explainer!(lzrw1::original),
    role: Role::Compressor,
    parameters: &[
        Parameter::size("split", 1 << 10..=56 << 10, 0)
            .zero_is("none")
            .help("cut into streams of this size, which encode four at a time"),
        Parameter::choice("effort", &["exact", "fast"], 0)
            .help("fast gives up the paper's parse, unless the input is split"),
    ],
    block_size: 512 << 10,
    memory: |_| Memory::tables(32 << 10),
    build: |stage| build(stage, Variant::Original),
};

pub(super) const METHODS: &[Method] = &[
    ORIGINAL,
    Method {
        id: 2,
        name: "lzrw1a",
        summary: "LZRW1-A, with copies of up to 18 bytes",
        explain: explainer!(lzrw1::variant_a),
        build: |stage| build(stage, Variant::A),
        ..ORIGINAL
    },
];

fn build(stage: &Stage, variant: Variant) -> codec::Result<Built> {
    let options = match stage.get("split")? {
        0 => Options::new(variant),
        size => Options::new(variant).with_block_size(size)?,
    };
    let effort = stage.choice("effort", [Effort::Exact, Effort::Fast])?;
    Ok(Built::block(Lzrw1::new(options.with_effort(effort))))
}
