use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(repair::RePair::default);
}

#[test]
fn gives_the_published_grammars() {
    assert_eq!(spelled(&repair::grammar(b"aaa").unwrap()), ["aaa"]);
    let rules = spelled(&repair::grammar(b"singing_do_wah_diddy_diddy_dum_diddy_do").unwrap());
    assert_eq!(&*rules[1], "_d");
    assert_eq!(rules.len() - 1, 8);
    assert_eq!(rules[0].len(), 15);
}

/// Replays the rules on the text by the definition.
#[test]
fn repair_always_replaces_a_most_frequent_pair() {
    for text in texts() {
        let bodies = bodies(&repair::grammar(&text).unwrap());
        let mut rest = [text.iter().copied().map(Terminal).collect::<Vec<_>>()];
        for (rule, pair) in bodies.iter().enumerate().skip(1) {
            let counts = digram_counts(&rest);
            assert!(counts[&pair[..]] >= 2, "{text:?}");
            assert!(Some(&counts[&pair[..]]) == counts.values().max(), "{text:?}");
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
