//! The methods of `weighted`.

use core::num::{NonZeroU32, NonZeroU64};

use weighted::mix::{Effort, Mix};
use weighted::{BackEnd, Direction, Family, HalfLife, Options, Rule, Strategy, Weighted};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[
    Method {
        id: 80,
        name: "weighted",
        summary: "weighted adaptive coding, in which recent bytes count for more",
        explain: explainer!(weighted::weighted),
        role: Role::Compressor,
        parameters: &[
            Parameter::choice("g", &["bw", "b2", "adp"], 0).help("the weight function"),
            Parameter::integer("k", 1..=u32::MAX as u64, 0)
                .zero_is("auto")
                .help("the positions over which a weight doubles"),
            Parameter::choice("select", &["all", "complete", "subset"], 0)
                .help("refresh everywhere; or at selected positions, counting all or only those"),
            Parameter::integer("skip", 1..=1 << 32, 0)
                .zero_is("none")
                .help("select at this constant gap; 16 if no rule is given"),
            Parameter::decimal("alpha", 1..=8_000_000, 0)
                .zero_is("none")
                .help("select at gaps that grow as this power"),
            Parameter::decimal("threshold", 1..=1_000_000_000, 0)
                .zero_is("none")
                .help("select when the weights' shares add up to this"),
            Parameter::choice("direction", &["backward", "forward", "bidirectional"], 0)
                .help("where a symbol's weight comes from"),
            Parameter::choice("coder", &["arith", "huffman"], 0).help("the back end"),
        ],
        block_size: 4 << 20,
        memory: |_| Memory::tables(1 << 20).and_per_byte(1, 1),
        build: |stage| Ok(Built::block(Weighted::new(options(stage)?))),
    },
    Method {
        id: 81,
        name: "weighted-mix",
        summary: "a learnt blend of weighted models, made to follow bwt",
        explain: explainer!(weighted::mix),
        role: Role::Compressor,
        parameters: &[Parameter::choice("effort", &["normal", "fast", "best"], 0)
            .help("how much work goes into each prediction")],
        block_size: 4 << 20,
        memory: |_| Memory::tables(1 << 20).and_per_byte(1, 1),
        build: |stage| mix(stage).map(Built::block),
    },
];

pub(crate) fn options(stage: &Stage) -> codec::Result<Options> {
    let mut options = Options::default();
    options.family = stage.choice("g", [Family::Smooth, Family::Stepped, Family::Adaptive])?;
    options.half_life = NonZeroU32::new(stage.get("k")?).map_or(HalfLife::Auto, HalfLife::Fixed);
    options.strategy =
        stage.choice("select", [Strategy::All, Strategy::Complete, Strategy::Subset])?;
    options.direction = stage
        .choice("direction", [Direction::Backward, Direction::Forward, Direction::Bidirectional])?;
    options.back_end = stage.choice("coder", [BackEnd::Arithmetic, BackEnd::Huffman])?;
    options.selection =
        match (NonZeroU64::new(stage.get("skip")?), stage.get("alpha")?, stage.get("threshold")?) {
            (None, 0, 0) => options.selection,
            _ if options.strategy == Strategy::All => {
                return Err(codec::Error::invalid_option(
                    "select",
                    "complete or subset, to use a selection rule",
                ));
            }
            (Some(skip), 0, 0) => Rule::Constant(skip),
            (None, alpha, 0) => Rule::Power { alpha },
            (None, 0, threshold) => Rule::Tuned { threshold },
            _ => {
                return Err(codec::Error::invalid_option(
                    "selection",
                    "one of skip, alpha and threshold",
                ));
            }
        };
    Ok(options)
}

pub(crate) fn mix(stage: &Stage) -> codec::Result<Mix> {
    stage.choice("effort", [Effort::Normal, Effort::Fast, Effort::Best]).map(Mix::new)
}
