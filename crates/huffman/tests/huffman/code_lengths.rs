use super::*;

#[test]
fn textbook_lengths() -> Result<()> {
    let p6 = [67, 11, 7, 6, 5, 4];
    assert_eq!(lengths::shannon(&p6), [1, 4, 4, 5, 5, 5]);
    assert_eq!([lengths::shannon_fano(&p6), lengths::huffman(&p6)], [[1, 3, 3, 3, 4, 4]; 2]);
    assert_eq!(lengths::huffman_from_sorted(&[4, 5, 6, 7, 11, 67])?, [4, 4, 3, 3, 3, 1]);
    let optimum = |weights: &[u64]| cost(weights, &lengths::huffman(weights));
    assert_eq!(
        [optimum(&p6), optimum(&[2, 3, 4, 5, 6, 7, 8, 5]), optimum(&[95, 2, 3])],
        [175, 117, 105]
    );
    assert_eq!(optimum(&lengths::extension(&[95, 2, 3], 2)?), 12_215);
    let weights = [20, 16, 15, 12, 11, 10, 10, 6];
    assert_eq!(cost(&weights, &lengths::d_ary(&weights, 3)?), 196);
    assert_eq!(lengths::huffman(&[0, 9, 0]), [0, 1, 0]);
    Ok(())
}

#[test]
fn lengths_are_optimal_and_complete() {
    fn holds(draws: (u8, u8, u8, u8, u8, u8), cap: u8) {
        let weights = <[u8; 6]>::from(draws).map(|draw| 1 + (u64::from(draw).pow(2) >> (draw % 8)));
        let cap = 3 + u32::from(cap % 3);
        let all = (0..cap.pow(6)).map(|n| [0, 1, 2, 3, 4, 5].map(|at| 1 + n / cap.pow(at) % cap));
        let best = all
            .filter(|lengths| lengths.iter().map(|length| 32 >> length).sum::<u32>() <= 32)
            .map(|lengths| cost(&weights, &lengths))
            .min();
        let limited = lengths::limited(&weights, cap).unwrap();
        assert!(Some(cost(&weights, &limited)) == best);
        assert!(limited.iter().all(|&length| length <= cap));
        for lengths in [limited, lengths::huffman(&weights), lengths::shannon_fano(&weights)] {
            assert_eq!(infotheory::is_complete(&lengths, 2), Ok(true));
        }
        assert!(infotheory::kraft_sum(&lengths::shannon(&weights), 2).unwrap() <= 1.into());
    }
    property(holds as fn(_, _));
}
