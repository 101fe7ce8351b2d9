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

#[test]
fn each_message_starts_from_the_primed_model() {
    fn check(mut model: impl Predict) {
        let text = samples::text(40_000);
        model.prime(&text[..30_000]).unwrap();
        let mut reused = Coder::new(model.clone());
        // Short ones are undone, a long one is copied over, and noise makes the model start again.
        let noise = samples::noise(99_000, 1);
        for message in [
            &text[30_000..30_100],
            &noise[..40],
            &text[35_000..],
            &text[..90],
            &noise,
            &text[31_000..31_050],
        ] {
            let coded = Coder::new(model.clone()).compress(message).unwrap();
            assert!(reused.compress(message).unwrap() == coded);
            assert!(reused.decompress(&coded[..coded.len() / 2], message.len()).is_err());
            assert!(reused.decompress(&coded, message.len()).unwrap() == message);
        }
    }
    let memory = Memory::new(3 << 20).unwrap();
    let mut tuned = ppm::Options::default();
    let mut fading = ppmc::Options::default().with_half_life(9).unwrap();
    let mut unbounded = star::Options::default();
    tuned.memory = memory;
    fading.memory = memory;
    unbounded.memory = memory;
    check(ppm::Model::new(tuned));
    check(ppmc::Model::new(fading));
    check(star::Model::new(unbounded));
}

#[test]
fn a_saved_model_codes_as_before() {
    let text = samples::text(9000);
    let mut options = ppm::Options::default().with_order(3).unwrap();
    options.memory = Memory::new(1 << 20).unwrap();
    let mut model = ppm::Model::new(options);
    model.prime(&text[..8000]).unwrap();
    let saved = model.save().unwrap();
    let loaded = ppm::Model::load(&saved, options.memory).unwrap();
    assert_eq!(loaded.save().as_ref(), Ok(&saved));
    assert_eq!(
        Coder::new(loaded).compress(&text[8000..]),
        Coder::new(model.clone()).compress(&text[8000..])
    );

    assert!(ppm::Model::load(&saved, Memory::new(1 << 19).unwrap()).is_err());
    for at in (0..saved.len()).step_by(37) {
        let mut damaged = saved.clone();
        damaged[at] ^= 1;
        assert!(ppm::Model::load(&damaged, Memory::default()).is_err());
        assert!(ppm::Model::load(&saved[..at], Memory::default()).is_err());
    }
    model.prime(&samples::noise(200_000, 1)).unwrap();
    assert!(model.save().is_err());
}

#[test]
fn the_saved_form_never_changes() {
    let mut options = ppm::Options::default();
    options.alphabet = Alphabet::new(b"ab").unwrap();
    let mut model = ppm::Model::new(options);
    model.prime(b"abba").unwrap();
    let stream = Coder::new(ppm::Model::new(options)).compress(b"abba").unwrap();
    let body = [&b"PPM\x01\x05\x80\x80\x80\x80\x01\x02ab"[..], &stream].concat();
    assert_eq!(model.save().unwrap(), [&body[..], &crc32fast::hash(&body).to_le_bytes()].concat());
}
