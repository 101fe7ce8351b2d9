//! The methods of `ppm`.

use alloc::boxed::Box;

use ppm::{Coder, Escape, Ppm, ppmc, star};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const MEMORY: Parameter = Parameter::size("memory", 64 << 10..=2 << 30, 256 << 20)
    .help("the model's size, at which it restarts");
const ESCAPE: Parameter =
    Parameter::choice("escape", &["c", "a", "d"], 0).help("the escape method");

const PPMC: Method = Method {
    id: 96,
    name: "ppmc",
    summary: "the textbook's prediction by partial matching",
    explain: explainer!(ppm::ppmc),
    role: Role::Compressor,
    parameters: &[
        Parameter::integer("order", 0..=64, 5).help("the longest context"),
        ESCAPE,
        Parameter::flag("exclusion", true).help("leave out symbols that longer contexts have seen"),
        Parameter::flag("update-exclusion", true)
            .help("count a symbol in no context shorter than the one that coded it"),
        MEMORY,
        Parameter::integer("k", 1..=1024, 0)
            .zero_is("off")
            .help("weigh counts by recency: the uses of a context over which a weight halves"),
    ],
    block_size: 16 << 20,
    memory: |stage| Memory::tables(stage.get::<u64>("memory").unwrap_or(0) + (64 << 10)),
    build: |stage| Ok(Built::one_pass(Coder::new(ppmc::Model::new(ppmc_options(stage)?)))),
};

pub(super) const METHODS: &[Method] = &[
    PPMC,
    Method {
        id: 97,
        name: "ppm-star",
        summary: "PPM with contexts of any length (Cleary, Teahan)",
        explain: explainer!(ppm::star),
        parameters: &[ESCAPE, MEMORY],
        block_size: 4 << 20,
        build: |stage| Ok(Built::one_pass(Coder::new(star::Model::new(star_options(stage)?)))),
        ..PPMC
    },
    Method {
        id: 98,
        name: "ppm",
        summary: "PPM with inherited counts and learnt escapes",
        explain: explainer!(ppm::tuned),
        parameters: &[Parameter::integer("order", 1..=64, 5).help("the longest context"), MEMORY],
        build: |stage| {
            Ok(Built::one_pass(Ppm::new(ppm::Model::new(tuned_options(stage)?))).with_primer(
                |stage, dictionary| {
                    Ok(Box::new(Ppm::with_dictionary(tuned_options(stage)?, dictionary)?))
                },
            ))
        },
        ..PPMC
    },
];

fn memory(stage: &Stage) -> codec::Result<ppm::Memory> {
    ppm::Memory::new(stage.get("memory")?)
}

fn escape(stage: &Stage) -> codec::Result<Escape> {
    stage.choice("escape", [Escape::C, Escape::A, Escape::D])
}

pub(crate) fn ppmc_options(stage: &Stage) -> codec::Result<ppmc::Options> {
    let mut options = ppmc::Options::default().with_order(stage.get("order")?)?;
    options.escape = escape(stage)?;
    options.memory = memory(stage)?;
    if let uses @ 1.. = stage.get("k")? {
        options = options.with_half_life(uses)?;
    }
    options.exclusion = stage.choice("exclusion", [false, true])?;
    options.update_exclusion = stage.choice("update-exclusion", [false, true])?;
    Ok(options)
}

pub(crate) fn star_options(stage: &Stage) -> codec::Result<star::Options> {
    let mut options = star::Options::default();
    options.escape = escape(stage)?;
    options.memory = memory(stage)?;
    Ok(options)
}

pub(crate) fn tuned_options(stage: &Stage) -> codec::Result<ppm::Options> {
    let mut options = ppm::Options::default().with_order(stage.get("order")?)?;
    options.memory = memory(stage)?;
    Ok(options)
}
