use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(|| words::Words::new(words::Options::default().with_cache(500).unwrap()));
}

#[test]
fn a_word_beyond_the_cache_has_no_rank() {
    let ranks = |cache| {
        words::steps(b"to be or to", words::Options::default().with_cache(cache).unwrap()).last()
    };
    assert_eq!([ranks(3), ranks(2)], [Some((&b"to"[..], Some(2))), Some((&b"to"[..], None))]);
}
