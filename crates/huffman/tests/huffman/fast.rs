use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(Huffman::default);
}

#[test]
fn the_tuned_method_caps_deep_trees_at_little_cost() {
    let skewed: Vec<u8> =
        samples::random(1).take(32_768).map(|word| word.trailing_zeros() as u8).collect();
    let (_, lengths) = Huffman::segments(&skewed).next().unwrap();
    let counts: Vec<u64> = (0..=255)
        .map(|byte| skewed.iter().filter(|&&other| other == byte).count() as u64)
        .collect();
    assert_eq!(lengths.iter().max(), Some(&11));
    assert!(
        cost(&counts, &lengths) * 1000
            < cost(&counts, &lengths::limited(&counts, 11).unwrap()) * 1005
    );
    assert!(decompress(&compress(&skewed).unwrap(), skewed.len()) == Ok(skewed));
}
