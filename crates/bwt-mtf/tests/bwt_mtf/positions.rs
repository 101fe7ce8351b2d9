use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(bstw::Bstw::default);
    contract::check(interval::Interval::default);
}

#[test]
fn bstw_gives_the_worked_positions() {
    let show = |(position, new): (u64, Option<u8>)| {
        format!("{position}{}", new.map_or(String::new(), |byte| format!(" {}", char::from(byte))))
    };
    assert_eq!(
        bstw::steps(b"abcadeabfd").map(show).collect::<Vec<_>>().join(" "),
        "1 a 2 b 3 c 3 4 d 5 e 3 5 6 f 5"
    );
    let positions: Vec<_> =
        bstw::steps(b"aa bbb cccc ddddd eeeeee fffffffgggggggg").map(|step| step.0).collect();
    assert_eq!(
        [
            Delta::<Zeros>::default().total_length(&positions),
            Gamma::<Zeros>::default().total_length(&positions)
        ],
        [Ok(81), Ok(74)]
    );
}
