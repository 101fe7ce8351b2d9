//! `cargo xtask features` runs this with one family alone.

#[test]
fn the_default_level_works_in_any_build() {
    let plain = b"a rose is a rose is a rose. ".repeat(50);
    let coded = frame::compress(&plain).unwrap();
    assert!(coded.len() < plain.len() / 2);
    assert_eq!(frame::compress_with(&plain, &frame::EncodeOptions::default()).as_ref(), Ok(&coded));
    assert_eq!(frame::decompress(&coded, plain.len()), Ok(plain));
}
