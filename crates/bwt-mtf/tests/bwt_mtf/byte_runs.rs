use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(rle::Rle::default);
}

#[test]
fn runs_take_a_few_bytes() {
    assert!(rle::runs(b"acccbbaaabb").eq(b"acbab".iter().zip([1, 3, 2, 3, 2])));
    assert_eq!(rle::compress(b"\0\0\0\0a\xff").unwrap(), b"\x01\0b\xff\x01");
    for (byte, len) in [0, 1, 255]
        .into_iter()
        .flat_map(|byte| [7, 8, 9, 65_535, 65_536, 65_537, 65_540, 131_073].map(|len| (byte, len)))
    {
        let mut codec = rle::Rle::default();
        let coded = codec.compress(&vec![byte; len]).unwrap();
        assert!(coded.len() < 24);
        assert!(codec.decompress(&coded, len) == Ok(vec![byte; len]));
    }
}
