//! Limits, and damage to each of the three inputs.

use std::fs;

use codec::contract::samples;
use quickcheck::{Gen, QuickCheck};
use redeflate::{Error, Splitter};

use crate::{deflated, fixture};

#[test]
fn a_limit_of_exactly_the_size_passes() {
    let plain = samples::text(5000);
    let stream = deflated(&plain, 6);
    assert_eq!(redeflate::split(&stream, 4999), Err(Error::OutputLimit { limit: 4999 }));
    let split = redeflate::split(&stream, 5000).unwrap();
    let limit = stream.len() - 1;
    assert_eq!(
        redeflate::join(&plain, &split.corrections, limit),
        Err(Error::OutputLimit { limit: limit as u64 })
    );
}

#[test]
fn a_piece_that_is_not_deflate_is_an_error() {
    assert!(matches!(
        Splitter::new().unwrap().split_piece(&[0xFF; 20]),
        Err(Error::Corrupt { .. })
    ));
}

#[test]
fn whatever_is_taken_of_a_damaged_stream_comes_back() {
    fn property(level: u8, edits: Vec<(u16, u8)>) -> bool {
        let mut stream = deflated(&samples::text(3000), u32::from(level % 10));
        let len = stream.len();
        edits.iter().take(3).for_each(|&(at, mask)| stream[usize::from(at) % len] ^= mask);
        let split = redeflate::split(&stream, usize::MAX).unwrap();
        redeflate::join(&split.plain, &split.corrections, split.len).as_deref()
            == Ok(&stream[..split.len])
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, 1))
        .tests(300)
        .quickcheck(property as fn(_, _) -> _);
}

#[test]
fn damaged_parts_give_an_error_or_a_stream_within_the_limit() {
    let mut random = samples::random(3).map(|number| (number >> 24) as usize);
    let mut next = move |bound: usize| random.next().unwrap() % bound;
    let mut errors = 0;
    for name in ["zopfli", "isa-l-1", "zlib-ng-6", "libdeflate-9", "miniz-1"] {
        let whole = fs::read(fixture(&format!("{name}.deflate"))).unwrap();
        let stream = &whole[..1500];
        let sound = redeflate::split(stream, usize::MAX).unwrap();
        for round in 0..80 {
            let mut split = sound.clone();
            let part = if round % 4 == 0 { &mut split.plain } else { &mut split.corrections };
            let at = next(part.len());
            if round % 5 == 0 {
                part.truncate(at);
            } else {
                part[at] ^= 1 << next(8);
            }
            match redeflate::join(&split.plain, &split.corrections, 4000) {
                Ok(other) => assert!(other.len() <= 4000),
                Err(_) => errors += 1,
            }
        }
    }
    assert!(errors > 200, "{errors}");
}
