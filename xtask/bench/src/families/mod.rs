//! The benchmarks, a module for each family.

use anyhow::Result;

use crate::Bench;
use crate::versions::Peer;

type Run = fn(&mut Bench) -> Result<()>;

#[cfg(feature = "backups")]
mod backups;
#[cfg(feature = "bitio")]
mod bitio;
#[cfg(feature = "bwt-mtf")]
mod bwt_mtf;
#[cfg(feature = "bz2")]
mod bz2;
#[cfg(any(feature = "lz-family", feature = "xpress"))]
mod compcol;
#[cfg(feature = "deflate")]
mod deflate;
#[cfg(feature = "dictionaries")]
mod dictionaries;
#[cfg(feature = "entropy-arith")]
mod entropy_arith;
#[cfg(feature = "flate")]
mod flate;
#[cfg(feature = "grammar")]
mod grammar;
#[cfg(feature = "growth")]
mod growth;
#[cfg(feature = "huffman")]
mod huffman;
#[cfg(feature = "intcodes")]
mod intcodes;
#[cfg(feature = "levels")]
mod levels;
#[cfg(feature = "lz-family")]
mod lz_family;
#[cfg(feature = "lz-huffman")]
mod lz_huffman;
#[cfg(feature = "lzrw1")]
mod lzrw1;
#[cfg(feature = "methods")]
mod methods;
#[cfg(feature = "mixed")]
mod mixed;
#[cfg(feature = "mixing")]
mod mixing;
#[cfg(feature = "numbers")]
mod numbers;
#[cfg(feature = "other")]
mod other;
#[cfg(feature = "packed")]
mod packed;
#[cfg(feature = "ppm")]
mod ppm;
#[cfg(feature = "press")]
mod press;
#[cfg(feature = "redeflate")]
mod redeflate;
#[cfg(feature = "rejpeg")]
mod rejpeg;
#[cfg(feature = "weighted")]
mod weighted;
#[cfg(feature = "xpress")]
mod xpress;

pub const ALL: &[(&str, Run, &[Peer])] = &[
    #[cfg(feature = "bitio")]
    ("bitio", bitio::run, &[Peer::Crate("dsi-bitstream")]),
    #[cfg(feature = "lzrw1")]
    ("lzrw1", lzrw1::run, &[Peer::Crate("lz4_flex")]),
    #[cfg(feature = "intcodes")]
    ("intcodes", intcodes::run, &[Peer::Crate("dsi-bitstream")]),
    #[cfg(feature = "entropy-arith")]
    ("entropy-arith", entropy_arith::run, &[Peer::Crate("constriction")]),
    #[cfg(feature = "bwt-mtf")]
    ("bwt-mtf", bwt_mtf::run, &[Peer::Crate("libsais-sys"), Peer::Program("bzip2")]),
    #[cfg(feature = "bz2")]
    ("bz2", bz2::run, &[Peer::Crate("bzip2"), Peer::Program("bzip2"), Peer::Program("lbzip2")]),
    #[cfg(feature = "deflate")]
    (
        "deflate",
        deflate::run,
        &[
            Peer::Crate("libdeflate-sys"),
            Peer::Crate("zlib-rs"),
            Peer::Crate("zopfli"),
            Peer::Program("pigz"),
        ],
    ),
    #[cfg(feature = "dictionaries")]
    ("dictionaries", dictionaries::run, &[Peer::Crate("zstd-sys")]),
    #[cfg(feature = "flate")]
    (
        "flate",
        flate::run,
        &[Peer::Crate("flate2"), Peer::Crate("zlib-rs"), Peer::Crate("async-compression")],
    ),
    #[cfg(feature = "redeflate")]
    (
        "redeflate",
        redeflate::run,
        &[
            Peer::Crate("preflate-rs"),
            Peer::Crate("miniz_oxide"),
            Peer::Crate("zlib-rs"),
            Peer::Crate("libdeflate-sys"),
            Peer::Crate("zopfli"),
            Peer::Program("pigz"),
            Peer::Program("gzip"),
        ],
    ),
    #[cfg(feature = "rejpeg")]
    ("rejpeg", rejpeg::run, &[Peer::Crate("lepton_jpeg")]),
    #[cfg(feature = "numbers")]
    ("numbers", numbers::run, &[Peer::Crate("pco")]),
    #[cfg(feature = "packed")]
    ("packed", packed::run, &[Peer::Program("xz")]),
    #[cfg(feature = "other")]
    ("other", other::run, &[Peer::Program("xz")]),
    #[cfg(feature = "backups")]
    ("backups", backups::run, &[Peer::Program("zstd"), Peer::Program("xz")]),
    #[cfg(feature = "lz-huffman")]
    ("lz-huffman", lz_huffman::run, &[Peer::Crate("zstd-sys"), Peer::Program("zstd")]),
    #[cfg(feature = "mixing")]
    ("mixing", mixing::run, &[Peer::Program("zpaq")]),
    #[cfg(feature = "weighted")]
    ("weighted", weighted::run, &[]),
    #[cfg(feature = "huffman")]
    ("huffman", huffman::run, &[Peer::Crate("zstd-sys")]),
    #[cfg(feature = "lz-family")]
    (
        "lz-family",
        lz_family::run,
        &[Peer::Crate("weezl"), Peer::Crate("compcol"), Peer::Program("compress")],
    ),
    #[cfg(feature = "xpress")]
    ("xpress", xpress::run, &[Peer::Crate("compcol")]),
    #[cfg(feature = "ppm")]
    ("ppm", ppm::run, &[Peer::Crate("ppmd-rust")]),
    #[cfg(feature = "grammar")]
    ("grammar", grammar::run, &[]),
    #[cfg(feature = "press")]
    (
        "press",
        press::run,
        &[
            Peer::Program("bzip3"),
            Peer::Program("gzip"),
            Peer::Program("zstd"),
            Peer::Program("bzip2"),
            Peer::Program("xz"),
            Peer::Program("lz4"),
        ],
    ),
    #[cfg(feature = "mixed")]
    (
        "mixed",
        mixed::run,
        &[
            Peer::Program("xz"),
            Peer::Program("bzip3"),
            Peer::Program("zstd"),
            Peer::Program("flac"),
        ],
    ),
    #[cfg(feature = "levels")]
    (
        "levels",
        levels::run,
        &[
            Peer::Program("zstd"),
            Peer::Program("xz"),
            Peer::Program("lbzip2"),
            Peer::Program("bzip3"),
        ],
    ),
    #[cfg(feature = "methods")]
    ("methods", methods::run, &[]),
    #[cfg(feature = "growth")]
    ("growth", growth::run, &[]),
];
