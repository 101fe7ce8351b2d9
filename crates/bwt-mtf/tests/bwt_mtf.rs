//! The contract, examples worked from the definitions, and plain reference versions.

use bwt_mtf::lists::{MoveAhead, MoveToFront};
use bwt_mtf::{
    Codec, Error, bstw, bwt, bwt::rotations, interval, mtf, rle, rle_bits, suffix_array, words,
};
use codec::contract::{self, property, samples};
use intcodes::{Code, Delta, Gamma, Zeros};

#[test]
fn every_method_keeps_the_contract() {
    contract::check(bwt::Bwt::default);
    contract::check(mtf::Mtf::default);
    contract::check(bstw::Bstw::default);
    contract::check(interval::Interval::default);
    contract::check(rle::Rle::default);
    contract::check(rle_bits::RleBits::default);
    contract::check(|| words::Words::new(words::Options::default().with_cache(500).unwrap()));
}

#[test]
fn suffixes_come_out_sorted() {
    fn holds(bytes: Vec<u8>, alphabet: u8, repeats: u8) {
        let text = bytes
            .iter()
            .map(|byte| byte % (1 + alphabet % 4))
            .collect::<Vec<_>>()
            .repeat(1 + usize::from(repeats % 9));
        check(&text);
    }
    fn check(text: &[u8]) {
        let mut expected: Vec<u32> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&start| &text[start as usize..]);
        assert!(suffix_array(text) == Ok(expected));
    }
    property(holds as fn(_, _, _));
    samples::standard()
        .iter()
        .for_each(|sample| check(&sample.data[..sample.data.len().min(70_000)]));
}

#[test]
fn repetitive_megabytes_round_trip() {
    for text in [vec![7; 3 << 20], b"ab".repeat(1 << 20), samples::fibonacci_word(2_000_003)] {
        assert!(bwt::decompress(&bwt::compress(&text).unwrap(), text.len()) == Ok(text));
    }
}

#[test]
fn both_forms_of_the_transform() {
    for (text, last, row) in [
        ("banana", "nnbaaa", 3),
        ("abracadabra", "rdarcaaaabb", 2),
        ("abab", "bbaa", 1),
        ("", "", 0),
    ] {
        assert_eq!(rotations::forward(text.as_bytes()), Ok((last.into(), row)));
        assert_eq!(rotations::inverse(last.as_bytes(), row), Ok(text.into()));
    }
    assert!(rotations::inverse(b"nnbaaa", 6).is_err());
    // With the sentinel, the last column is annb$aa.
    assert_eq!(bwt::compress(b"banana").unwrap(), b"\x18\x04\0\0\0annbaa");
}

#[test]
fn a_wrong_index_is_an_error() {
    let coded = bwt::compress(&samples::text(200_000)).unwrap();
    assert_eq!(coded.len(), 3 + 4 * 13 + 200_000, "a row for each 16,384 bytes");
    for at in 3..3 + 4 * 13 {
        let mut damaged = coded.clone();
        damaged[at] ^= 1;
        assert!(
            matches!(bwt::decompress(&damaged, 200_000), Err(Error::Corrupt { .. })),
            "byte {at}"
        );
    }
}

#[test]
fn the_lists_agree_with_a_plain_one() {
    let bytes = [samples::text(3000), samples::noise(3000, 1)].concat();
    let mut plain = MoveAhead::new((0..=255).collect(), usize::MAX);
    let (mut encoder, mut decoder) = (MoveToFront::default(), MoveToFront::default());
    (0..=255)
        .rev()
        .for_each(|byte: u8| assert_eq!([encoder.encode(byte), decoder.encode(byte)], [None; 2]));
    for ((byte, rank), distance) in
        bytes.iter().zip(mtf::compress(&bytes).unwrap()).zip(interval::steps(&bytes))
    {
        assert_eq!([plain.encode(byte), encoder.encode(*byte)], [Some(rank.into()); 2]);
        assert_eq!(decoder.decode(rank.into()), Some(*byte));
        assert!(distance > rank.into());
    }
    let mut transpose = MoveAhead::new(b"abcd".to_vec(), 1);
    assert_eq!(b"dddda".map(|byte| transpose.encode(&byte).unwrap()), [3, 2, 1, 0, 1]);
}

