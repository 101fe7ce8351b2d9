use super::*;

const EFFORTS: [mix::Effort; 3] = [mix::Effort::Fast, mix::Effort::Normal, mix::Effort::Best];

fn bits(steps: &[Vec<(bool, f64)>]) -> f64 {
    steps.iter().flatten().map(|(_, chance)| -chance.log2()).sum()
}

#[test]
fn keeps_the_contract() {
    for effort in EFFORTS {
        contract::check(|| mix::Mix::new(effort));
    }
}

#[test]
fn beats_any_one_half_life() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    assert!(mix::compress(&sorted).unwrap().len() < compress(&sorted).unwrap().len());
}

#[test]
fn threads_do_not_change_the_parts() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    let long = [sorted, vec![9; 9 << 20], samples::noise(99, 1)].concat();
    let coded = mix::compress(&long).unwrap();
    let mut codec = mix::Mix::default();
    codec.set_threads(Threads::new(2));
    assert!(codec.compress(&long).as_ref() == Ok(&coded));
    assert!(codec.decompress(&coded, long.len()) == Ok(long));
}

#[test]
fn codes_no_decision_that_is_certain() {
    // Runs start with a six times, b three times, and c and d twice, so the codewords have 1, 2, 3 and 3 bits.
    let steps = mix::Mix::default().steps(b"abacadabacdaab").unwrap();
    let branches: Vec<_> = steps.iter().map(|answers| answers.len() - 1).collect();
    assert_eq!(branches, [1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 2, 1, 0, 1]);
}

#[test]
fn each_effort_is_smaller() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    let sizes = EFFORTS.map(|effort| mix::Mix::new(effort).compress(&sorted).unwrap().len());
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn a_stream_costs_what_its_steps_say() {
    let sorted = bwt_mtf::bwt::compress(&samples::text(200_000)).unwrap();
    for effort in EFFORTS {
        let mut codec = mix::Mix::new(effort);
        let size = codec.compress(&sorted).unwrap().len() as f64;
        assert!((size / (bits(&codec.steps(&sorted).unwrap()) / 8.0) - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_long_certainty_is_soon_forgotten() {
    let cost_after = |pairs| {
        let steps = mix::Mix::default().steps(&[b"ab".repeat(pairs), vec![b'a'; 60]].concat());
        bits(&steps.unwrap()[2 * pairs..])
    };
    assert!(cost_after(500_000) < 1.2 * cost_after(20_000));
}
