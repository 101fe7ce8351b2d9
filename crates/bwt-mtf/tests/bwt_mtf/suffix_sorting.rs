use super::*;

#[test]
fn suffixes_come_out_sorted() {
    fn holds(bytes: Vec<u8>, alphabet: u8, repeats: u8) {
        let text = bytes
            .iter()
            .map(|byte| byte % (1 + alphabet % 4))
            .collect::<Vec<_>>()
            .repeat(1 + usize::from(repeats % 9));
        check(&text);
    }
    fn check(text: &[u8]) {
        let mut expected: Vec<u32> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&start| &text[start as usize..]);
        assert!(suffix_array(text) == Ok(expected));
    }
    property(holds as fn(_, _, _));
    samples::standard()
        .iter()
        .for_each(|sample| check(&sample.data[..sample.data.len().min(70_000)]));
}

/// Checks an order in linear time: neighbours must be in order by their first symbols, and then by the ranks of what
/// follows those.
fn assert_sorted<T: Ord>(name: &str, text: &[T], order: &[u32]) {
    let mut ranks = vec![0; text.len() + 1];
    (1..).zip(order).for_each(|(rank, &start)| ranks[start as usize] = rank);
    assert_eq!(order.len(), text.len(), "{name}");
    assert!(
        order
            .iter()
            .map(|&start| (&text[start as usize], ranks[start as usize + 1]))
            .is_sorted_by(|a, b| a < b),
        "{name}"
    );
}

/// Texts that take each way through the sorter: few names, many, mostly unique ones, long runs, and no spare room.
fn long_texts() -> Vec<samples::Sample> {
    const LEN: usize = 400_000;
    let noise = samples::noise(LEN, 1);
    let zigzag: Vec<_> =
        noise.iter().zip([0, 0x80].repeat(LEN)).map(|(byte, top)| byte >> 5 | top).collect();
    let runs: Vec<_> = noise[..9000]
        .iter()
        .flat_map(|&byte| vec![[0, 1, 255][usize::from(byte % 3)]; usize::from(byte / 3)])
        .collect();
    let own = [
        ("noise with a repeat", [&noise[..], &noise[..50_000], &[0; 99]].concat()),
        ("zigzag", zigzag),
        ("noise and runs", [&noise[..], &runs].concat()),
        ("runs", runs),
        ("Fibonacci", samples::fibonacci_word(LEN)),
    ];
    own.map(|(name, data)| samples::Sample::new(name, data))
        .into_iter()
        .chain(contract::kinds::all(LEN))
        .collect()
}

#[test]
fn long_texts_come_out_sorted() {
    for samples::Sample { name, data } in long_texts() {
        assert_sorted(&name, &data, &suffix_array(&data).unwrap());
    }
}

#[test]
fn integers_come_out_sorted() {
    fn holds(symbols: Vec<u32>, alphabet: u8, repeats: u8) {
        for scale in [1, u32::MAX / 40] {
            let text: Vec<_> = symbols
                .iter()
                .map(|symbol| symbol % (1 + u32::from(alphabet % 40)) * scale)
                .collect();
            let text = text.repeat(1 + usize::from(repeats % 9));
            assert_sorted("integers", &text, &bwt_mtf::suffix_array_of_integers(&text).unwrap());
        }
    }
    property(holds as fn(_, _, _));
}

#[test]
fn rotations_in_place_agree_with_the_plain_form() {
    fn check(text: &[u8]) {
        let mut last = text.to_vec();
        let row = rotations::forward_in_place(&mut last, bwt_mtf::Threads::new(2)).unwrap();
        assert!(last == rotations::forward(text).unwrap().0);
        rotations::inverse_in_place(&mut last, row).unwrap();
        assert!(last == text);
    }
    fn holds(bytes: Vec<u8>, alphabet: u8, repeats: u8) {
        let text: Vec<_> = bytes.iter().map(|byte| byte % (1 + alphabet % 4)).collect();
        check(&text.repeat(1 + usize::from(repeats % 40)));
    }
    property(holds as fn(_, _, _));
    long_texts().iter().take(5).for_each(|sample| check(&sample.data));
}

#[test]
fn any_column_inverts_as_one_chain_would() {
    for (len, row) in [(1, 0), (1025, 1024), (70_001, 3000), (70_001, 70_000)] {
        let last = samples::text(len);
        let mut sorted: Vec<_> = (0..len).collect();
        sorted.sort_by_key(|&row| last[row]);
        let mut links = vec![0; len];
        sorted.into_iter().enumerate().for_each(|(rank, row)| links[row] = rank);
        let mut text: Vec<_> = std::iter::successors(Some(row), |&row| Some(links[row]))
            .take(len)
            .map(|row| last[row])
            .collect();
        text.reverse();
        assert!(rotations::inverse(&last, row) == Ok(text));
    }
}
