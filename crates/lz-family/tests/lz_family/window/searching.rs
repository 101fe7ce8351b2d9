use super::*;

fn searches() -> impl Iterator<Item = Search> {
    [Parser::Fast, Parser::Greedy, Parser::Lazy, Parser::Optimal].into_iter().flat_map(|parser| {
        [Finder::HashChain, Finder::BinaryTree].map(|finder| {
            let mut search = Search::with_parser(parser);
            search.finder = finder;
            search.depth = u16::MAX;
            search
        })
    })
}

#[test]
fn every_search_keeps_the_contract() {
    for search in searches() {
        contract::check_with(
            || Lzss::new(lzss::Options::default().with_search(search)),
            &few_samples(),
        );
        contract::check_with(|| lzs_with(search), &few_samples());
        contract::check_with(|| A1::new(search), &few_samples());
        contract::check_with(|| DoubleSpace::new(Version::Mof, search), &few_samples());
    }
}

#[test]
fn each_parser_meets_its_definition() {
    contract::property(check as fn(Vec<u8>));
    fn check(bytes: Vec<u8>) {
        let text: Vec<_> = bytes.iter().flat_map(|byte| [byte % 3, byte / 128]).collect();
        // From the end, the fewest bits of LZS and the fewest bytes of A1, by the formats' tables.
        let mut bits = vec![0; text.len() + 1];
        let mut bytes = vec![0; text.len() + 1];
        for at in (0..text.len()).rev() {
            bits[at] = 9 + bits[at + 1];
            bytes[at] =
                (1..=16.min(text.len() - at)).map(|run| 1 + run + bytes[at + run]).min().unwrap();
            for (back, length) in matches(&text, at)
                .flat_map(|(back, longest)| (2..=longest).map(move |length| (back, length)))
            {
                let length_bits = if length < 5 { 2 } else { 4 + (length + 7) / 15 * 4 };
                bits[at] =
                    bits[at].min(if back < 128 { 9 } else { 13 } + length_bits + bits[at + length]);
                bytes[at] = bytes[at].min(2 + bytes[at + length.min(16)]);
            }
        }
        for search in searches() {
            let stream = lzs_with(search).compress(&text).unwrap();
            if search.parser == Parser::Optimal {
                assert_eq!(stream.len(), (bits[0] + 9usize).div_ceil(8));
                assert_eq!(A1::new(search).compress(&text).unwrap().len(), bytes[0]);
            } else if search.parser == Parser::Greedy {
                Lzs::default().tokens(&stream, ANY).unwrap().into_iter().fold(0, |at, token| {
                    let best = matches(&text, at)
                        .filter(|found| found.1 >= 2)
                        .min_by_key(|found| !found.1);
                    assert_eq!(
                        token,
                        best.map_or(Token::Literal(text[at]), |(distance, length)| Token::Copy {
                            distance,
                            length
                        })
                    );
                    at + best.map_or(1, |found| found.1)
                });
            }
        }
    }
}

/// A quadratic search would take hours on these.
#[test]
fn runs_and_periods_are_quick() {
    let broken_runs = [vec![0; 200], vec![1]].concat().repeat(1500);
    for text in [
        vec![0; 1 << 19],
        b"abcdefg".repeat(1 << 16),
        samples::fibonacci_word(1 << 19),
        broken_runs,
    ] {
        for mut search in searches() {
            search.depth = Search::default().depth;
            let stream = lzs_with(search).compress(&text).unwrap();
            assert!((stream.len() < text.len() / 16 || search.parser == Parser::Fast));
            assert!(lzs::decompress(&stream, ANY).unwrap() == text);
        }
    }
}
