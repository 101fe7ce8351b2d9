use codec::contract::{self, kinds, samples};
use filters::Output;
use filters::table::{Columns, Shape, Table};

/// Splits `text` under the shape that it has, and checks that it comes back.
fn table(text: impl AsRef<[u8]>) -> (String, Table) {
    let (shape, table) = Columns::table(text.as_ref()).unwrap().expect("a table");
    check_join(&table, text.as_ref());
    (shape.to_string(), table)
}

fn check_join(table: &Table, text: &[u8]) {
    let joined = Output::collect(usize::MAX, |output| table.join(output)).unwrap();
    assert!(joined == text, "{}", text.escape_ascii());
}

/// The numbers of `cells`, when a table has them over and over as its second column.
fn numbers(cells: &[&str]) -> Vec<i64> {
    let text: String = cells.iter().map(|cell| format!("x\t{cell}\n")).collect();
    table(text.repeat(30)).1.columns()[1].numbers().iter().copied().take(cells.len()).collect()
}

#[test]
fn keeps_the_contract() {
    contract::check(Columns::default);
    contract::check_with(Columns::default, &kinds::all(3000));
}

#[test]
fn damage_is_harmless() {
    for text in [kinds::csv(2000), kinds::json(4000), kinds::records(2000), kinds::aligned(2000)] {
        assert!(contract::check_mutations(&mut Columns::default(), &text, 1500) > 0);
    }
}

#[test]
fn each_kind_has_its_shape() {
    let shapes = [kinds::csv, kinds::aligned, kinds::json, kinds::xml, kinds::records]
        .map(|kind| table(&kind(50_000)[77..]).0);
    assert_eq!(
        shapes,
        ["6 columns at ','", "aligned lines of 53", "JSON", "XML", "records of 13 bytes"]
    );
}

#[test]
fn each_kind_gives_the_temperatures() {
    let expected: Vec<_> =
        kinds::readings().skip(3).take(200).map(|reading| reading.temperature).collect();
    for kind in [kinds::csv, kinds::aligned, kinds::json, kinds::xml, kinds::records] {
        let (shape, table) = table(kind(50_000));
        let has_them =
            |numbers: &[i64]| numbers.windows(expected.len()).any(|window| window == expected);
        assert!(table.columns().iter().any(|column| has_them(column.numbers())), "{shape}");
    }
}

#[test]
fn decimals_are_numbers_however_they_are_written() {
    assert_eq!(numbers(&["007", "120", "000"]), [7, 120, 0]);
    assert_eq!(numbers(&["1.50", "-0.25", "+3.00", ".75"]), [150, -25, 300, 75]);
    assert_eq!(numbers(&["21,5", "22", "-0,5"]), [215, 220, -5]);
    assert_eq!(numbers(&["\"$12\"", "\"$9\""]), [12, 9]);
    assert_eq!(numbers(&["1.25e-05", "3.50e-05"]), [125, 350]);
}

#[test]
fn a_cell_with_no_number_repeats_the_last() {
    assert_eq!(numbers(&["5", "NA", "6", "", "7", "-0", "8", "9"]), [5, 5, 6, 6, 7, 7, 8, 9]);
}

#[test]
fn dates_count_up_in_any_order_of_their_parts() {
    let formats: [fn(u32, u32, u32) -> String; 3] = [
        |year, month, day| format!("{year}-{month:02}-{day:02}"),
        |year, month, day| format!("{day:02}.{month:02}.{year}"),
        |year, month, day| format!("{month}/{day}/{year}"),
    ];
    for format in formats {
        let text: String = (0..1000)
            .map(|day| {
                format!("x;{}\r\n", format(1999 + day / 360, 1 + day / 30 % 12, 1 + day % 30))
            })
            .collect();
        assert!(
            table(text).1.columns()[1].numbers().iter().copied().eq(0..1000),
            "{}",
            format(1, 2, 3)
        );
    }
}

#[test]
fn quotes_hold_delimiters_and_line_ends() {
    let text: String = (0..50).map(|row| format!("\"a,\"\"b\"\"\nc\",{row}\n")).collect();
    let (_, table) = table(text);
    assert!(table.columns()[1].numbers().iter().copied().eq(0..50));
}

#[test]
fn any_text_comes_back_under_any_shape() {
    let pieces = [
        ",",
        ",",
        ",",
        "\n",
        "\n",
        "\r\n",
        "\"",
        " ",
        "   ",
        "0",
        "00",
        "7",
        "12",
        "-",
        "+",
        ".",
        "e-5",
        ":",
        "NA",
        "\0",
        "\x01",
        "9223372036854775807",
        "{\"k\":",
        "<in>",
    ];
    let models = [kinds::csv, kinds::aligned, kinds::json, kinds::xml, kinds::records]
        .map(|kind| kind(4000));
    let shapes = models.each_ref().map(|text| Columns::table(text).unwrap().unwrap().0);
    let mut words = samples::random(4);
    for round in 0..3000 {
        let shape: &Shape = &shapes[round % shapes.len()];
        // From a sound table with one flaw, to nothing but flaws.
        let mut text = models[round % shapes.len()][..round % 7 * 500].to_vec();
        for word in words.by_ref().take(1 << (round % 9)) {
            let at = (word >> 32) as usize % (text.len() + 1);
            text.splice(
                at..text.len().min(at + (word >> 8) as usize % 3),
                pieces[word as usize % pieces.len()].bytes(),
            );
        }
        Table::split(&text, shape).unwrap().inspect(|table| check_join(table, &text));
    }
}