#[test]
fn bstw_positions() {
    let show = |(position, new): (u64, Option<u8>)| {
        format!("{position}{}", new.map_or(String::new(), |byte| format!(" {}", char::from(byte))))
    };
    assert_eq!(
        bstw::steps(b"abcadeabfd").map(show).collect::<Vec<_>>().join(" "),
        "1 a 2 b 3 c 3 4 d 5 e 3 5 6 f 5"
    );
    let positions: Vec<_> =
        bstw::steps(b"aa bbb cccc ddddd eeeeee fffffffgggggggg").map(|step| step.0).collect();
    assert_eq!(
        [
            Delta::<Zeros>::default().total_length(&positions),
            Gamma::<Zeros>::default().total_length(&positions)
        ],
        [Ok(81), Ok(74)]
    );
    let ranks = |cache| {
        words::steps(b"to be or to", words::Options::default().with_cache(cache).unwrap()).last()
    };
    assert_eq!([ranks(3), ranks(2)], [Some((&b"to"[..], Some(2))), Some((&b"to"[..], None))]);
}

#[test]
fn run_lengths() {
    assert!(rle::runs(b"acccbbaaabb").eq(b"acbab".iter().zip([1, 3, 2, 3, 2])));
    assert_eq!(rle::compress(b"\0\0\0\0a\xff").unwrap(), b"\x01\0b\xff\x01");
    for (byte, len) in [0, 1, 255]
        .into_iter()
        .flat_map(|byte| [7, 8, 9, 65_535, 65_536, 65_537, 65_540, 131_073].map(|len| (byte, len)))
    {
        let mut codec = rle::Rle::default();
        let coded = codec.compress(&vec![byte; len]).unwrap();
        assert!(coded.len() < 24 && codec.decompress(&coded, len) == Ok(vec![byte; len]));
    }
    assert!(
        rle_bits::runs(&[0b0111_1001, 0b1100_0001, 0b0101_1000], 21)
            .eq([1, 4, 2, 3, 5, 1, 1, 1, 1, 2])
    );
    let options = rle_bits::Options::default().with_bits(3).unwrap();
    assert!(
        rle_bits::runs(&[0, 0, 0, 8], 29)
            .flat_map(|run| rle_bits::fields(run, options))
            .eq([7, 7, 7, 7, 0, 1])
    );
}

#[test]
fn calls_are_filtered_only_where_that_pays() {
    let call = |(index, word): (i32, u64)| {
        [
            &[0xE8][..],
            &((word % 9) as i32 * 4096 - 8 * index).to_le_bytes(),
            &word.to_be_bytes()[..3],
        ]
        .concat()
    };
    let code: Vec<u8> = (0..2000).zip(samples::random(1)).flat_map(call).collect();
    let runs =
        |filter, text: &[u8]| rle::runs(&bwt::Bwt::new(filter).compress(text).unwrap()).count();
    assert!(runs(bwt::Filter::Auto, &code) * 5 < runs(bwt::Filter::None, &code) * 4);
    let noise = samples::noise(50_000, 1);
    assert_eq!(runs(bwt::Filter::Auto, &noise), runs(bwt::Filter::None, &noise));
    contract::check_with(
        bwt::Bwt::default,
        &[samples::Sample::new("calls", [&code[..], &noise, &[0xE8; 7]].concat())],
    );
}

#[test]
fn long_repeats_are_left_out_of_the_sort() {
    use codec::contract::samples::{Sample, noise};

    let part = noise(5000, 1);
    let text = [&part[..], &[0; 9000], &part[700..], b"end", &part[..3000]].concat();
    assert!(bwt::compress(&text).unwrap().len() < part.len() + 100);
    let whole = bwt::Bwt::new(bwt::Filter::None).compress(&text).unwrap();
    assert!(whole.len() > text.len());
    let samples = [Sample::new("repeats", text), Sample::new("a short repeat", [7; 590])];
    contract::check_with(bwt::Bwt::default, &samples);
}
