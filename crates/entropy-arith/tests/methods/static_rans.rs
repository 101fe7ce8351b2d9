use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(range::Range::default);
}

#[test]
fn is_near_the_entropy() {
    let plain = samples::text(600_001);
    let ideal = |order| infotheory::empirical_entropy(&plain, order) * plain.len() as f64 / 8.0;
    let coded = range::compress(&plain).unwrap();
    assert!((coded.len() as f64) < 1.005 * ideal(0));
    assert!(range::decompress(&coded, plain.len()).as_ref() == Ok(&plain));
}
