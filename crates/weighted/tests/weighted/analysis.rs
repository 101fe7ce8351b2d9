use super::*;

#[test]
fn the_papers_example() {
    let text = b"dbcabcbcaaaa".map(|letter| usize::from(letter - b'a'));
    for (g, expected) in [
        (Growth::ADAPTIVE, "25.588 24.564 23.558"),
        (Growth::smooth(k(2)), "24.447 22.296 21.792"),
        (Growth::stepped(k(2)), "24.291 22.135 21.167"),
    ] {
        let total = |strategy| {
            format!(
                "{:.3}",
                Scheme::new(g, strategy, skip(3)).analyze(&text, 4).unwrap()[11].total_information
            )
        };
        assert_eq!(STRATEGIES.map(total).join(" "), expected);
    }
    let row =
        Scheme::new(Growth::stepped(k(2)), Strategy::All, skip(3)).analyze(&text, 4).unwrap()[4];
    assert_eq!(
        [row.weight, row.symbol_weight, row.total_weight, row.probability],
        [4.0, 2.0, 10.0, 0.2]
    );
}

#[test]
fn the_papers_selected_positions() {
    let check = |rule: Rule, g: Growth, expected: &[u64]| {
        let positions = rule.gaps(&g, 999).scan(0, |position, gap| {
            *position += gap;
            Some(*position)
        });
        assert_eq!(positions.take(expected.len()).collect::<Vec<_>>(), expected, "{rule:?}");
    };
    let power = |alpha, expected: &[u64]| check(Rule::Power { alpha }, Growth::ADAPTIVE, expected);
    power(250_000, &[1, 2, 3, 4, 5, 7, 9, 11]);
    power(500_000, &[1, 2, 4, 6, 8, 10, 13, 16, 19]);
    power(750_000, &[1, 3, 5, 8, 11, 15, 19]);
    power(1_000_000, &[1, 3, 6, 10, 15]);
    power(1_250_000, &[1, 3, 7, 13, 20, 29]);
    power(1_500_000, &[1, 4, 9, 17, 28, 43]);
    check(Rule::Tuned { threshold: 1_000_000 }, Growth::ADAPTIVE, &[1, 2, 5, 13, 35, 95]);
    check(Rule::Tuned { threshold: 1_000_000 }, Growth::smooth(k(2)), &[1, 2, 4, 6, 9, 12, 15]);
}
