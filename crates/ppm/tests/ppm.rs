//! The models against published values and a plain version, and the codecs against the contract.

use std::collections::{BTreeMap, BTreeSet};

use codec::contract::{self, samples, samples::Sample};
use ppm::{Alphabet, Codec, Coder, Error, Escape, Memory, Ppm, Predict, ppmc, star};

fn textbook(order: usize, letters: &[u8], exclusion: bool) -> ppmc::Options {
    let mut options = ppmc::Options::default().with_order(order).unwrap();
    (options.alphabet, options.exclusion, options.update_exclusion) =
        (Alphabet::new(letters).unwrap(), exclusion, false);
    options
}

fn fractions(model: &mut impl Predict, symbol: u8) -> Vec<(u32, u32)> {
    model.steps(symbol).unwrap().iter().map(|step| (step.count, step.total)).collect()
}

#[test]
fn the_codecs_keep_the_contract() {
    contract::check_one_pass(Ppm::default);
    contract::check_one_pass(ppmc::Ppmc::default);
    contract::check_one_pass(star::PpmStar::default);
}

#[test]
fn a_model_far_too_small_still_round_trips() {
    let samples = [Sample::new(
        "mixed",
        [samples::text(40_000), samples::noise(20_000, 1), vec![0; 20_000]].concat(),
    )];
    let memory = Memory::new(64 << 10).unwrap();
    for order in [1, 64] {
        let (mut tuned, mut plain) = (
            ppm::Options::default().with_order(order).unwrap(),
            ppmc::Options::default().with_order(order).unwrap(),
        );
        (tuned.memory, plain.memory) = (memory, memory);
        contract::check_with(|| Coder::new(ppm::Model::new(tuned)), &samples);
        contract::check_with(|| Coder::new(ppmc::Model::new(plain)), &samples);
    }
    let mut options = star::Options::default();
    options.memory = memory;
    contract::check_with(|| Coder::new(star::Model::new(options)), &samples);
    assert!(Memory::new(1000).is_err() && Memory::new(1 << 32).is_err());
}

#[test]
fn published_probabilities() {
    let check =
        |history: &str, next, order, letters: &str, without: &[(u32, u32)], with: &[(u32, u32)]| {
            for (exclusion, expected) in [(false, without), (true, with)] {
                let mut model = ppmc::Model::new(textbook(order, letters.as_bytes(), exclusion));
                model.prime(history.as_bytes()).unwrap();
                assert_eq!(fractions(&mut model, next), expected, "{history}");
            }
        };
    check("ACCBACCACBA", b'A', 2, "ABCD", &[(1, 2), (1, 4), (4, 14)], &[(1, 2), (1, 1), (4, 9)]);
    check("ATGACGA", b'T', 3, "ACGTN", &[(1, 2), (1, 4)], &[(1, 2), (1, 3)]);
    check("aabb", b'c', 1, "abcd", &[(1, 2), (2, 6), (1, 4)], &[(1, 2), (2, 4), (1, 2)]);
    for (exclusion, bits) in [(false, 30.809), (true, 26.832)] {
        let mut model = ppmc::Model::new(textbook(2, b"ABCDRZ", exclusion));
        assert!((model.score(b"ABRACADABRA").unwrap() - bits).abs() < 0.0005);
        assert!(matches!(model.prime(b"AX"), Err(Error::InvalidInput { offset: 1, .. })));
    }
}

/// PPM by the definition, with a table for each context.
fn plain_score(text: &[u8], order: usize, options: ppmc::Options) -> f64 {
    let (mut tables, mut bits) = (BTreeMap::<&[u8], BTreeMap<u8, u32>>::new(), 0.0);
    for (at, symbol) in text.iter().enumerate() {
        let (mut excluded, mut is_coded) = (BTreeSet::new(), false);
        for len in (0..=order.min(at)).rev() {
            let table = tables.entry(&text[at - len..at]).or_default();
            let counts = !is_coded || !options.update_exclusion;
            if !is_coded && !table.is_empty() {
                let weight =
                    |count: u32| if options.escape == Escape::D { 2 * count - 1 } else { count };
                let escape = if options.escape == Escape::A { 1 } else { table.len() as u32 };
                let open = table.iter().filter(|(other, _)| !excluded.contains(*other));
                let total = escape + open.map(|(_, &count)| weight(count)).sum::<u32>();
                bits += (f64::from(total)
                    / f64::from(table.get(symbol).map_or(escape, |&count| weight(count))))
                .log2();
                is_coded = table.contains_key(symbol);
                excluded.extend(table.keys().copied().filter(|_| options.exclusion));
            }
            *table.entry(*symbol).or_default() += u32::from(counts);
        }
        bits += if is_coded {
            0.0
        } else {
            ((options.alphabet.letters().len() - excluded.len()) as f64).log2()
        };
    }
    bits
}

