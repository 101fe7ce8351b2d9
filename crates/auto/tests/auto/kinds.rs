use codec::contract::{kinds, samples};

use crate::{DATABASE, descriptions, general_size, size};

const LEN: usize = 200_000;

/// For each of `kinds::all`: what it is taken for, and the most of the general coder's size that it may take.
const EXPECTED: [(&str, f64); 11] = [
    ("table: 6 columns at ','", 0.5),
    ("table: aligned lines of 53", 0.5),
    ("table: JSON", 0.8),
    ("table: XML", 0.5),
    ("text with numbers", 0.8),
    ("table: records of 13 bytes", 0.5),
    ("samples: 2 × i16", 0.65),
    ("samples: 3 × u8, rows of 150", 0.8),
    ("samples: f32", 0.95),
    ("x86 code", 0.8),
    ("ARM64 code", 0.8),
];

#[test]
fn each_kind_is_recognised() {
    for (sample, (description, _)) in kinds::all(LEN).iter().zip(EXPECTED) {
        assert_eq!(descriptions(&sample.data), [description], "{}", sample.name);
    }
}

#[test]
fn each_kind_gains_from_any_start() {
    for (sample, (_, most)) in kinds::all(LEN).iter().zip(EXPECTED) {
        for start in [0, 1001, 2002] {
            let plain = &sample.data[start..];
            let ratio = size(plain) as f64 / general_size(plain) as f64;
            assert!(ratio < most, "{} from {start}: {ratio}", sample.name);
        }
    }
}

#[test]
fn a_database_gains() {
    assert!(size(DATABASE) < general_size(DATABASE) / 2);
}

#[test]
fn other_data_loses_one_byte() {
    for sample in samples::standard() {
        // Noise is not sorted, which takes a plan.
        let slack = if sample.name == "long noise" { 16 } else { 1 };
        assert!(size(&sample.data) <= general_size(&sample.data) + slack, "{}", sample.name);
    }
}

#[test]
fn an_array_that_repeats_itself_does_not_lose() {
    // The loop is longer than a sample, and shorter than a copy.
    let plain = kinds::sound(20_000).repeat(40);
    assert!(size(&plain) <= general_size(&plain) + 1);
}
