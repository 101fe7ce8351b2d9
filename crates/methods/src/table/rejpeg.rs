//! The method of `rejpeg`.

use rejpeg::{Effort, Rejpeg};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[Method {
    id: 85,
    name: "rejpeg",
    summary: "JPEG files under arithmetic coding, restored byte for byte",
    explain: explainer!(rejpeg::block),
    role: Role::Compressor,
    parameters: &[Parameter::choice("effort", &["normal", "best"], 0)
        .help("how hard the model works, in both directions")],
    // A file that is cut in two keeps its gain only in the first block.
    block_size: 64 << 20,
    // The tables that grow are the coefficients of a progressive file.
    memory: |_| Memory::tables(24 << 20).and_per_byte(6, 4).and_growing_tables(256, 1 << 20),
    build: |stage| rejpeg(stage).map(Built::block),
}];

pub(crate) fn rejpeg(stage: &Stage) -> codec::Result<Rejpeg> {
    stage.choice("effort", [Effort::Normal, Effort::Best]).map(Rejpeg::new)
}
