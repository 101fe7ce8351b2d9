//! The crate's tests. Foreign streams come from zlib-rs, through `flate2`, and odd ones are assembled by hand.

mod crossing;
mod handmade;
mod members;
mod options;

use std::io::Write;

use codec::contract::{self, kinds, samples};
use deflate::gzip::Gzip;
use deflate::zlib::Zlib;
use deflate::{BlockKind, Codec, Deflate, Dialect, Error, Level, Streams, Threads, Token};

fn level(number: u8) -> Level {
    Level::new(number).unwrap()
}

#[test]
fn each_format_keeps_the_contract() {
    contract::check_one_pass(Gzip::default);
    contract::check_one_pass(|| Zlib::new(Level::FASTEST).with_dictionary(&samples::text(40_000)));
    contract::check(|| Deflate::new(Level::STORE));
    contract::check(|| Deflate::new(level(10)).with_dialect(Dialect::Deflate64));
}

#[test]
fn threads_do_not_change_the_bytes() {
    let plain =
        [samples::text(1_500_000), samples::noise(600_000, 1), kinds::csv(1 << 20)].concat();
    for level in [0, 1, 6, 10].map(level) {
        assert!(
            Gzip::new(level).compress(&plain)
                == Gzip::new(level).with_threads(Threads::new(3)).compress(&plain)
        );
    }
}

#[test]
fn higher_levels_give_smaller_files() {
    let files = kinds::all(60_000);
    let size = |number| {
        files
            .iter()
            .map(|file| Deflate::new(level(number)).compress(&file.data).unwrap().len())
            .sum::<usize>()
    };
    let sizes = [0, 1, 3, 6, 9, 10, 12].map(size);
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
    assert!(Level::new(13).is_err());
}

#[test]
fn the_steps_of_a_worked_example() {
    let [block] = &deflate::steps(b"Blah blah blah blah blah!", level(6)).unwrap()[..] else {
        panic!()
    };
    let literals = |text: &[u8]| text.iter().map(|&byte| Token::Literal(byte)).collect();
    assert_eq!(
        block.tokens,
        [literals(b"Blah b"), vec![Token::Copy { distance: 5, length: 18 }], literals(b"!")]
            .concat()
    );
    assert_eq!(block.tokens[6].symbols(), (268, Some(4)));
    assert_eq!(block.kind, BlockKind::Fixed);
    // The header, seven literals, a length and a distance with an extra bit each, and the end.
    assert_eq!(block.bits, 3 + 7 * 8 + 8 + 6 + 7);
}

#[test]
fn blocks_end_where_the_data_changes() {
    let plain = [samples::text(1 << 16), samples::noise(1 << 15, 1), kinds::csv(1 << 16)].concat();
    let blocks = deflate::steps(&plain, level(6)).unwrap();
    let stored: Vec<_> = blocks
        .iter()
        .filter(|block| block.kind == BlockKind::Stored)
        .map(|block| block.len)
        .collect();
    assert!(matches!(stored[..], [32_500..33_000]), "{stored:?}");
}

#[test]
fn a_dictionary_is_named_by_its_checksum() {
    let coded = Zlib::default().with_dictionary(b"right").compress(b"right away").unwrap();
    // The Adler-32 of "right", from Python's zlib.
    let wanted = Err(Error::NeedsDictionary { id: 0x065c021f });
    assert_eq!(Zlib::default().decompress(&coded, 99), wanted);
    assert_eq!(Zlib::default().with_dictionary(b"wrong").decompress(&coded, 99), wanted);
}

#[test]
fn rsyncable_cuts_keep_the_contract() {
    let long = [samples::Sample::new("long", samples::text(700_000))];
    contract::check_one_pass_with(
        || Gzip::default().rsyncable().with_threads(Threads::new(2)),
        &long,
    );
}

#[test]
fn the_best_level_finds_earlier_messages_after_each_flush() {
    let text = kinds::log(150_000);
    let size = |number| {
        let mut writer = deflate::io::Writer::encoder(Vec::new(), &Deflate::new(level(number)));
        for message in text.chunks(500) {
            writer.write_all(message).and_then(|()| writer.flush()).unwrap();
        }
        let coded = writer.finish().unwrap();
        assert!(deflate::decompress(&coded, text.len()).unwrap() == text);
        coded.len()
    };
    assert!(size(12) < size(9));
}
