use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(bwt::Bwt::default);
}

#[test]
fn repetitive_megabytes_round_trip() {
    for text in [vec![7; 3 << 20], b"ab".repeat(1 << 20), samples::fibonacci_word(2_000_003)] {
        assert!(bwt::decompress(&bwt::compress(&text).unwrap(), text.len()) == Ok(text));
    }
}

#[test]
fn rotations_give_the_worked_columns() {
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
}

#[test]
fn the_suffix_form_leaves_out_the_sentinel() {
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
