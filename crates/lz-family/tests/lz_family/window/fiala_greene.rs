use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(A1::default);
}

#[test]
fn a1_interrupts_a_run_only_for_three_bytes() {
    assert_eq!(a1::compress(b"abxab").unwrap(), b"\x04abxab");
    assert_eq!(a1::compress(b"abcabcab").unwrap(), b"\x02abc\x40\x02");
    assert_eq!(a1::compress(b"abcdabccd").unwrap(), b"\x03abcd\x20\x03\x10\x04");
    assert_eq!(a1::decompress(b"\x02ab", ANY), Err(Error::truncated(3)));
}
