//! The methods of `grammar`.

use grammar::{repair::RePair, sequitur::Sequitur};

use super::{Built, Memory, Method, Role};

const SEQUITUR: Method = Method {
    id: 104,
    name: "sequitur",
    summary: "a grammar grown online, with no digram twice (Nevill-Manning, Witten)",
    explain: explainer!(grammar::sequitur),
    role: Role::Compressor,
    parameters: &[],
    block_size: 16 << 20,
    memory: |_| Memory::tables(1 << 20).and_per_byte(38, 38),
    build: |_| Ok(Built::block(Sequitur::default())),
};

pub(super) const METHODS: &[Method] = &[
    SEQUITUR,
    Method {
        id: 105,
        name: "repair",
        summary: "a grammar from replacing the most frequent pair (Larsson, Moffat)",
        explain: explainer!(grammar::repair),
        memory: |_| Memory::tables(2 << 20).and_per_byte(22, 32),
        build: |_| Ok(Built::block(RePair::default())),
        ..SEQUITUR
    },
];
