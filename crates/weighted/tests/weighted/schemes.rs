use super::*;

fn every_combination(half_life: u32) -> Vec<Options> {
    let mut all = vec![Options::default()];
    let mut vary = |count: usize, set: &dyn Fn(&mut Options, usize)| {
        all = all
            .iter()
            .flat_map(|&base| {
                (0..count).map(move |at| {
                    let mut options = base;
                    set(&mut options, at);
                    options
                })
            })
            .collect();
    };
    vary(1, &|o, _| o.half_life = HalfLife::Fixed(k(half_life)));
    vary(3, &|o, at| o.family = [Family::Adaptive, Family::Stepped, Family::Smooth][at]);
    vary(3, &|o, at| o.strategy = STRATEGIES[at]);
    vary(3, &|o, at| {
        o.selection =
            [skip(70), Rule::Power { alpha: 1_000_000 }, Rule::Tuned { threshold: 500_000 }][at];
    });
    vary(3, &|o, at| {
        o.direction = [Direction::Backward, Direction::Forward, Direction::Bidirectional][at];
    });
    vary(2, &|o, at| o.back_end = [BackEnd::Arithmetic, BackEnd::Huffman][at]);
    all
}

#[test]
fn the_coders_come_near_real_arithmetic() {
    let bytes: Vec<u8> =
        samples::noise(100_000, 1).iter().map(|byte| (byte % 4) & (byte / 64)).collect();
    let text: Vec<usize> = bytes.iter().map(|&byte| byte.into()).collect();
    for g in [
        Growth::ADAPTIVE,
        Growth::smooth(k(64)),
        Growth::stepped(k(64)),
        Growth::smooth(k(u32::MAX)),
    ] {
        for mut scheme in STRATEGIES.map(|strategy| Scheme::new(g, strategy, skip(3))) {
            let ideal = scheme.analyze(&text, 4).unwrap()[text.len() - 1].total_information / 8.0;
            let ratio = scheme.compress(&bytes).unwrap().len() as f64 / ideal;
            assert!((0.995..1.005).contains(&ratio), "{scheme:?}: {ratio}");
        }
    }
}

#[test]
fn looking_forward_makes_the_last_symbols_free() {
    let text = [vec![0; 1000], vec![1; 9000]].concat();
    for direction in [Direction::Forward, Direction::Bidirectional] {
        let mut scheme = Scheme::new(Growth::ADAPTIVE, Strategy::All, skip(1));
        scheme.direction = direction;
        // log₂ of 10,000 choose 1000 is 586 bytes.
        assert!((586..610).contains(&scheme.compress(&text).unwrap().len()));
        scheme.weights = Growth::smooth(k(500));
        assert!(scheme.compress(&text).unwrap().len() < 250);
    }
}

#[test]
fn every_combination_round_trips() {
    fn holds(text: Vec<u8>, pick: usize) {
        let all = every_combination([1, 16, u32::MAX][pick % 3]);
        for &options in all.iter().skip(pick % 7).step_by(7) {
            let coded = Weighted::new(options).compress(&text).unwrap();
            assert!(
                Weighted::new(options).decompress(&coded, text.len()).as_ref() == Ok(&text),
                "{options:?}"
            );
        }
    }
    property(holds as fn(_, _));
    (0..7).for_each(|pick| holds([samples::text(2000), samples::noise(500, 1)].concat(), pick));
}

#[test]
fn keeps_the_contract() {
    contract::check(Weighted::default);
    let selective = |options: &Options| {
        options.family == Family::Smooth
            && options.strategy != Strategy::All
            && options.selection == Rule::Power { alpha: 1_000_000 }
    };
    let samples: Vec<_> = samples::standard()
        .into_iter()
        .filter(|sample| sample.data.len() <= 20_000 && !(16..=257).contains(&sample.data.len()))
        .collect();
    every_combination(1)
        .into_iter()
        .filter(selective)
        .for_each(|options| contract::check_with(|| Weighted::new(options), &samples));
}
