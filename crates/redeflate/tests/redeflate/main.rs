//! `redeflate` on other programs' streams, on handmade ones, in pieces, and under damage.

mod handmade;
mod pieces;
mod safety;
mod writers;

use std::io::{Read, Write};

use flate2::Compression;
use redeflate::Split;

/// Splits a whole `stream`, which must come back.
fn round_trip(stream: &[u8]) -> Split {
    let split = redeflate::split(stream, usize::MAX).unwrap();
    assert!(split.is_end);
    assert_eq!(split.len, stream.len());
    assert!(
        redeflate::join(&split.plain, &split.corrections, stream.len()).as_deref() == Ok(stream)
    );
    split
}

/// By zlib-rs, which chooses as zlib-ng does.
fn deflated(plain: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

/// By zlib-rs.
fn inflated(stream: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::DeflateDecoder::new(stream).read_to_end(&mut plain).unwrap();
    plain
}

/// A file of `fixtures/deflated`.
fn fixture(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../fixtures/deflated", name].iter().collect()
}
