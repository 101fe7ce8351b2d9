use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(sequitur::Sequitur::default);
}

#[test]
fn gives_the_published_grammar() {
    assert_eq!(spelled(&sequitur::grammar(b"abcdbcabcdbc").unwrap()), ["AA", "aBdB", "bc"]);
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
            assert!(uses >= 2, "{text:?}");
            assert!(bodies[rule].len() >= 2, "{text:?}");
        }
    }
}
