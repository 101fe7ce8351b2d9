use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(mtf::Mtf::default);
}

#[test]
fn the_lists_agree_with_a_plain_one() {
    let bytes = [samples::text(3000), samples::noise(3000, 1)].concat();
    let mut plain = MoveAhead::new((0..=255).collect(), usize::MAX);
    let mut encoder = MoveToFront::default();
    let mut decoder = MoveToFront::default();
    (0..=255)
        .rev()
        .for_each(|byte: u8| assert_eq!([encoder.encode(byte), decoder.encode(byte)], [None; 2]));
    for ((byte, rank), distance) in
        bytes.iter().zip(mtf::compress(&bytes).unwrap()).zip(interval::steps(&bytes))
    {
        assert_eq!([plain.encode(byte), encoder.encode(*byte)], [Some(rank.into()); 2]);
        assert_eq!(decoder.decode(rank.into()), Some(*byte));
        assert!(distance > rank.into());
    }
}

#[test]
fn transposing_moves_one_place() {
    let mut transpose = MoveAhead::new(b"abcd".to_vec(), 1);
    assert_eq!(b"dddda".map(|byte| transpose.encode(&byte).unwrap()), [3, 2, 1, 0, 1]);
}
