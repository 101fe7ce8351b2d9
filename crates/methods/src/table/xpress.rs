//! The methods of `xpress`.

use xpress::lznt1::{Lznt1, Reading};
use xpress::{Effort, huffman::XpressHuffman, plain::Xpress};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const EFFORT: Parameter = Parameter::choice("effort", &["normal", "fast", "best"], 0)
    .help("how hard the encoder looks for matches");

const LZNT1: Method = Method {
    id: 40,
    name: "lznt1",
    summary: "the chunks of NTFS compression",
    explain: explainer!(xpress::lznt1),
    role: Role::Compressor,
    parameters: &[
        EFFORT,
        Parameter::choice("reading", &["windows", "joined"], 0)
            .help("windows fills a short chunk with zeros and stops at an end mark; joined reads streams in a row"),
    ],
    block_size: 1 << 20,
    // The match finder and one block's parse. The best effort also lists every match of a block.
    memory: |stage| Memory {
        encoding_fixed: if effort(stage) == Ok(Effort::Best) { 36 << 20 } else { 1 << 20 },
        ..Memory::tables(128 << 10)
    },
    build: |stage| {
        let reading = stage.choice("reading", [Reading::Windows, Reading::Joined])?;
        Ok(Built::block(Lznt1::new(effort(stage)?).with_reading(reading)))
    },
};

pub(super) const METHODS: &[Method] = &[
    LZNT1,
    Method {
        id: 41,
        name: "xpress",
        summary: "Microsoft's plain Xpress, as in SMB and hibernation files",
        explain: explainer!(xpress::plain),
        parameters: &[EFFORT],
        build: |stage| effort(stage).map(Xpress::new).map(Built::block),
        ..LZNT1
    },
    Method {
        id: 42,
        name: "xpress-huffman",
        summary: "Xpress with Huffman codes, as in prefetch files and WIM images",
        explain: explainer!(xpress::huffman),
        parameters: &[EFFORT],
        build: |stage| effort(stage).map(XpressHuffman::new).map(Built::block),
        ..LZNT1
    },
];

pub(crate) fn effort(stage: &Stage) -> codec::Result<Effort> {
    stage.choice("effort", [Effort::Normal, Effort::Fast, Effort::Best])
}
