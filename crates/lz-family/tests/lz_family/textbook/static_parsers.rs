use super::*;

#[test]
fn the_four_static_parsers() {
    let words = ["a", "b", "c", "d", "e", "ab", "bcde"];
    let dictionary = Dictionary::new(words.map(str::as_bytes)).unwrap();
    let parse = |strategy| {
        dictionary
            .parse(b"abcde", strategy)
            .unwrap()
            .iter()
            .map(|&word| words[word])
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(parse(Strategy::Greedy), "ab c d e");
    assert_eq!(parse(Strategy::LongestFragmentFirst), "a bcde");
    assert_eq!(parse(Strategy::FewestWords), "a bcde");
    assert_eq!(parse(Strategy::FewestBits(&[1, 1, 1, 1, 1, 3, 9])), "a b c d e");
    for strategy in [Strategy::Greedy, Strategy::LongestFragmentFirst, Strategy::FewestWords] {
        assert!(matches!(
            dictionary.parse(b"abxa", strategy),
            Err(Error::InvalidInput { offset: 2, .. })
        ));
    }
    assert!(dictionary.parse(b"a", Strategy::FewestBits(&[1])).is_err());
    assert!(Dictionary::new([&[1][..], &[1]]).is_err());
    assert!(Dictionary::<u32>::new([[]]).is_err());

    // The longest fragment can be the wrong one.
    let dictionary =
        Dictionary::new([&[1u32][..], &[6], &[1, 2, 3], &[4, 5, 6], &[2, 3, 4, 5]]).unwrap();
    assert_eq!(
        dictionary.parse(&[1, 2, 3, 4, 5, 6], Strategy::LongestFragmentFirst).unwrap(),
        [0, 4, 1]
    );
    assert_eq!(dictionary.parse(&[1, 2, 3, 4, 5, 6], Strategy::FewestWords).unwrap(), [2, 3]);
}
