//! The method of `lz-huffman`.

use alloc::boxed::Box;

use lz_huffman::{Dictionary, Effort, LzHuffman};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[Method {
    id: 44,
    name: "lz-huffman",
    summary: "LZ77 with a large window and Huffman-coded fields, for speed",
    explain: explainer!(lz_huffman::sequences),
    role: Role::Compressor,
    parameters: &[Parameter::choice("effort", &["fast", "fastest", "normal", "high", "best"], 0)
        .help("how hard the encoder looks for matches")],
    block_size: 8 << 20,
    // A segment's arrays, and in encoding its parse and the match finder's tables.
    memory: |stage| {
        let memory = Memory::tables(64 << 10);
        match effort(stage) {
            Ok(Effort::Fastest) => Memory::tables(256 << 10).and_growing_tables(10, 256 << 10),
            Ok(Effort::Fast) => memory.and_growing_tables(20, 256 << 10),
            Ok(Effort::Normal) => memory.and_growing_tables(32, 512 << 10),
            _ => Memory {
                encoding_fixed: 1 << 20,
                ..memory.and_growing_tables(160, 256 << 10).and_per_byte(24, 0)
            },
        }
    },
    build: |stage| {
        Ok(Built::block(LzHuffman::new(effort(stage)?)).with_primer(|_, dictionary| {
            Ok(Box::new(LzHuffman::default().with_dictionary(Dictionary::new(dictionary)?)))
        }))
    },
}];

pub(crate) fn effort(stage: &Stage) -> codec::Result<Effort> {
    stage.choice(
        "effort",
        [Effort::Fast, Effort::Fastest, Effort::Normal, Effort::High, Effort::Best],
    )
}
