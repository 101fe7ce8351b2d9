//! The paper's tables, and the integer coders against real arithmetic.

use std::num::{NonZeroU32, NonZeroU64};

use codec::contract::{self, property, samples};
use weighted::*;

const STRATEGIES: [Strategy; 3] = [Strategy::All, Strategy::Complete, Strategy::Subset];

fn k(k: u32) -> NonZeroU32 {
    NonZeroU32::new(k).unwrap()
}

fn skip(skip: u64) -> Rule {
    Rule::Constant(NonZeroU64::new(skip).unwrap())
}

#[test]
fn the_papers_example() {
    let text = b"dbcabcbcaaaa".map(|letter| usize::from(letter - b'a'));
    for (g, expected) in [
        (Growth::ADAPTIVE, "25.588 24.564 23.558"),
        (Growth::smooth(k(2)), "24.447 22.296 21.792"),
        (Growth::stepped(k(2)), "24.291 22.135 21.167"),
    ] {
        let total = |strategy| {
            format!(
                "{:.3}",
                Scheme::new(g, strategy, skip(3)).analyze(&text, 4).unwrap()[11].total_information
            )
        };
        assert_eq!(STRATEGIES.map(total).join(" "), expected);
    }
    let row =
        Scheme::new(Growth::stepped(k(2)), Strategy::All, skip(3)).analyze(&text, 4).unwrap()[4];
    assert_eq!(
        [row.weight, row.symbol_weight, row.total_weight, row.probability],
        [4.0, 2.0, 10.0, 0.2]
    );
}

#[test]
fn the_papers_selected_positions() {
    let check = |rule: Rule, g: Growth, expected: &[u64]| {
        let positions = rule.gaps(&g, 999).scan(0, |position, gap| {
            *position += gap;
            Some(*position)
        });
        assert_eq!(positions.take(expected.len()).collect::<Vec<_>>(), expected, "{rule:?}");
    };
    let power = |alpha, expected: &[u64]| check(Rule::Power { alpha }, Growth::ADAPTIVE, expected);
    power(250_000, &[1, 2, 3, 4, 5, 7, 9, 11]);
    power(500_000, &[1, 2, 4, 6, 8, 10, 13, 16, 19]);
    power(750_000, &[1, 3, 5, 8, 11, 15, 19]);
    power(1_000_000, &[1, 3, 6, 10, 15]);
    power(1_250_000, &[1, 3, 7, 13, 20, 29]);
    power(1_500_000, &[1, 4, 9, 17, 28, 43]);
    check(Rule::Tuned { threshold: 1_000_000 }, Growth::ADAPTIVE, &[1, 2, 5, 13, 35, 95]);
    check(Rule::Tuned { threshold: 1_000_000 }, Growth::smooth(k(2)), &[1, 2, 4, 6, 9, 12, 15]);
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
fn the_contract_is_kept() {
    contract::check(Weighted::default);
    for effort in EFFORTS {
        contract::check(|| mix::Mix::new(effort));
    }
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

#[test]
fn the_blend_beats_any_one_half_life_and_spans_parts_on_any_threads() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    assert!(mix::compress(&sorted).unwrap().len() < compress(&sorted).unwrap().len());

    let long = [sorted, vec![9; 9 << 20], samples::noise(99, 1)].concat();
    let (coded, mut codec) = (mix::compress(&long).unwrap(), mix::Mix::default());
    codec.set_threads(codec::parallel::Threads::new(2));
    assert!(
        codec.compress(&long).as_ref() == Ok(&coded)
            && codec.decompress(&coded, long.len()) == Ok(long)
    );
}

const EFFORTS: [mix::Effort; 3] = [mix::Effort::Fast, mix::Effort::Normal, mix::Effort::Best];

fn bits(steps: &[Vec<(bool, f64)>]) -> f64 {
    steps.iter().flatten().map(|(_, chance)| -chance.log2()).sum()
}

#[test]
fn the_blend_asks_nothing_that_it_knows() {
    // Runs start with a six times, b three times, and c and d twice, so the codewords have 1, 2, 3 and 3 bits.
    let steps = mix::Mix::default().steps(b"abacadabacdaab").unwrap();
    let branches: Vec<_> = steps.iter().map(|answers| answers.len() - 1).collect();
    assert_eq!(branches, [1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 2, 1, 0, 1]);
}

#[test]
fn each_effort_is_smaller_and_costs_what_its_steps_say() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    let sizes = EFFORTS.map(|effort| {
        let mut codec = mix::Mix::new(effort);
        let size = codec.compress(&sorted).unwrap().len() as f64;
        assert!((size / (bits(&codec.steps(&sorted).unwrap()) / 8.0) - 1.0).abs() < 0.01);
        size
    });
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn a_long_certainty_is_soon_forgotten() {
    let cost_after = |pairs| {
        let steps = mix::Mix::default().steps(&[b"ab".repeat(pairs), vec![b'a'; 60]].concat());
        bits(&steps.unwrap()[2 * pairs..])
    };
    assert!(cost_after(500_000) < 1.2 * cost_after(20_000));
}
