use super::*;

#[test]
fn lz78_keeps_the_contract() {
    contract::check(Lz78::default);
    for indices in [Indices::Growing, Indices::Fixed, Indices::Elias] {
        for (when_full, bits) in [(WhenFull::Reset, 1), (WhenFull::Reset, 8), (WhenFull::Freeze, 8)]
        {
            let options = lz78::Options::default().with_indices(indices).when_full(when_full);
            contract::check_with(|| Lz78::new(options.with_bits(bits).unwrap()), &few_samples());
        }
    }
}

#[test]
fn published_pairs() {
    let pairs = |text: &[u8]| {
        Lz78::default()
            .pairs(text)
            .unwrap()
            .iter()
            .map(|pair| format!("{}{}", pair.index, char::from(pair.next.unwrap())))
            .collect::<Vec<_>>()
    };
    assert_eq!(pairs(b"010100010"), ["00", "01", "11", "10", "30"]);
    assert_eq!(pairs(b"badadadabaab"), ["0b", "0a", "0d", "2d", "4a", "1a", "2b"]);

    let example = b"aa bbb cccc ddddd eeeeee fffffffgggggggg";
    let options = lz78::Options::default().with_alphabet(Alphabet::new(b" abcdefg").unwrap());
    let mut codec = Lz78::new(options.with_indices(Indices::Fixed).with_bits(5).unwrap());
    let pairs = codec.pairs(example).unwrap();
    assert_eq!(pairs.len(), 22);
    assert_eq!(pairs[21].index, 20);
    assert_eq!(pairs[21].next, None);
    assert_eq!(pairs.iter().map(|pair| pair.bits).sum::<u32>(), 173);
    let stream = codec.compress(example).unwrap();
    assert_eq!(stream.len(), 1 + 173usize.div_ceil(8));
    assert_eq!(codec.decompress(&stream, 40).unwrap(), example);
}
