use super::*;

#[test]
fn canonical_codewords_in_both_orders() {
    let words = |code: &Code| {
        code.codewords().map(|(_, word)| word.to_string()).collect::<Vec<_>>().join(" ")
    };
    let longest = complete(&[2, 5, 5, 3, 2, 5, 5, 2], Order::LongestFirst);
    assert_eq!(words(&longest), "01 00000 00001 001 10 00010 00011 11");
    assert!(FirstCode::new(&longest).first_codes().eq([2, 1, 1, 2, 0]));
    assert_eq!(
        words(&complete(&[3, 2, 4, 2, 3, 3, 4], Order::ShortestFirst)),
        "100 00 1110 01 101 110 1111"
    );
}

#[test]
fn bad_lengths_are_refused() -> Result<()> {
    let new =
        |lengths: &[u32], completeness| Code::new(lengths, Order::ShortestFirst, completeness);
    assert!(new(&[1, 1, 1], Completeness::Optional).is_err());
    assert!(new(&[57], Completeness::Optional).is_err());
    assert!(new(&[1, 2], Completeness::Required).is_err());
    assert!(lengths::limited(&[1; 5], 2).is_err());
    let code = new(&[1, 2], Completeness::Optional)?;
    let windows = [
        Tree::new(&code).look_up(!0),
        FirstCode::new(&code).look_up(!0),
        Table::new(&code).look_up(!0),
    ];
    assert_eq!(windows, [None; 3]);
    Ok(())
}
