//! Streams that no encoder writes are refused, where taking them would drop or invent data.

use filters::{Error, escapes, numbers, sqlite};

fn is_corrupt(outcome: filters::Result<Vec<u8>>) -> bool {
    matches!(outcome, Err(Error::Corrupt { .. }))
}

#[test]
fn escapes_takes_only_utf_8_and_marked_bytes() {
    for stream in [&b"\x80A"[..], b"\xF5\x82", b"\xC1\x81", b"\xC3A", b"\xE0\x80\x80", b"\xFFA"] {
        assert!(is_corrupt(escapes::decompress(stream, 99)), "{stream:x?}");
    }
}

#[test]
fn sqlite_uses_all_its_parts() {
    let mut stream = sqlite::compress(b"hello").unwrap();
    stream[0] = 2;
    assert!(is_corrupt(sqlite::decompress(&stream, 99)));
}

#[test]
fn numbers_uses_all_its_groups() {
    let mut stream = numbers::compress(b"text").unwrap();
    stream.pop();
    stream.extend([2, 0, 7]);
    assert!(is_corrupt(numbers::decompress(&stream, 99)));
}
