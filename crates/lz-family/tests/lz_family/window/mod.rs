mod every_format;
mod fiala_greene;
mod firmware;
mod microsoft;
mod okumura;
mod searching;
mod stac;

use bitio::{Lsb, Msb};
use codec::contract::{self, samples, samples::Sample};
use compcol::vec::{compress_to_vec, decompress_to_vec};
use lz_family::a1::{self, A1};
use lz_family::doublespace::{self, DoubleSpace, Version};
use lz_family::lzs::{self, History, Lzs};
use lz_family::lzss::{self, Lzss};
use lz_family::{Codec, Error, Finder, Parser, Search, Token};

use crate::{few_samples, pack};

const ANY: usize = usize::MAX;

fn lzs_with(search: Search) -> Lzs {
    Lzs::new(lzs::Options::default().with_search(search))
}

/// The length of the match at each distance, by trying them all.
fn matches(text: &[u8], at: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..=at).map(move |back| {
        (back, text[at..].iter().zip(&text[at - back..]).take_while(|(a, b)| a == b).count())
    })
}
