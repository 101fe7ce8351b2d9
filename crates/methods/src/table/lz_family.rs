//! The methods of `lz-family`.

use lz_family::doublespace::{DoubleSpace, Version};
use lz_family::lz78::Indices;
use lz_family::lzw::pdf::{Pdf, Widening};
use lz_family::lzw::{gif::Gif, tiff::Tiff, unix};
use lz_family::{Finder, Parser, Search, WhenFull, a1::A1, heatshrink, lz77, lz78, lzs, lzss, lzw};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

const PARSERS: &[&str] = &["greedy", "lazy", "optimal", "fast"];
const PARSER_HELP: &str = "how matches are chosen; fast ignores finder and depth";
const PARSER: Parameter = Parameter::choice("parser", PARSERS, 0).help(PARSER_HELP);
const FINDER: Parameter =
    Parameter::choice("finder", &["chain", "tree"], 0).help("how matches are found");
const DEPTH: Parameter =
    Parameter::integer("depth", 1..=65_535, 256).help("the most candidates tried at a position");
const FULL: Parameter =
    Parameter::choice("full", &["reset", "freeze"], 0).help("what becomes of a full table");
const BITS: Parameter = Parameter::integer("bits", 9..=16, 16).help("the width that codes grow to");

const LZSS: Method = Method {
    id: 49,
    name: "lzss",
    summary: "a flag, then a literal or a copy; Okumura's layout (1989)",
    explain: explainer!(lz_family::lzss),
    role: Role::Compressor,
    parameters: &[
        Parameter::integer("window", 8..=16, 12).help("the bits of a place in the ring"),
        Parameter::integer("length", 1..=8, 4).help("the bits of a length"),
        Parameter::integer("fill", 0..=255, 32).help("the byte that the ring starts full of"),
        Parameter::optional("start", 0..=65_535)
            .help("the first byte's place; by default, the longest copy before the ring's end"),
        PARSER,
        FINDER,
        DEPTH,
    ],
    block_size: 1 << 20,
    memory: |_| Memory::tables(3 << 20),
    build: |stage| lzss(stage).map(Built::one_pass),
};

const LZW: Method = Method {
    id: 54,
    name: "lzw",
    summary: "Welch's growing table of phrases (1984)",
    explain: explainer!(lz_family::lzw),
    parameters: &[BITS, FULL],
    block_size: 4 << 20,
    memory: |_| Memory::tables(12 << 20),
    build: |stage| lzw_options(stage).map(lzw::Lzw::new).map(Built::one_pass),
    ..LZSS
};

pub(super) const METHODS: &[Method] = &[
    Method {
        id: 48,
        name: "lz77",
        summary: "Ziv and Lempel's triples of distance, length and next byte (1977)",
        explain: explainer!(lz_family::lz77),
        parameters: &[
            Parameter::integer("window", 1..=16, 12)
                .zero_is("unbounded")
                .help("the bits of a distance; unbounded uses Elias codes"),
            Parameter::integer("length", 1..=16, 4).help("the bits of a length"),
            FINDER,
        ],
        memory: |stage| {
            let encoding = if stage.get("window") == Ok(0) { 100 } else { 7 };
            Memory::tables(1 << 20).and_per_byte(encoding, 0)
        },
        build: |stage| lz77(stage).map(Built::block),
        ..LZSS
    },
    LZSS,
    Method {
        id: 50,
        name: "a1",
        summary: "Fiala and Greene's literal runs and copies (1989)",
        explain: explainer!(lz_family::a1),
        parameters: &[PARSER, FINDER, DEPTH],
        build: |stage| search(stage).map(A1::new).map(Built::one_pass),
        ..LZSS
    },
    Method {
        id: 51,
        name: "lzs",
        summary: "Stac LZS, as in RFC 1974 and RFC 2395",
        explain: explainer!(lz_family::lzs),
        parameters: &[
            Parameter::size("packet", 1..=64 << 10, 0)
                .zero_is("none")
                .help("a row of packets of this size, not just one"),
            Parameter::flag("history", false).help("a row of packets that copy from those before"),
            Parameter::choice("parser", PARSERS, 3).help(PARSER_HELP),
            FINDER,
            DEPTH,
        ],
        build: |stage| lzs(stage).map(Built::one_pass),
        ..LZSS
    },
    Method {
        id: 52,
        name: "doublespace",
        summary: "the DS format of DoubleSpace, DriveSpace and binary MOF",
        explain: explainer!(lz_family::doublespace),
        parameters: &[
            Parameter::integer("version", 0..=2, 2)
                .help("the header's last byte: 0 Windows 95, 1 MOF, 2 MS-DOS"),
            PARSER,
            FINDER,
            DEPTH,
        ],
        build: |stage| doublespace(stage).map(Built::one_pass),
        ..LZSS
    },
    Method {
        id: 53,
        name: "lz78",
        summary: "Ziv and Lempel's pairs of phrase and next byte (1978)",
        explain: explainer!(lz_family::lz78),
        parameters: &[
            Parameter::integer("bits", 1..=16, 16).help("the bits of an index"),
            Parameter::choice("index", &["growing", "fixed", "elias"], 0)
                .help("how indices are written"),
            FULL,
        ],
        build: |stage| lz78_options(stage).map(lz78::Lz78::new).map(Built::block),
        ..LZW
    },
    LZW,
    Method {
        id: 55,
        name: "compress",
        summary: "the .Z files of Unix compress",
        explain: explainer!(lz_family::compress),
        parameters: &[
            BITS,
            Parameter::choice("nine", &["wide", "narrow"], 0)
                .help("the dialect of 9-bit files; gzip reads wide"),
        ],
        block_size: 2 << 20,
        build: |stage| compress(stage).map(Built::one_pass),
        ..LZW
    },
    Method {
        id: 56,
        name: "lzw-gif",
        summary: "the LZW of GIF, without its sub-blocks",
        explain: explainer!(lz_family::gif),
        parameters: &[Parameter::integer("bits", 1..=11, 8).help("the minimum code size")],
        block_size: 1 << 20,
        build: |stage| Gif::new(stage.get("bits")?).map(Built::one_pass),
        ..LZW
    },
    Method {
        id: 57,
        name: "lzw-tiff",
        summary: "the LZW of TIFF; the old style is read too",
        explain: explainer!(lz_family::tiff),
        parameters: &[],
        block_size: 1 << 20,
        build: |_| Ok(Built::one_pass(Tiff::default())),
        ..LZW
    },
    Method {
        id: 58,
        name: "lzw-pdf",
        summary: "PDF's LZWDecode filter",
        explain: explainer!(lz_family::pdf),
        parameters: &[Parameter::integer("early", 0..=1, 1).help("the value of /EarlyChange")],
        block_size: 1 << 20,
        build: |stage| pdf(stage).map(Built::one_pass),
        ..LZW
    },
    Method {
        id: 59,
        name: "heatshrink",
        summary: "the LZSS of heatshrink, for microcontrollers",
        explain: explainer!(lz_family::heatshrink),
        parameters: &[
            Parameter::integer("window", 4..=15, 8)
                .help("the bits of a distance; a stream does not record them, and the heatshrink command and heatshrink2 default to 11"),
            Parameter::integer("length", 3..=14, 4)
                .help("the bits of a length, fewer than a distance's"),
            Parameter::choice("parser", PARSERS, 2).help(PARSER_HELP),
            FINDER,
            DEPTH,
        ],
        memory: |_| Memory::tables(5 << 20),
        build: |stage| heatshrink(stage).map(Built::one_pass),
        ..LZSS
    },
];

