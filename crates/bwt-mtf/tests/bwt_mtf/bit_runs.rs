use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(rle_bits::RleBits::default);
}

#[test]
fn runs_of_bits_fill_their_fields() {
    assert!(
        rle_bits::runs(&[0b0111_1001, 0b1100_0001, 0b0101_1000], 21)
            .eq([1, 4, 2, 3, 5, 1, 1, 1, 1, 2])
    );
    let options = rle_bits::Options::default().with_bits(3).unwrap();
    assert!(
        rle_bits::runs(&[0, 0, 0, 8], 29)
            .flat_map(|run| rle_bits::fields(run, options))
            .eq([7, 7, 7, 7, 0, 1])
    );
}
