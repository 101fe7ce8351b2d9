//! Values worked from the definitions, and searches by brute force.

use std::collections::BTreeSet;

use codec::contract::property;
use infotheory::*;

#[track_caller]
fn close(value: f64, expected: f64) {
    assert!((value - expected).abs() < 5e-5, "{value} is not {expected}");
}

#[test]
fn entropy_and_redundancy() -> Result<()> {
    let p6 = Distribution::new(&[0.67, 0.11, 0.07, 0.06, 0.05, 0.04])?;
    close(p6.entropy(), 1.6513);
    close(p6.expected_length(&[1, 3, 3, 3, 4, 4])?, 1.75);
    close(p6.redundancy(&[1, 3, 3, 3, 4, 4])?, 0.0987);
    close(Distribution::from_counts(&[95, 2, 0, 3])?.entropy(), 0.3349);
    close(information(0.125)?, 3.0);
    Ok(())
}

#[test]
fn bad_arguments_are_refused() {
    for probabilities in [&[][..], &[0.5, 0.4], &[1.5, -0.5], &[f64::NAN]] {
        assert!(Distribution::new(probabilities).is_err());
    }
    assert!(Distribution::from_counts(&[0]).is_err());
    assert!(Fraction::new(1, 0).is_err());
    assert!(information(0.0).is_err());
    assert!(information(f64::NAN).is_err());
    assert!(kraft_sum(&[1], 1).is_err());
    assert!(kraft_sum(&[u32::MAX], 2).is_err());
}

#[test]
fn empirical_entropy_and_model_costs() {
    // In "mississippi", i is followed by s s p, s by s i s i, and p by p i: 8.7549 bits.
    let text = b"mississippi";
    close(empirical_entropy(text, 0), 1.82307);
    close(empirical_entropy(text, 1), 8.7549 / 11.0);
    assert_eq!([empirical_entropy(text, usize::MAX), empirical_entropy(b"", 0)], [0.0; 2]);
    for (model, header, data) in [
        (Model::Static, 0, 88.0),
        (Model::SemiStaticUniform, 40, 22.0),
        (Model::SemiStaticCounted { count_bits: 4 }, 56, 20.05375),
        (Model::FirstOrder { count_bits: 4 }, 104, 10.7549),
    ] {
        assert_eq!(cost(text, model).header_bits, header);
        close(cost(text, model).total_bits(), header as f64 + data);
    }
}

#[test]
fn kraft_sums_are_exact() -> Result<()> {
    assert_eq!(kraft_sum(&[2, 1, 2, 2, 2], 3)?.to_string(), "7/9");
    let words = [vec![1, 0], vec![0], vec![1, 1], vec![1, 2], vec![2, 0]];
    assert_eq!(prefix_code(&[2, 1, 2, 2, 2], 3)?, words);
    let mut deep: Vec<u32> = (1..=300).collect();
    assert!(!is_complete(&deep, 2)?);
    deep.push(300);
    assert!(is_complete(&deep, 2)?);
    Ok(())
}

#[test]
fn a_prefix_code_exists_exactly_when_kraft_allows() {
    fn holds(lengths: Vec<u8>, radix: u8) -> bool {
        let radix = 2 + u32::from(radix % 3);
        let lengths: Vec<u32> = lengths.iter().take(12).map(|&n| 1 + u32::from(n % 6)).collect();
        let fits = lengths.iter().map(|n| radix.pow(6 - n)).sum::<u32>() <= radix.pow(6);
        prefix_code(&lengths, radix).map_or(!fits, |words| {
            fits && is_prefix_free(&words) && words.iter().map(|w| w.len() as u32).eq(lengths)
        })
    }
    property(holds as fn(_, _) -> bool);
}

/// Checks any witness, and says whether there is one.
fn is_ambiguous(words: &[&str]) -> bool {
    let Some(found) = find_ambiguity::<u8>(words) else { return false };
    assert_ne!(found.parses[0], found.parses[1]);
    for parse in &found.parses {
        assert_eq!(
            parse.iter().map(|&word| words[word]).collect::<String>().as_bytes(),
            found.text
        );
    }
    true
}

#[test]
fn textbook_codes() {
    for words in [&["0", "01", "11"][..], &["0", "01", "011", "0111"]] {
        assert!(!is_ambiguous(words));
        assert!(!is_prefix_free::<u8>(words));
    }
    for words in [&["0", "01", "10"][..], &["0", "1", "00", "11"], &["1", "1"], &[""]] {
        assert!(is_ambiguous(words));
    }
}

#[test]
fn every_small_code_agrees_with_brute_force() {
    let all: Vec<String> = (2..16).map(|n| format!("{n:b}")[1..].into()).collect();
    for set in (0u32..1 << all.len()).filter(|set| set.count_ones() == 3) {
        let words: Vec<&str> =
            (0..all.len()).filter(|i| set >> i & 1 == 1).map(|i| &*all[i]).collect();
        let mut texts = Vec::new();
        let mut longest = vec![String::new()];
        for _ in 0..6 {
            longest = longest
                .iter()
                .flat_map(|text| words.iter().map(move |w| format!("{text}{w}")))
                .collect();
            texts.extend(longest.clone());
        }
        assert_eq!(
            is_ambiguous(&words),
            BTreeSet::from_iter(&texts).len() < texts.len(),
            "{words:?}"
        );
    }
}
