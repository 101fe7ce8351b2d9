use super::*;

fn textbook(order: usize, letters: &[u8], exclusion: bool) -> ppmc::Options {
    let mut options = ppmc::Options::default().with_order(order).unwrap();
    options.alphabet = Alphabet::new(letters).unwrap();
    options.exclusion = exclusion;
    options.update_exclusion = false;
    options
}

fn fractions(model: &mut impl Predict, symbol: u8) -> Vec<(u32, u32)> {
    model.steps(symbol).unwrap().iter().map(|step| (step.count, step.total)).collect()
}

/// PPM by the definition, with a table for each context.
fn plain_score(text: &[u8], order: usize, options: ppmc::Options) -> f64 {
    let mut tables = BTreeMap::<&[u8], BTreeMap<u8, u32>>::new();
    let mut bits = 0.0;
    for (at, symbol) in text.iter().enumerate() {
        let mut excluded = BTreeSet::new();
        let mut is_coded = false;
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
fn keeps_the_contract() {
    contract::check_one_pass(ppmc::Ppmc::default);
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

#[test]
fn ppmc_is_the_definition_under_every_option() {
    contract::property(check as fn(Vec<u8>, u8, u8, bool, bool));
    fn check(bytes: Vec<u8>, order: u8, escape: u8, exclusion: bool, update_exclusion: bool) {
        let text: Vec<_> = bytes.iter().flat_map(|byte| [byte % 7, byte / 128, byte % 2]).collect();
        let order = usize::from(order % 8);
        let mut options = textbook(order, &[0, 1, 2, 3, 4, 5, 6, 7], exclusion);
        options.escape = [Escape::A, Escape::C, Escape::D][usize::from(escape % 3)];
        options.update_exclusion = update_exclusion;
        let bits = ppmc::Model::new(options).score(&text).unwrap();
        assert!((bits - plain_score(&text, order, options)).abs() < 1e-6);
        let mut codec = Coder::new(ppmc::Model::new(options));
        let coded = codec.compress(&text).unwrap();
        assert!((bits / 8.0..bits / 8.0 + 10.0).contains(&(coded.len() as f64)));
        assert_eq!(codec.decompress(&coded, text.len()).unwrap(), text);
    }
}

/// Without exclusion, a stream can escape from a context and then name one of its symbols.
#[test]
fn a_symbol_that_follows_its_own_escape_is_refused() {
    let mut options = ppmc::Options::default();
    options.exclusion = false;
    let mut codec = Coder::new(ppmc::Model::new(options));
    let coded = codec.compress(&samples::text(900)).unwrap();
    let refusals = (0..50).filter(|&seed| {
        let stream = [&coded[..20], &samples::noise(2000, seed)].concat();
        codec.decompress(&stream, 9000).is_err_and(|error| error.to_string().contains("own escape"))
    });
    assert_eq!(refusals.count(), 50);
}
