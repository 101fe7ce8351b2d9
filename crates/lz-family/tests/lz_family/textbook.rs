use codec::contract::{self, samples};
use lz_family::lz77::{self, Lz77};
use lz_family::lz78::{self, Indices, Lz78};
use lz_family::static_dictionary::{Dictionary, Strategy};
use lz_family::{Alphabet, Codec, Error, Finder, WhenFull};

use crate::few_samples;

fn lz77_forms() -> [Lz77; 3] {
    let wide = lz77::Options::new(16, 16).unwrap();
    [wide, wide.with_finder(Finder::BinaryTree), lz77::Options::UNBOUNDED].map(Lz77::new)
}

#[test]
fn lz77_keeps_the_contract() {
    contract::check(Lz77::default);
    contract::check(|| Lz77::new(lz77::Options::UNBOUNDED));
    for (window, length) in [(1, 1), (16, 16)] {
        contract::check_with(
            || Lz77::new(lz77::Options::new(window, length).unwrap()),
            &few_samples(),
        );
    }
}

#[test]
fn published_triples() {
    for codec in lz77_forms() {
        let triples = |text: &[u8]| {
            codec
                .triples(text)
                .unwrap()
                .iter()
                .map(|t| (t.distance, t.length, char::from(t.next)))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            triples(b"ababbababaa"),
            [(0, 0, 'a'), (0, 0, 'b'), (2, 2, 'b'), (5, 4, 'a'), (0, 0, 'a')]
        );
        assert_eq!(triples(b"aaaaaaab"), [(0, 0, 'a'), (1, 6, 'b')]);
    }
}

#[test]
fn lz77_takes_the_longest_match() {
    contract::property(check as fn(Vec<u8>, u8));
    fn check(bytes: Vec<u8>, letters: u8) {
        let text: Vec<_> =
            bytes.iter().flat_map(|byte| [byte % (letters % 4 + 1), byte / 128]).collect();
        for mut codec in lz77_forms() {
            codec.triples(&text).unwrap().iter().fold(0, |at, triple| {
                let length_from = |from| {
                    text[at..text.len() - 1]
                        .iter()
                        .zip(&text[from..])
                        .take_while(|(a, b)| a == b)
                        .count()
                };
                assert_eq!(triple.length, (0..at).map(length_from).max().unwrap_or(0));
                at + triple.length + 1
            });
            let stream = codec.compress(&text).unwrap();
            assert_eq!(codec.decompress(&stream, text.len()).unwrap(), text);
        }
    }
}

/// A quadratic parse would take hours on these.
#[test]
fn the_unbounded_parse_is_linear() {
    let broken_run = [vec![0; 1 << 19], vec![1], vec![0; 1 << 19], vec![2, 3]].concat();
    for text in [broken_run, [samples::fibonacci_word(1 << 20), vec![0; 3]].concat()] {
        let mut codec = Lz77::new(lz77::Options::UNBOUNDED);
        let stream = codec.compress(&text).unwrap();
        assert!(stream.len() < 300 && codec.decompress(&stream, text.len()).unwrap() == text);
    }
}

#[test]
fn lz78_keeps_the_contract() {
    contract::check(Lz78::default);
    for indices in [Indices::Growing, Indices::Fixed, Indices::Elias] {
        for (when_full, bits) in [(WhenFull::Reset, 1), (WhenFull::Reset, 8), (WhenFull::Freeze, 8)]
        {
            let options = lz78::Options::default().with_indices(indices).when_full(when_full);
            contract::check_with(|| Lz78::new(options.with_bits(bits).unwrap()), &few_samples());
        }
    }
}

#[test]
fn published_pairs() {
    let pairs = |text: &[u8]| {
        Lz78::default()
            .pairs(text)
            .unwrap()
            .iter()
            .map(|pair| format!("{}{}", pair.index, char::from(pair.next.unwrap())))
            .collect::<Vec<_>>()
    };
    assert_eq!(pairs(b"010100010"), ["00", "01", "11", "10", "30"]);
    assert_eq!(pairs(b"badadadabaab"), ["0b", "0a", "0d", "2d", "4a", "1a", "2b"]);

    let example = b"aa bbb cccc ddddd eeeeee fffffffgggggggg";
    let options = lz78::Options::default().with_alphabet(Alphabet::new(b" abcdefg").unwrap());
    let mut codec = Lz78::new(options.with_indices(Indices::Fixed).with_bits(5).unwrap());
    let pairs = codec.pairs(example).unwrap();
    assert_eq!((pairs.len(), pairs[21].index, pairs[21].next), (22, 20, None));
    assert_eq!(pairs.iter().map(|pair| pair.bits).sum::<u32>(), 173);
    let stream = codec.compress(example).unwrap();
    assert_eq!(stream.len(), 1 + 173usize.div_ceil(8));
    assert_eq!(codec.decompress(&stream, 40).unwrap(), example);
}

#[test]
fn the_four_static_parsers() {
    let words = ["a", "b", "c", "d", "e", "ab", "bcde"];
    let dictionary = Dictionary::new(words.map(str::as_bytes)).unwrap();
    let parse = |strategy| {
        dictionary
            .parse(b"abcde", strategy)
            .unwrap()
            .iter()
            .map(|&word| words[word])
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(parse(Strategy::Greedy), "ab c d e");
    assert_eq!(parse(Strategy::LongestFragmentFirst), "a bcde");
    assert_eq!(parse(Strategy::FewestWords), "a bcde");
    assert_eq!(parse(Strategy::FewestBits(&[1, 1, 1, 1, 1, 3, 9])), "a b c d e");
    for strategy in [Strategy::Greedy, Strategy::LongestFragmentFirst, Strategy::FewestWords] {
        assert!(matches!(
            dictionary.parse(b"abxa", strategy),
            Err(Error::InvalidInput { offset: 2, .. })
        ));
    }
    assert!(dictionary.parse(b"a", Strategy::FewestBits(&[1])).is_err());
    assert!(Dictionary::new([&[1][..], &[1]]).is_err() && Dictionary::<u32>::new([[]]).is_err());

    // The longest fragment can be the wrong one.
    let dictionary =
        Dictionary::new([&[1u32][..], &[6], &[1, 2, 3], &[4, 5, 6], &[2, 3, 4, 5]]).unwrap();
    assert_eq!(
        dictionary.parse(&[1, 2, 3, 4, 5, 6], Strategy::LongestFragmentFirst).unwrap(),
        [0, 4, 1]
    );
    assert_eq!(dictionary.parse(&[1, 2, 3, 4, 5, 6], Strategy::FewestWords).unwrap(), [2, 3]);
}
