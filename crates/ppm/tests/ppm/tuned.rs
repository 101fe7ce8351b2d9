use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(Ppm::default);
}

#[test]
fn the_tuned_model_beats_the_textbook() {
    let text = samples::text(100_000);
    assert!(ppm::compress(&text).unwrap().len() * 100 < ppmc::compress(&text).unwrap().len() * 97);
}
