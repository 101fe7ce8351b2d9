use super::*;

#[test]
fn a_cut_stream_is_truncated() {
    let plain = samples::text(300);
    let codecs: [&mut dyn Codec; 5] = [
        &mut wnc::Wnc::default(),
        &mut arith(0),
        &mut arith(2),
        &mut range::Range::default(),
        &mut bilevel(16),
    ];
    for (index, codec) in codecs.into_iter().enumerate() {
        let coded = codec.compress(&plain).unwrap();
        // The last byte of a `wnc` stream may hold no bit.
        for len in 0..coded.len() - usize::from(index == 0) {
            assert_eq!(
                codec.decompress(&coded[..len], 9999),
                Err(Error::truncated(len)),
                "codec {index}"
            );
        }
    }
}
