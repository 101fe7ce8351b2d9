//! The standard library's parser is the reference.

use codec::contract::samples;
use filters::floats::{Float, MAX_PLACES};

#[test]
fn decimals_round_as_the_parser_does() {
    // The first two lie halfway between floats.
    let ties = [(1 << 53) + 1, (1 << 24) + 3, i64::MIN, i64::MAX].map(|digits| (digits, 0));
    let others = samples::random(1)
        .take(50_000)
        .map(|word| (word as i64 >> (word % 64), (word >> 8) as u8 % (MAX_PLACES + 1)));
    for (digits, places) in ties.into_iter().chain(others) {
        let text = format!("{digits}e-{places}");
        assert_eq!(
            Float::Double.of_decimal(digits, places),
            text.parse::<f64>().unwrap().to_bits(),
            "{text}"
        );
        assert_eq!(
            Float::Single.of_decimal(digits, places),
            text.parse::<f32>().unwrap().to_bits().into(),
            "{text}"
        );
    }
}

#[test]
fn a_short_decimal_gives_its_digits_back() {
    for word in samples::random(2).take(10_000) {
        let digits = word as i64 >> 20;
        let bits = format!("{digits}e-5").parse::<f64>().unwrap().to_bits();
        assert_eq!(Float::Double.to_decimal(bits, 5), Some(digits));
    }
}

#[test]
fn other_values_are_no_decimals() {
    for value in [-0.0, f64::NAN, f64::INFINITY, 1e300, 1e-300, 5e-324, 1.0 / 3.0] {
        assert_eq!(Float::Double.to_decimal(value.to_bits(), 4), None, "{value}");
    }
}

#[test]
fn the_fewest_common_places_are_found() {
    let places = |divisor: f64| {
        Float::Double.common_places((1..200).map(|count| (f64::from(count) / divisor).to_bits()))
    };
    assert_eq!([places(1.0), places(4.0), places(7.0)], [Some(0), Some(2), None]);
}
