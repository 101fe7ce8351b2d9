use super::*;

fn doubling(levels: usize) -> grammar::Result<Grammar<u8>> {
    let rules = (1..=levels).map(|next| vec![Rule(next); 2]);
    Grammar::new(&rules.chain([vec![Terminal(b'a'), Terminal(b'b')]]).collect::<Vec<_>>())
}

#[test]
fn any_valid_grammar_gives_its_text() {
    contract::property(check as fn(Vec<Vec<u8>>, u16, u16));
    fn check(seeds: Vec<Vec<u8>>, start: u16, len: u16) {
        // Rules name only later ones. Some are empty, unused, or a single symbol.
        let count = seeds.len().clamp(1, 12);
        let symbol = |rule: usize, seed: u8| {
            Some(rule + 1 + usize::from(seed) % 5)
                .filter(|&named| named < count && seed > 60)
                .map_or(Terminal(seed), Rule)
        };
        let body = |rule: usize| {
            seeds.get(rule).map_or(vec![], |seeds| {
                seeds[..seeds.len() % 5].iter().map(|&seed| symbol(rule, seed)).collect()
            })
        };
        let rules: Vec<Vec<_>> = (0..count).map(body).collect();
        fn plain(rules: &[Vec<Symbol<u8>>], rule: usize) -> Vec<u8> {
            rules[rule]
                .iter()
                .flat_map(|&symbol| match symbol {
                    Terminal(byte) => vec![byte],
                    Rule(rule) => plain(rules, rule),
                })
                .collect()
        }
        let grammar = Grammar::new(&rules).unwrap();
        let text = plain(&rules, 0);
        assert_eq!(bodies(&grammar), rules.clone());
        assert_eq!(grammar.size(), rules.concat().len());
        assert_eq!(grammar.expand(text.len()).unwrap(), text);
        assert_eq!(repair::decompress(&grammar.to_bytes().unwrap(), text.len()).unwrap(), text);
        let start = usize::from(start) % (text.len() + 1);
        let end = text.len().min(start + usize::from(len));
        assert_eq!(grammar.extract(start as u64..end as u64).unwrap(), text[start..end]);
        assert!(grammar.extract(0..text.len() as u64 + 1).is_err());
    }
}

#[test]
fn bad_grammars_are_refused_before_any_expansion() {
    let refusal = |rules: &[&[Symbol<u8>]]| Grammar::new(rules).unwrap_err();
    assert_eq!(refusal(&[]), Error::corrupt(0, "a rule is missing"));
    assert_eq!(refusal(&[&[Rule(1)], &[Rule(2)]]), Error::corrupt(1, "a rule is missing"));
    assert_eq!(refusal(&[&[Rule(0)]]), Error::corrupt(0, "a rule reaches itself"));
    assert_eq!(
        refusal(&[&[], &[Rule(2)], &[Terminal(1), Rule(1)]]),
        Error::corrupt(2, "a rule reaches itself")
    );
    assert!(matches!(doubling(63), Err(Error::TooLarge { .. })));

    let huge = doubling(61).unwrap();
    assert_eq!(huge.text_len(), 1 << 62);
    assert_eq!(huge.expand(1 << 30), Err(Error::OutputLimit { limit: 1 << 30 }));
    assert_eq!(huge.extract((1 << 61) - 1..(1 << 61) + 2).unwrap(), b"bab");
    let mut bomb = doubling(28).unwrap().to_bytes().unwrap();
    assert_eq!(repair::decompress(&bomb, 1 << 20), Err(Error::OutputLimit { limit: 1 << 20 }));
    bomb.splice(..5, [100]);
    assert!(matches!(repair::decompress(&bomb, 1 << 20), Err(Error::Corrupt { .. })));
}

#[test]
fn a_very_deep_grammar_needs_no_stack() {
    const DEPTH: usize = 500_000;
    let chain = (1..=DEPTH).map(|next| vec![Rule(next), Terminal(b'x')]).chain([vec![]]);
    let grammar = Grammar::new(&chain.collect::<Vec<_>>()).unwrap();
    assert!(grammar.expand(DEPTH).unwrap() == [b'x'; DEPTH]);
    assert_eq!(grammar.extract(0..2).unwrap(), b"xx");
    assert!(sequitur::decompress(&grammar.to_bytes().unwrap(), DEPTH).unwrap() == [b'x'; DEPTH]);
}

/// A quadratic algorithm would take hours on these.
#[test]
fn runs_and_fibonacci_words_give_small_grammars() {
    for text in [vec![7; 1 << 20], samples::fibonacci_word(1 << 20)] {
        for grammar in [sequitur::grammar(&text).unwrap(), repair::grammar(&text).unwrap()] {
            assert!(grammar.size() < 120);
            assert!(grammar.expand(text.len()).unwrap() == text);
        }
    }
}
