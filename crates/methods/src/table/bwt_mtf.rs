//! The methods of `bwt-mtf`.

use bwt_mtf::{
    bstw, bwt::Bwt, bwt::Filter, interval::Interval, mtf::Mtf, rle::Rle, rle_bits, words,
};
use intcodes::{AnyCode, Elias, Fibonacci1, Omega, Zeros};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const RLE: Method = Method {
    id: 66,
    name: "rle",
    summary: "run lengths of bytes, made to follow mtf",
    explain: explainer!(bwt_mtf::rle),
    role: Role::Compressor,
    parameters: &[],
    block_size: 512 << 10,
    memory: |_| Memory::tables(1 << 10),
    build: |_| Ok(Built::block(Rle::default())),
};

const CODE: &[Parameter] =
    &[Parameter::choice("code", &["delta", "gamma", "epsilon", "omega", "fibonacci"], 0)
        .help("the integer code")];

fn positions(stage: &Stage) -> codec::Result<bstw::Options> {
    bstw::Options::default().with_code(code(stage)?)
}

pub(crate) fn code(stage: &Stage) -> codec::Result<AnyCode<Zeros>> {
    let codes = [
        AnyCode::Delta(Elias::default()),
        AnyCode::Gamma(Elias::default()),
        AnyCode::Epsilon(Elias::default()),
        AnyCode::Omega(Omega),
        AnyCode::Fibonacci1(Fibonacci1),
    ];
    stage.choice("code", codes)
}

pub(super) const METHODS: &[Method] = &[
    Method {
        id: 64,
        name: "bwt",
        summary: "the Burrows-Wheeler transform",
        explain: explainer!(bwt_mtf::bwt),
        role: Role::Transform,
        // The largest size at which the inverse takes one cache miss a byte, in whole MiB.
        block_size: crate::levels::SORTED_BLOCK,
        memory: |_| Memory::tables(64 << 10).and_per_byte(6, 4),
        parameters: &[Parameter::choice("filter", &["auto", "none"], 0)
            .help("remove long repeats and rewrite x86 calls, where that pays")],
        build: |stage| {
            Ok(Built::block(Bwt::new(stage.choice("filter", [Filter::Auto, Filter::None])?)))
        },
    },
    Method {
        id: 65,
        name: "mtf",
        summary: "move-to-front ranks",
        explain: explainer!(bwt_mtf::mtf),
        role: Role::Transform,
        build: |_| Ok(Built::block(Mtf::default())),
        ..RLE
    },
    RLE,
    Method {
        id: 67,
        name: "rle-bits",
        summary: "run lengths of bits, in fixed fields",
        explain: explainer!(bwt_mtf::rle_bits),
        parameters: &[Parameter::integer("bits", 1..=16, 4).help("the width of a field")],
        build: |stage| {
            let options = rle_bits::Options::default().with_bits(stage.get("bits")?)?;
            Ok(Built::block(rle_bits::RleBits::new(options)))
        },
        ..RLE
    },
    Method {
        id: 68,
        name: "bstw",
        summary: "move-to-front positions in an integer code (Bentley, Sleator, Tarjan, Wei)",
        explain: explainer!(bwt_mtf::bstw),
        parameters: CODE,
        build: |stage| Ok(Built::block(bstw::Bstw::new(positions(stage)?))),
        ..RLE
    },
    Method {
        id: 69,
        name: "interval",
        summary: "Elias's distances to each byte's last occurrence",
        explain: explainer!(bwt_mtf::interval),
        parameters: CODE,
        build: |stage| Ok(Built::block(Interval::new(positions(stage)?))),
        ..RLE
    },
    Method {
        id: 70,
        name: "words",
        summary: "move-to-front over words, with arithmetic coding",
        explain: explainer!(bwt_mtf::words),
        parameters: &[
            Parameter::integer("cache", 1..=1 << 20, 1 << 16).help("the words remembered")
        ],
        block_size: 8 << 20,
        memory: |stage| Memory::tables((1 << 20) + 400 * stage.get::<u64>("cache").unwrap_or(0)),
        build: |stage| {
            let options = words::Options::default().with_cache(stage.get("cache")?)?;
            Ok(Built::block(words::Words::new(options)))
        },
        ..RLE
    },
];
