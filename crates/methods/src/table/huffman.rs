//! The methods of `huffman`.

use huffman::{
    Huffman, fgk::Fgk, shannon::Shannon, shannon_fano::ShannonFano, tunstall::Tunstall,
    vitter::Vitter,
};

use super::{Built, Memory, Method, Role};

const HUFFMAN: Method = Method {
    id: 32,
    name: "huffman",
    summary: "tuned Huffman coding, with a new code every 32 KiB",
    explain: explainer!(huffman::huffman),
    role: Role::Compressor,
    parameters: &[],
    block_size: 512 << 10,
    memory: |_| Memory::tables(256 << 10),
    build: |_| Ok(Built::block(Huffman::default())),
};

pub(super) const METHODS: &[Method] = &[
    HUFFMAN,
    Method {
        id: 33,
        name: "shannon",
        summary: "Shannon's code (1948)",
        explain: explainer!(huffman::shannon),
        build: |_| Ok(Built::block(Shannon::default())),
        ..HUFFMAN
    },
    Method {
        id: 34,
        name: "shannon-fano",
        summary: "Fano's code, by even splits (1949)",
        explain: explainer!(huffman::shannon_fano),
        build: |_| Ok(Built::block(ShannonFano::default())),
        ..HUFFMAN
    },
    Method {
        id: 35,
        name: "fgk",
        summary: "dynamic Huffman coding by Faller, Gallager and Knuth",
        explain: explainer!(huffman::fgk),
        build: |_| Ok(Built::one_pass(Fgk::default())),
        ..HUFFMAN
    },
    Method {
        id: 36,
        name: "vitter",
        summary: "dynamic Huffman coding by Vitter (1987)",
        explain: explainer!(huffman::vitter),
        build: |_| Ok(Built::one_pass(Vitter::default())),
        ..HUFFMAN
    },
    Method {
        id: 37,
        name: "tunstall",
        summary: "Tunstall's 12-bit codes for words of varying length",
        explain: explainer!(huffman::tunstall),
        block_size: 4 << 20,
        build: |_| Ok(Built::block(Tunstall::default())),
        ..HUFFMAN
    },
];
