//! Each `unsafe` kernel against safe code for the same job.

use bwt_mtf::bwt::{Bwt, Filter};
use codec::Codec;
use lzrw1::{Lzrw1, Options, Token, Variant};

#[cfg(fuzzing)]
use codec::cpu::switch_kernels;

#[cfg(not(fuzzing))]
fn switch_kernels(_: bool) {}

/// Runs `work` with each kernel's safe twin in its place. Outside a fuzzer's build, it only runs it.
pub(crate) fn with_twins<T>(work: impl FnOnce() -> T) -> T {
    switch_kernels(false);
    let result = work();
    switch_kernels(true);
    result
}

/// The vector decoder against the tokens, expanded a byte at a time.
pub(crate) fn lzrw1(stream: &[u8]) {
    for variant in [Variant::Original, Variant::A] {
        let expand = || {
            lzrw1::tokens(variant, stream)?.try_fold(Vec::new(), |mut plain, token| {
                match token? {
                    Token::Literal(byte) => plain.push(byte),
                    Token::Copy { distance, length } => {
                        (0..length).for_each(|_| plain.push(plain[plain.len() - distance]))
                    }
                }
                Ok(plain)
            })
        };
        let expected = expand();
        let mut codec = Lzrw1::new(Options::new(variant));
        assert!(codec.decompress(stream, usize::MAX) == expected);
        // The sanitizer sees a write beyond a buffer only if the buffer ends there.
        let mut tight = vec![0; expected.as_ref().map_or(stream.len(), Vec::len)];
        let len = codec.decompress_into(stream, &mut tight);
        assert!(expected.is_err() || (len.is_ok() && Ok(tight) == expected));
    }
}

/// libsais against our own sorter.
pub(crate) fn sort(text: &[u8]) {
    let stream = Bwt::new(Filter::None).compress(text).unwrap();
    let before = bwt_mtf::suffix_array(text)
        .unwrap()
        .into_iter()
        .filter_map(|start| text.get((start as usize).checked_sub(1)?));
    assert!(text.last().into_iter().chain(before).eq(&stream[stream.len() - text.len()..]));
}

/// Move-to-front in vectors against a plain list.
pub(crate) fn mtf(bytes: &[u8]) {
    let mut list: Vec<u8> = (0..=255).collect();
    let mut rank_of = |byte: &u8| {
        let rank = list.iter().take_while(|&listed| listed != byte).count();
        list[..=rank].rotate_right(1);
        rank as u8
    };
    let ranks: Vec<_> = bytes.iter().map(&mut rank_of).collect();
    assert!(bwt_mtf::mtf::compress(bytes).unwrap() == ranks);
    assert!(bwt_mtf::mtf::decompress(&ranks, bytes.len()).unwrap() == bytes);
}
