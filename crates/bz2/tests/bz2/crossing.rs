//! Both ways with the `bzip2` crate.

use std::io::Read;

use bzip2::{Compression, read};
use codec::contract::kinds;

use super::*;

pub(crate) fn theirs(plain: &[u8], level: u32) -> Vec<u8> {
    let mut coded = Vec::new();
    read::BzEncoder::new(plain, Compression::new(level)).read_to_end(&mut coded).unwrap();
    coded
}

pub(crate) fn their_decoding(coded: &[u8]) -> Option<Vec<u8>> {
    let mut plain = Vec::new();
    read::MultiBzDecoder::new(coded).read_to_end(&mut plain).ok().map(|_| plain)
}

/// Returns our size and theirs.
fn cross(name: &str, plain: &[u8]) -> (usize, usize) {
    let ours = level_one().compress(plain).unwrap();
    let theirs = theirs(plain, 1);
    assert!(their_decoding(&ours).as_deref() == Some(plain), "{name}");
    assert!(bz2::decompress(&theirs, plain.len()).as_deref() == Ok(plain), "{name}");
    (ours.len(), theirs.len())
}

#[test]
fn files_cross_and_are_no_larger() {
    let files = samples::standard().into_iter().chain(kinds::all(250_000));
    let (ours, theirs): (Vec<_>, Vec<_>) = files.map(|file| cross(&file.name, &file.data)).unzip();
    assert!(ours.iter().sum::<usize>() <= theirs.iter().sum());
}

#[test]
fn runs_and_periods_cross() {
    fn holds(runs: Vec<(u8, u16)>, repeats: u8) {
        let run = |&(byte, len): &(u8, u16)| vec![byte % 3; usize::from(len % 600) >> (byte % 8)];
        cross(
            "runs",
            &runs.iter().flat_map(run).collect::<Vec<_>>().repeat(1 + usize::from(repeats % 5)),
        );
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(40, 1))
        .quickcheck(holds as fn(_, _));
}

#[test]
fn a_run_crosses_at_every_place_near_a_blocks_end() {
    let text: Vec<u8> = (0..100_001).map(|at| (at % 251) as u8).collect();
    for lead in 99_993..=100_001 {
        for run in [3, 4, 5, 300] {
            cross("a border", &[&text[..lead], &vec![255; run], b"end"].concat());
        }
    }
}

#[test]
fn the_empty_stream_is_the_programs() {
    assert_eq!(bz2::compress(b"").unwrap(), b"BZh9\x17\x72\x45\x38\x50\x90\0\0\0\0");
}

#[test]
fn joined_streams_may_differ_in_level() {
    let text = samples::text(250_000);
    let coded = [theirs(b"start", 1), theirs(b"", 5), theirs(&text, 3), vec![0; 9]].concat();
    let mut codec = Bzip2::default().with_threads(Threads::new(2));
    assert!(codec.decompress(&coded, usize::MAX) == Ok([b"start", &text[..]].concat()));
}

#[test]
fn a_block_expands_fifty_times() {
    let plain = vec![7; 5_180_000];
    let coded = level_one().compress(&plain).unwrap();
    assert_eq!(bz2::steps(&plain, Level::new(1).unwrap()).unwrap().shortened.len(), 100_000);
    assert!(their_decoding(&coded).as_ref() == Some(&plain));
    assert!(bz2::decompress(&coded, plain.len()) == Ok(plain));
}
