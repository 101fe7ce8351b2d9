//! The benchmarks, a module for each family.

use anyhow::Result;

use crate::Bench;

type Run = fn(&mut Bench) -> Result<()>;

#[cfg(feature = "bitio")]
mod bitio;
#[cfg(feature = "bwt-mtf")]
mod bwt_mtf;
#[cfg(feature = "entropy-arith")]
mod entropy_arith;
#[cfg(feature = "grammar")]
mod grammar;
#[cfg(feature = "growth")]
mod growth;
#[cfg(feature = "huffman")]
mod huffman;
#[cfg(feature = "intcodes")]
mod intcodes;
#[cfg(feature = "lz-family")]
mod lz_family;
#[cfg(feature = "lzrw1")]
mod lzrw1;
#[cfg(feature = "methods")]
mod methods;
#[cfg(feature = "ppm")]
mod ppm;
#[cfg(feature = "press")]
mod press;
#[cfg(feature = "weighted")]
mod weighted;

pub const ALL: &[(&str, Run)] = &[
    #[cfg(feature = "bitio")]
    ("bitio", bitio::run),
    #[cfg(feature = "lzrw1")]
    ("lzrw1", lzrw1::run),
    #[cfg(feature = "intcodes")]
    ("intcodes", intcodes::run),
    #[cfg(feature = "entropy-arith")]
    ("entropy-arith", entropy_arith::run),
    #[cfg(feature = "bwt-mtf")]
    ("bwt-mtf", bwt_mtf::run),
    #[cfg(feature = "weighted")]
    ("weighted", weighted::run),
    #[cfg(feature = "huffman")]
    ("huffman", huffman::run),
    #[cfg(feature = "lz-family")]
    ("lz-family", lz_family::run),
    #[cfg(feature = "ppm")]
    ("ppm", ppm::run),
    #[cfg(feature = "grammar")]
    ("grammar", grammar::run),
    #[cfg(feature = "press")]
    ("press", press::run),
    #[cfg(feature = "methods")]
    ("methods", methods::run),
    #[cfg(feature = "growth")]
    ("growth", growth::run),
];
