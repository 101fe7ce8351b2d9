//! A table keeps its gain, however it was saved.

use codec::contract::kinds::{self, Reading};

use crate::size;

const ROWS: usize = 6000;

fn saved(row: impl Fn(Reading) -> String) -> String {
    kinds::readings().take(ROWS).map(row).collect()
}

fn with_commas(reading: Reading) -> String {
    reading.fields().join(",") + "\n"
}

/// `text` may take at most `slack` more bytes than the plain table.
#[track_caller]
fn check(text: &str, slack: usize) {
    let plain = size(saved(with_commas).as_bytes());
    let found = size(text.as_bytes());
    assert!(found <= plain + slack, "{found} against {plain}");
}

#[test]
fn the_plain_table_costs_little_more_than_its_entropy() {
    // A step of the temperature is one of 7, and the counts have 6 and 10 bits. All else follows.
    let entropy = ROWS as f64 * (7f64.log2() + 16.0) / 8.0;
    let ratio = size(saved(with_commas).as_bytes()) as f64 / entropy;
    assert!((1.0..1.08).contains(&ratio), "{ratio}");
}

#[test]
fn crlf() {
    check(&saved(with_commas).replace('\n', "\r\n"), 40);
}

#[test]
fn bare_cr() {
    check(&saved(with_commas).replace('\n', "\r"), 40);
}

#[test]
fn words_in_a_windows_code_page() {
    let table = saved(with_commas).into_bytes();
    let plain = size(&table);
    let cyrillic = |letter: u8| vec![0xE0 + letter % 32];
    let katakana = |letter: u8| vec![0x83, 0x40 + letter % 32];
    for spell in [cyrillic, katakana] {
        let recode = |&byte: &u8| match byte {
            b'a'..=b'z' | b' ' => spell(byte),
            _ => vec![byte],
        };
        let found = size(&Vec::from_iter(table.iter().flat_map(recode)));
        assert!(found <= plain + 100, "{found} against {plain}");
    }
}

#[test]
fn tabs() {
    check(&saved(with_commas).replace(',', "\t"), 40);
}

#[test]
fn semicolons_and_decimal_commas() {
    check(&saved(with_commas).replace(',', ";").replace('.', ","), 40);
}

#[test]
fn quotes_with_line_breaks_inside() {
    let quoted = saved(|reading| format!("\"{}\"\n", reading.fields().join("\",\"")));
    check(&quoted.replace("Old Mill", "Old,\r\n\"\"Mill\"\""), 80);
}

#[test]
fn a_mark_a_title_and_no_last_line_end() {
    check(
        &format!(
            "\u{FEFF}Readings, 2024\n\ntime,station,celsius,in,out,total\n{}",
            saved(with_commas).trim_end()
        ),
        200,
    );
}

#[test]
fn ragged_rows() {
    let ragged = |reading: Reading| match reading.counts[0] % 8 {
        0 => reading.fields()[..5].join(",") + "\n",
        1 => reading.fields().join(",") + ",checked\n",
        _ => with_commas(reading),
    };
    check(&saved(ragged), 900);
}

#[test]
fn missing_values() {
    let gappy = |reading: Reading| {
        let mut fields = reading.fields();
        if reading.counts[0] < 4 {
            fields[5] = ["", "NA", "-0", "n/a"][reading.counts[0] as usize].into();
        }
        fields.join(",") + "\n"
    };
    check(&saved(gappy), 400);
}
