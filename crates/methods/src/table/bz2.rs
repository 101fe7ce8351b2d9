//! The method of `bz2`.

use bz2::{Bzip2, Level};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[Method {
    id: 72,
    name: "bzip2",
    summary: "the .bz2 files of bzip2 (1996)",
    explain: explainer!(bz2::stages),
    role: Role::Compressor,
    parameters: &[Parameter::integer("level", 1..=9, 9).help("the block size, in 100 kB")],
    // A little under five of its own largest blocks, so that none is left nearly empty.
    block_size: 4_400_000,
    // A stream to be decoded may be of any level.
    memory: |_| Memory::tables(16 << 20),
    build: |stage| level(stage).map(Bzip2::new).map(Built::one_pass),
}];

pub(crate) fn level(stage: &Stage) -> codec::Result<Level> {
    Level::new(stage.get("level")?)
}
