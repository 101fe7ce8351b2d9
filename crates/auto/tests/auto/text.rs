//! Records of several lines, and short text.

use codec::contract::{self, kinds, samples};

use crate::{descriptions, general_size, size};

const LEN: usize = 300_000;

#[test]
fn records_are_split_by_line_from_any_start_and_with_any_line_end() {
    let reads = String::from_utf8(kinds::reads(LEN)).unwrap();
    for line_end in ["\n", "\r\n", "\r"] {
        for start in [0, 40, 100] {
            let plain = reads[start..].replace('\n', line_end).into_bytes();
            assert_eq!(descriptions(&plain), ["records of lines: 4 in each"]);
            let ratio = size(&plain) as f64 / general_size(&plain) as f64;
            assert!(ratio < 0.8, "{line_end:?} from {start}: {ratio}");
        }
    }
}

#[test]
fn records_that_slip_out_of_step_come_back() {
    let mut plain = kinds::reads(LEN);
    plain.splice(1000..1000, *b"\n\n\n");
    assert!(size(&plain) < general_size(&plain));
}

#[test]
fn damage_to_records_is_harmless() {
    let plain = kinds::reads(70_000);
    assert!(contract::check_mutations(&mut auto::Auto::default(), &plain, 200) > 0);
}

#[test]
fn short_prose_goes_to_ppm() {
    let plain = include_bytes!("../../../../LICENSE-APACHE");
    let ratio = size(plain) as f64 / general_size(plain) as f64;
    assert!(ratio < 0.97, "{ratio}");
}

#[test]
fn short_text_that_repeats_itself_does_not() {
    let plain = samples::text(3000).repeat(100);
    assert!(size(&plain) <= general_size(&plain) + 1);
}

#[test]
fn nor_does_a_short_gene() {
    let base =
        |(at, byte): (usize, u8)| if at % 61 == 0 { b'\n' } else { b"ACGT"[usize::from(byte) % 4] };
    let plain = Vec::from_iter(samples::noise(100_000, 1).into_iter().enumerate().map(base));
    assert!(size(&plain) <= general_size(&plain) + 1);
}