fn finder(stage: &Stage) -> codec::Result<Finder> {
    stage.choice("finder", [Finder::HashChain, Finder::BinaryTree])
}

pub(crate) fn search(stage: &Stage) -> codec::Result<Search> {
    let mut search = Search::with_parser(
        stage.choice("parser", [Parser::Greedy, Parser::Lazy, Parser::Optimal, Parser::Fast])?,
    );
    search.finder = finder(stage)?;
    search.depth = stage.get("depth")?;
    Ok(search)
}

fn when_full(stage: &Stage) -> codec::Result<WhenFull> {
    stage.choice("full", [WhenFull::Reset, WhenFull::Freeze])
}

pub(crate) fn lz77(stage: &Stage) -> codec::Result<lz77::Lz77> {
    Ok(lz77::Lz77::new(match stage.get("window")? {
        0 => lz77::Options::UNBOUNDED,
        bits => lz77::Options::new(bits, stage.get("length")?)?.with_finder(finder(stage)?),
    }))
}

pub(crate) fn lzss(stage: &Stage) -> codec::Result<lzss::Lzss> {
    let options = lzss::Options::new(stage.get("window")?, stage.get("length")?)?;
    let options = options.with_fill(stage.get("fill")?).with_search(search(stage)?);
    stage
        .optional("start")?
        .map_or(Ok(options), |start| options.with_start(start))
        .map(lzss::Lzss::new)
}

pub(crate) fn heatshrink(stage: &Stage) -> codec::Result<heatshrink::Heatshrink> {
    let options = heatshrink::Options::new(stage.get("window")?, stage.get("length")?)?;
    Ok(heatshrink::Heatshrink::new(options.with_search(search(stage)?)))
}

pub(crate) fn lzs(stage: &Stage) -> codec::Result<lzs::Lzs> {
    let options = lzs::Options::default().with_search(search(stage)?);
    let history = stage.choice("history", [lzs::History::Reset, lzs::History::Kept])?;
    Ok(lzs::Lzs::new(match (stage.get("packet")?, history) {
        (0, lzs::History::Reset) => options,
        (0, _) => options.with_packets(lzs::Options::MAX_PACKET_LEN, history)?,
        (len, _) => options.with_packets(len, history)?,
    }))
}

pub(crate) fn doublespace(stage: &Stage) -> codec::Result<DoubleSpace> {
    let version = stage.choice("version", [Version::Windows95, Version::Mof, Version::Dos])?;
    Ok(DoubleSpace::new(version, search(stage)?))
}

pub(crate) fn lz78_options(stage: &Stage) -> codec::Result<lz78::Options> {
    let indices = stage.choice("index", [Indices::Growing, Indices::Fixed, Indices::Elias])?;
    lz78::Options::default()
        .with_indices(indices)
        .when_full(when_full(stage)?)
        .with_bits(stage.get("bits")?)
}

pub(crate) fn lzw_options(stage: &Stage) -> codec::Result<lzw::Options> {
    lzw::Options::default().when_full(when_full(stage)?).with_bits(stage.get("bits")?)
}

pub(crate) fn compress(stage: &Stage) -> codec::Result<unix::Compress> {
    let nine_bits = stage.choice("nine", [unix::NineBits::Wide, unix::NineBits::Narrow])?;
    unix::Options::default()
        .with_nine_bits(nine_bits)
        .with_bits(stage.get("bits")?)
        .map(unix::Compress::new)
}

pub(crate) fn pdf(stage: &Stage) -> codec::Result<Pdf> {
    stage.choice("early", [Widening::OnTime, Widening::Early]).map(Pdf::new)
}
