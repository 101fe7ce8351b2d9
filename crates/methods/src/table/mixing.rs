//! The methods of `mixing`.

use mixing::cm::{self, Cm};
use mixing::{context::Context, ctw::Ctw};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const DEPTH_HELP: &str = "the most bytes in a context";

const CONTEXT: Method = Method {
    id: 101,
    name: "context",
    summary: "Rissanen's growing tree of contexts, of which one is chosen (1983)",
    explain: explainer!(mixing::context),
    role: Role::Compressor,
    parameters: &[Parameter::integer("depth", 0..=16, 6).help(DEPTH_HELP)],
    block_size: 4 << 20,
    // A byte adds at most eight nodes, until the trees are full. Their tables double as they grow.
    memory: |_| Memory::tables(64 << 10).and_per_byte(1, 0).and_growing_tables(256, 512 << 10),
    build: |stage| Context::new(stage.get("depth")?).map(Built::block),
};

pub(super) const METHODS: &[Method] = &[
    Method {
        id: 100,
        name: "cm",
        summary: "context mixing: the smallest, and slow",
        explain: explainer!(mixing::cm),
        parameters: &[Parameter::size("memory", 1 << 20..=2 << 30, 256 << 20)
            .help("the most that the model's tables take")],
        block_size: 16 << 20,
        // The tables grow with the input, by 52 bytes for each at most.
        memory: |stage| {
            let full_at = stage.get::<u64>("memory").unwrap_or(0) / 48;
            Memory::tables(3 << 20).and_per_byte(1, 0).and_growing_tables(56, full_at)
        },
        build: |stage| memory(stage).map(Cm::new).map(Built::block),
        ..CONTEXT
    },
    CONTEXT,
    Method {
        id: 102,
        name: "ctw",
        summary: "context-tree weighting (Willems, Shtarkov, Tjalkens, 1995)",
        explain: explainer!(mixing::ctw),
        parameters: &[Parameter::integer("depth", 0..=16, 4).help(DEPTH_HELP)],
        // A byte adds eight nodes at each depth.
        memory: |stage| {
            let depth = stage.get::<u64>("depth").unwrap_or(0).max(1);
            Memory::tables(64 << 10)
                .and_per_byte(1, 0)
                .and_growing_tables(320 * depth, (420 << 10) / depth)
        },
        build: |stage| Ctw::new(stage.get("depth")?).map(Built::block),
        ..CONTEXT
    },
];

pub(crate) fn memory(stage: &Stage) -> codec::Result<cm::Memory> {
    cm::Memory::new(stage.get("memory")?)
}
