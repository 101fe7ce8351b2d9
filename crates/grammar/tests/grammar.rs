//! The grammar type, and each algorithm's invariants.

use std::collections::HashMap;

use codec::contract::{self, samples};
use grammar::Symbol::{self, Rule, Terminal};
use grammar::{Error, Grammar, repair, sequitur};

fn bodies<T: Copy>(grammar: &Grammar<T>) -> Vec<Vec<Symbol<T>>> {
    grammar.rules().map(Iterator::collect).collect()
}

/// Rules after the first are A, B, and so on.
fn spelled(grammar: &Grammar<u8>) -> Vec<String> {
    let letter = |symbol| {
        char::from(match symbol {
            Terminal(byte) => byte,
            Rule(rule) => b'@' + rule as u8,
        })
    };
    grammar.rules().map(|body| body.map(letter).collect()).collect()
}

/// How often each digram occurs without overlapping.
fn digram_counts(bodies: &[Vec<Symbol<u32>>]) -> HashMap<[Symbol<u32>; 2], usize> {
    let mut counts = HashMap::new();
    for body in bodies {
        let mut last_counted = None;
        for &digram in body.array_windows() {
            let overlaps = last_counted == Some(digram);
            last_counted = (!overlaps).then_some(digram);
            *counts.entry(digram).or_default() += usize::from(!overlaps);
        }
    }
    counts
}

/// Texts over small alphabets of large symbols, with runs and repeats.
fn texts() -> impl Iterator<Item = Vec<u32>> {
    let random = (0..1500u64).map(|seed| {
        let draws = samples::random(seed << 32).take(seed as usize % 200);
        let runs = draws.flat_map(|draw| {
            std::iter::repeat_n(
                !((draw % (1 + seed % 5)) as u32),
                1 + (draw >> 32) as usize % (1 + seed as usize % 3 * 2),
            )
        });
        runs.collect::<Vec<_>>().repeat(1 + seed as usize % 7 / 5)
    });
    let bytes = [samples::fibonacci_word(3000), samples::text(3000), vec![0; 2500]];
    random.chain(bytes.map(|text| text.into_iter().map(u32::from).collect()))
}

#[test]
fn the_codecs_keep_the_contract() {
    contract::check(sequitur::Sequitur::default);
    contract::check(repair::RePair::default);
}

#[test]
fn published_grammars() {
    assert_eq!(spelled(&sequitur::grammar(b"abcdbcabcdbc").unwrap()), ["AA", "aBdB", "bc"]);
    assert_eq!(spelled(&repair::grammar(b"aaa").unwrap()), ["aaa"]);
    let rules = spelled(&repair::grammar(b"singing_do_wah_diddy_diddy_dum_diddy_do").unwrap());
    assert_eq!((&*rules[1], rules.len() - 1, rules[0].len()), ("_d", 8, 15));
}

#[test]
fn sequitur_has_unique_digrams_and_useful_rules() {
    for text in texts() {
        let grammar = sequitur::grammar(&text).unwrap();
        assert_eq!(grammar.expand(text.len()).unwrap(), text);
        let bodies = bodies(&grammar);
        assert!(digram_counts(&bodies).values().all(|&count| count == 1), "{text:?}");
        for rule in 1..bodies.len() {
            let uses = bodies.iter().flatten().filter(|&&symbol| symbol == Rule(rule)).count();
            assert!(uses >= 2 && bodies[rule].len() >= 2, "{text:?}");
        }
    }
}

/// Replays the rules on the text by the definition.
#[test]
fn repair_always_replaces_a_most_frequent_pair() {
    for text in texts() {
        let bodies = bodies(&repair::grammar(&text).unwrap());
        let mut rest = [text.iter().copied().map(Terminal).collect::<Vec<_>>()];
        for (rule, pair) in bodies.iter().enumerate().skip(1) {
            let counts = digram_counts(&rest);
            assert!(
                counts[&pair[..]] >= 2 && Some(&counts[&pair[..]]) == counts.values().max(),
                "{text:?}"
            );
            for symbol in std::mem::take(&mut rest[0]) {
                let ends_pair =
                    symbol == pair[1] && rest[0].pop_if(|last| *last == pair[0]).is_some();
                rest[0].push(if ends_pair { Rule(rule) } else { symbol });
            }
        }
        assert_eq!(rest[0], bodies[0]);
        assert!(digram_counts(&rest).values().all(|&count| count == 1), "{text:?}");
    }
}

#[test]
fn any_valid_grammar_expands_extracts_and_is_stored() {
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
        let (grammar, text) = (Grammar::new(&rules).unwrap(), plain(&rules, 0));
        assert_eq!((bodies(&grammar), grammar.size()), (rules.clone(), rules.concat().len()));
        assert_eq!(grammar.expand(text.len()).unwrap(), text);
        assert_eq!(repair::decompress(&grammar.to_bytes().unwrap(), text.len()).unwrap(), text);
        let start = usize::from(start) % (text.len() + 1);
        let end = text.len().min(start + usize::from(len));
        assert_eq!(grammar.extract(start as u64..end as u64).unwrap(), text[start..end]);
        assert!(grammar.extract(0..text.len() as u64 + 1).is_err());
    }
}

fn doubling(levels: usize) -> grammar::Result<Grammar<u8>> {
    let rules = (1..=levels).map(|next| vec![Rule(next); 2]);
    Grammar::new(&rules.chain([vec![Terminal(b'a'), Terminal(b'b')]]).collect::<Vec<_>>())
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
    assert_eq!(
        (huge.text_len(), huge.expand(1 << 30)),
        (1 << 62, Err(Error::OutputLimit { limit: 1 << 30 }))
    );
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
            assert!(grammar.size() < 120 && grammar.expand(text.len()).unwrap() == text);
        }
    }
}
