use super::*;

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
        assert!(stream.len() < 300);
        assert!(codec.decompress(&stream, text.len()).unwrap() == text);
    }
}
