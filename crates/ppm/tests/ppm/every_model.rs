use super::*;

#[test]
fn a_model_far_too_small_still_round_trips() {
    let samples = [Sample::new(
        "mixed",
        [samples::text(40_000), samples::noise(20_000, 1), vec![0; 20_000]].concat(),
    )];
    let memory = Memory::new(64 << 10).unwrap();
    for order in [1, 64] {
        let mut tuned = ppm::Options::default().with_order(order).unwrap();
        let mut plain = ppmc::Options::default().with_order(order).unwrap();
        tuned.memory = memory;
        plain.memory = memory;
        contract::check_with(|| Coder::new(ppm::Model::new(tuned)), &samples);
        contract::check_with(|| Coder::new(ppmc::Model::new(plain)), &samples);
    }
    let mut options = star::Options::default();
    options.memory = memory;
    contract::check_with(|| Coder::new(star::Model::new(options)), &samples);
    assert!(Memory::new(1000).is_err());
    assert!(Memory::new(1 << 32).is_err());
}

#[test]
fn a_distribution_is_what_coding_would_use() {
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
