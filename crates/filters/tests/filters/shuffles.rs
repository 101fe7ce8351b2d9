use codec::contract;
use filters::{ByteOrder, Codec, delta::Delta, transpose::Transpose};

#[test]
fn differences_keep_the_contract() {
    contract::check(Delta::default);
    contract::check(|| Delta::new(6, 3, ByteOrder::Big).unwrap());
}

#[test]
fn a_difference_borrows_across_bytes() {
    let mut big = Delta::new(2, 2, ByteOrder::Big).unwrap();
    assert_eq!(big.compress(&[1, 0, 0, 255, 7]).unwrap(), [1, 0, 255, 255, 7]);
}

#[test]
fn a_stride_must_hold_whole_numbers() {
    assert!(Delta::new(3, 2, ByteOrder::Little).is_err());
    assert!(Delta::new(0, 1, ByteOrder::Little).is_err());
}

#[test]
fn transposition_keeps_the_contract() {
    contract::check(Transpose::default);
    contract::check(|| Transpose::new(13).unwrap());
}