#[test]
fn ppmc_is_the_definition_under_every_option() {
    contract::property(check as fn(Vec<u8>, u8, u8, bool, bool));
    fn check(bytes: Vec<u8>, order: u8, escape: u8, exclusion: bool, update_exclusion: bool) {
        let text: Vec<_> = bytes.iter().flat_map(|byte| [byte % 7, byte / 128, byte % 2]).collect();
        let order = usize::from(order % 8);
        let mut options = textbook(order, &[0, 1, 2, 3, 4, 5, 6, 7], exclusion);
        (options.escape, options.update_exclusion) =
            ([Escape::A, Escape::C, Escape::D][usize::from(escape % 3)], update_exclusion);
        let bits = ppmc::Model::new(options).score(&text).unwrap();
        assert!((bits - plain_score(&text, order, options)).abs() < 1e-6);
        let mut codec = Coder::new(ppmc::Model::new(options));
        let coded = codec.compress(&text).unwrap();
        assert!((bits / 8.0..bits / 8.0 + 10.0).contains(&(coded.len() as f64)));
        assert_eq!(codec.decompress(&coded, text.len()).unwrap(), text);
    }
}

#[test]
fn ppm_star_starts_from_the_shortest_deterministic_context() {
    contract::property(check as fn(Vec<u8>));
    fn check(bytes: Vec<u8>) {
        let (text, mut model) = (
            bytes.iter().map(|byte| byte % 3).collect::<Vec<_>>().repeat(2),
            star::Model::default(),
        );
        for (at, &symbol) in text.iter().enumerate() {
            let followers = |len: usize| {
                (len..at)
                    .filter(|&end| text[end - len..end] == text[at - len..at])
                    .map(|end| text[end])
                    .collect::<BTreeSet<_>>()
                    .len()
            };
            let shortest = (0..at).find(|&len| followers(len) == 1);
            let longest = (0..at).take_while(|&len| followers(len) > 0).last();
            assert_eq!(model.steps(symbol).unwrap()[0].order, shortest.or(longest));
        }
    }
}

/// A quadratic search would take hours on these.
#[test]
fn ppm_star_is_linear_on_repeats() {
    let broken_runs = b"aaaaab".repeat(100_000);
    for text in [
        vec![0; 1 << 19],
        samples::fibonacci_word(1 << 19),
        broken_runs,
        [vec![0; 1 << 18], vec![1]].concat().repeat(2),
    ] {
        let coded = star::compress(&text).unwrap();
        assert!(
            coded.len() < text.len() / 50 && star::decompress(&coded, text.len()).unwrap() == text
        );
    }
}

#[test]
fn a_distribution_sums_to_one_matches_the_score_and_teaches_nothing() {
    fn check(mut model: impl Predict) {
        let mut untouched = model.clone();
        for &symbol in &samples::text(500) {
            let distribution = model.distribution();
            assert!((distribution.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            let bits = model.score(&[symbol]).unwrap();
            assert!((bits + distribution[usize::from(symbol)].log2()).abs() < 1e-9);
            assert_eq!(untouched.score(&[symbol]), Ok(bits));
        }
    }
    check(ppm::Model::default());
    check(ppmc::Model::default());
    check(star::Model::default());
}

#[test]
fn the_tuned_model_beats_the_textbook() {
    let text = samples::text(100_000);
    assert!(ppm::compress(&text).unwrap().len() * 100 < ppmc::compress(&text).unwrap().len() * 97);
}
