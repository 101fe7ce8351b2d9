//! `auto` on generated files of each kind, as they come and as they are damaged.

mod archives;
mod blocks;
mod efforts;
mod floats;
mod golden;
mod kinds;
mod packed;
mod packers;
mod padding;
mod safety;
mod tables;
mod text;
mod wrappers;

use auto::Auto;

/// SQLite wrote it.
const DATABASE: &[u8] = include_bytes!("../data/readings.sqlite");

/// The size of `plain`, which must come back.
fn size(plain: &[u8]) -> usize {
    let coded = auto::compress(plain).unwrap();
    assert!(auto::decompress(&coded, plain.len()).as_deref() == Ok(plain));
    coded.len()
}

/// Its size under `bwt+weighted-mix`.
fn general_size(plain: &[u8]) -> usize {
    weighted::mix::compress(&bwt_mtf::bwt::compress(plain).unwrap()).unwrap().len()
}

/// What each of its regions is taken for.
fn descriptions(plain: &[u8]) -> Vec<String> {
    Auto::default()
        .analyze(plain)
        .unwrap()
        .findings
        .into_iter()
        .map(|found| found.description)
        .collect()
}

/// The layer and the description of each wrapper.
fn wrappers(plain: &[u8]) -> Vec<(usize, String)> {
    let analysis = Auto::default().analyze(plain).unwrap();
    analysis.wrappers.into_iter().map(|found| (found.layer, found.description)).collect()
}
