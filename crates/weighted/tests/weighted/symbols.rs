use super::*;

/// Symbols from a few dozen that drift over the whole alphabet.
fn drifting(len: usize, alphabet: usize) -> Vec<usize> {
    let symbol =
        |(at, word): (usize, u64)| (at / 500 + word.trailing_zeros() as usize) * 7919 % alphabet;
    samples::random(1).take(len).enumerate().map(symbol).collect()
}

#[test]
fn sizes_are_those_of_the_analysis() {
    let text = drifting(20_000, 1000);
    for strategy in STRATEGIES {
        // Under slow growth, no weight falls to the floor that the analysis lacks.
        for g in [Growth::ADAPTIVE, Growth::smooth(k(9000))] {
            let scheme = Scheme::new(g, strategy, skip(7));
            let ideal =
                scheme.analyze(&text, 1000).unwrap()[text.len() - 1].total_information / 8.0;
            let len = scheme.compress_symbols(&text, 1000).unwrap().len() as f64;
            assert!((len / ideal - 1.0).abs() < 0.005, "{strategy:?}: {len} against {ideal}");
        }
    }
}

#[test]
fn every_alphabet_and_strategy_round_trips() {
    for alphabet in [1, 2, 257, 70_000, 1 << 24] {
        let text = drifting(9000, alphabet);
        for (strategy, half_life) in STRATEGIES.into_iter().zip([1, 30, 2]) {
            let scheme = Scheme::new(
                Growth::stepped(k(half_life)),
                strategy,
                Rule::Power { alpha: 900_000 },
            );
            let coded = scheme.compress_symbols(&text, alphabet).unwrap();
            assert!(scheme.decompress_symbols(&coded, alphabet, text.len()).as_ref() == Ok(&text));
        }
    }
}

#[test]
fn bad_input_is_an_error() {
    let mut scheme =
        Scheme::new(Growth::smooth(k(8)), Strategy::Complete, Rule::Tuned { threshold: u32::MAX });
    let text = drifting(300, 999);
    let coded = scheme.compress_symbols(&text, 999).unwrap();
    assert!(matches!(scheme.decompress_symbols(&coded, 999, 299), Err(Error::OutputLimit { .. })));
    assert!(
        (0..coded.len()).all(|len| scheme.decompress_symbols(&coded[..len], 999, 300).is_err())
    );
    let absurd = [&[0xFF; 8][..], &[1], &[0; 20]].concat();
    assert!(
        [1, 2]
            .into_iter()
            .all(|alphabet| scheme.decompress_symbols(&absurd, alphabet, usize::MAX).is_err())
    );
    assert!(matches!(
        scheme.compress_symbols(&[0, 5], 5),
        Err(Error::InvalidInput { offset: 1, .. })
    ));
    assert!(scheme.compress_symbols(&[], 0).is_err());
    scheme.direction = Direction::Forward;
    assert!(scheme.compress_symbols(&[0], 5).is_err());
}

/// Made by this encoder, so it only guards against change.
#[test]
fn the_stream_never_changes() {
    let scheme = Scheme::new(Growth::smooth(k(16)), Strategy::Complete, skip(3));
    let coded = scheme.compress_symbols(&drifting(9000, 70_000), 70_000).unwrap();
    let digest =
        coded.iter().fold(0u32, |digest, &byte| digest.wrapping_mul(31).wrapping_add(byte.into()));
    assert_eq!((coded.len(), digest), (2750, 1_824_254_068));
}
