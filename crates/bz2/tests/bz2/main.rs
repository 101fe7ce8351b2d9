//! The crate's tests. Foreign streams come from the `bzip2` crate, a port of the original program, and odd ones are
//! assembled by hand.

mod crossing;
mod damage;
mod handmade;

use bz2::{Bzip2, Codec, Level, Streams, Threads};
use codec::contract::{self, samples};

fn level_one() -> Bzip2 {
    Bzip2::new(Level::new(1).unwrap())
}

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(level_one);
    contract::check_with(|| level_one().with_streams(Streams::First), &samples::standard()[..4]);
}

#[test]
fn keeps_the_contract_on_threads() {
    let samples = [samples::Sample::new("blocks", samples::text(650_000))];
    contract::check_one_pass_with(|| level_one().with_threads(Threads::new(3)), &samples);
}

#[test]
fn the_steps_of_a_worked_example() {
    let steps = bz2::steps(b"bananaaaaaa", Level::default()).unwrap();
    assert_eq!(steps.shortened, b"bananaaaa\x02");
    assert_eq!(steps.last_column, b"aaaannb\x02aa");
    assert_eq!(steps.row, 7);
    // The list starts as 2, a, b, n. So: rank 1, a run of three, rank 3, a run of one, three of rank 3, a run of one, the end.
    assert_eq!(steps.symbols, [2, 0, 0, 4, 0, 4, 4, 4, 0, 5]);
}

#[test]
fn a_level_is_1_to_9() {
    assert!(Level::new(0).is_err());
    assert!(Level::new(10).is_err());
    assert!(Bzip2::new(Level::new(7).unwrap()).compress(b"").unwrap().starts_with(b"BZh7"));
}

#[test]
fn a_flush_ends_a_block_on_a_whole_byte() {
    use std::io::{Read, Write};

    let plain = [samples::text(150_000), vec![7; 999], samples::noise(120_000, 1)].concat();
    let mut codec = Bzip2::new(Level::new(1).unwrap());
    contract::check_flush(&mut codec, &plain);
    codec.set_threads(Threads::new(3));
    let mut writer = bz2::io::Writer::encoder(Vec::new(), &codec);
    plain
        .chunks(9001)
        .try_for_each(|piece| writer.write_all(piece).and_then(|()| writer.flush()))
        .unwrap();
    let mut restored = Vec::new();
    bzip2::read::BzDecoder::new(&writer.finish().unwrap()[..]).read_to_end(&mut restored).unwrap();
    assert!(restored == plain);
}
