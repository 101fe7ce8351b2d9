//! The dictionary methods against published values, other programs, and plain versions.
#![cfg(all(feature = "lzw", feature = "lz77", feature = "lz78", feature = "static-dictionary"))]

mod lzw;
mod textbook;
mod window;

use codec::contract::samples::{self, Sample};

/// Enough for options that differ from the defaults only a little.
fn few_samples() -> Vec<Sample> {
    let mixed = [samples::text(40_000), samples::noise(30_000, 1), vec![0; 5000]].concat();
    vec![
        Sample::new("empty", []),
        Sample::new("short", samples::text(300)),
        Sample::new("mixed", mixed),
    ]
}

/// Packs fields of (value, width).
fn pack<O: bitio::BitOrder>(fields: impl IntoIterator<Item = (u64, u32)>) -> Vec<u8> {
    let mut writer = bitio::BitWriter::<O, _>::new(Vec::new());
    fields.into_iter().for_each(|(value, width)| writer.write(value, width).unwrap());
    writer.finish().unwrap()
}
