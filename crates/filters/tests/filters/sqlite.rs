//! The database was written by SQLite itself, from `readings.sql`.

use codec::contract::{self, samples, samples::Sample};
use filters::sqlite::{self, Sqlite};

const DATABASE: &[u8] = include_bytes!("../data/readings.sqlite");

fn lines() -> Vec<String> {
    let filtered = sqlite::compress(DATABASE).unwrap();
    String::from_utf8_lossy(&filtered).replace('\x1F', "|").lines().map(String::from).collect()
}

#[test]
fn keeps_the_contract() {
    let inside = [&samples::noise(777, 1), DATABASE, b"tail"].concat();
    let parts = [
        Sample::new("whole", DATABASE),
        Sample::new("cut", &DATABASE[5003..40_001]),
        Sample::new("inside", inside),
    ];
    contract::check(Sqlite::default);
    contract::check_with(Sqlite::default, &parts);
    assert!(contract::check_mutations(&mut Sqlite::default(), &DATABASE[..20_000], 2000) > 0);
}

#[test]
fn rows_come_out_as_sqlite_prints_them() {
    let lines = lines();
    // The id is not stored twice, so its column is null.
    for row in [
        "6||'station C|1700003600|1.6||0",
        "2||'station E|1700001200|-1.6||#\0\u{FFFD}\x1B_\x1BJ",
        "'station C|1700003600|6",
    ] {
        assert!(lines.iter().any(|line| line == row), "{row}");
    }
}

#[test]
fn only_rows_that_overflow_stay_opaque() {
    let lines = lines();
    assert_eq!(lines.iter().filter(|line| line.starts_with('?')).count(), 4);
    assert!(sqlite::leaf_bytes(DATABASE) > DATABASE.len() * 3 / 4);
}

#[test]
fn a_damaged_database_comes_back() {
    let mut damaged = DATABASE[..30_000].to_vec();
    for word in samples::random(3).take(600) {
        // Most changes go to the pages' headers and pointers.
        damaged[(word >> 32) as usize % 29 * 1024 + (word >> 8) as usize % (8 << (word % 8))] ^=
            1 << ((word >> 4) % 8);
        assert!(
            sqlite::decompress(&sqlite::compress(&damaged).unwrap(), damaged.len()).as_ref()
                == Ok(&damaged)
        );
        if word % 16 == 0 {
            damaged.copy_from_slice(&DATABASE[..30_000]);
        }
    }
}
