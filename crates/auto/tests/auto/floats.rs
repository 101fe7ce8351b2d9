//! Floats that have no order, in binary and in decimal, and data that is all but noise.

use codec::contract::{self, kinds, samples};
use codec::varint;

use crate::{descriptions, general_size, size};

const LEN: usize = 300_000;

#[test]
fn weights_are_split_into_planes_from_any_start() {
    for (width, most) in [(2, 0.68), (4, 0.84), (8, 0.93)] {
        let weights = kinds::weights(LEN, width);
        for start in [0, 1, 3] {
            let plain = &weights[start..];
            let expected = format!("byte planes: floats of {} bits", 8 * width);
            assert!(descriptions(plain).contains(&expected), "{width} from {start}");
            let ratio = size(plain) as f64 / plain.len() as f64;
            assert!(ratio < most, "{width} from {start}: {ratio}");
        }
    }
}

/// An `f16` has only five bits of exponent, so the top plane holds three bits of its mantissa too.
#[test]
fn half_precision_weights_are_split_into_planes() {
    /// The bias of an `f32`'s exponent, less that of an `f16`'s.
    const REBIAS: u32 = 127 - 15;

    let half = |&single: &[u8; 4]| {
        let bits = u32::from_le_bytes(single);
        let magnitude = (bits << 1 >> 14).saturating_sub(REBIAS << 10);
        ((bits >> 31 << 15 | magnitude) as u16).to_le_bytes()
    };
    let plain = Vec::from_iter(kinds::weights(2 * LEN, 4).as_chunks().0.iter().flat_map(half));
    assert_eq!(descriptions(&plain), ["byte planes: floats of 16 bits"]);
    assert!(size(&plain) < general_size(&plain));
}

#[test]
fn times_of_64_bits_cost_little_more_than_their_steps() {
    const COUNT: usize = 50_000;

    let times = samples::noise(COUNT, 1).into_iter().scan(1_700_000_000_000, |millis, step| {
        *millis += i64::from(step);
        Some(*millis * 1_000_000)
    });
    let plain = Vec::from_iter(times.flat_map(i64::to_le_bytes));
    assert_eq!(descriptions(&plain), ["samples: i64"]);
    assert!(size(&plain) < COUNT + COUNT / 50);
}

#[test]
fn noise_is_not_sorted_and_hardly_grows() {
    let noise = samples::noise(LEN, 1);
    assert_eq!(descriptions(&noise), ["byte planes: noise"]);
    assert!(size(&noise) < LEN + 32);
}

#[test]
fn noise_that_repeats_itself_does_not_lose() {
    for period in [300, 5000, 20_000, 70_000] {
        let plain = samples::noise(period, 2).repeat(LEN / period);
        assert!(size(&plain) <= general_size(&plain) + 64, "{period}");
    }
}

#[test]
fn a_member_with_repeats_does_not_follow_a_larger_one_without() {
    const ROW_LEN: usize = 1200;
    const ROWS: usize = 40;

    for larger in [samples::noise(2 * LEN, 4), kinds::weights(2 * LEN, 4)] {
        let (larger, stock) = larger.split_at(larger.len() - ROWS * ROW_LEN);
        let row = |word: u64| &stock[word as usize % ROWS * ROW_LEN..][..ROW_LEN];
        let picks = Vec::from_iter(samples::random(5).flat_map(row).take(LEN).copied());
        let members =
            [samples::Sample::new("larger", larger), samples::Sample::new("picks", picks)];
        assert!(size(&kinds::tar(&members)) < size(larger) + LEN / 4);
    }
}

/// The stream is made by hand from the format's description, with every plane stored.
#[test]
fn planes_are_read_as_they_are_specified() -> auto::Result<()> {
    const FLAT_WITH_LZ_HUFFMAN: u8 = 0x14;
    const PLANES: u8 = 17;
    const PART_LEN: usize = 128 << 10;

    let sized =
        |bytes: &[u8]| Vec::from_iter(varint::bytes(bytes.len() as u64).chain(bytes.to_vec()));
    for width in [2, 4, 8] {
        let plain = samples::noise((PART_LEN + 5) * width + 2, 3);
        let (values, rest) = plain[1..].split_at(plain.len() - 2);
        let rotated = |value: &[u8]| {
            let bits = value.iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
            (bits << 1 | bits >> (8 * width - 1)).to_le_bytes()
        };
        let part = |values: &[u8]| {
            let plane =
                |place| Vec::from_iter(values.chunks(width).map(|value| rotated(value)[place]));
            sized(&Vec::from_iter((0..width).flat_map(|place| sized(&plane(place)))))
        };
        let parts = Vec::from_iter(values.chunks(PART_LEN * width).flat_map(part));
        let len = Vec::from_iter(varint::bytes(plain.len() as u64));
        let stream = [
            &[FLAT_WITH_LZ_HUFFMAN][..],
            &len,
            &[1, PLANES],
            &len,
            &sized(&[&[width as u8, 1, plain[0]], &parts[..], rest].concat()),
            &sized(&lz_huffman::compress(&[])?),
        ];
        assert!(auto::decompress(&stream.concat(), plain.len())? == plain, "{width}");
    }
    Ok(())
}

/// The way of writing a number, the type that it spells, and the most of the general coder's size that it may take.
type Style = (fn(f64) -> String, &'static str, f64);

const STYLES: [Style; 4] = [
    (|number| f64::from(number as f32).to_string(), "f32", 0.5),
    (|number| (number as f32).to_string(), "f32", 0.97),
    (|number| format!("{:.18e}", number as f32), "f32", 0.5),
    (|number| format!("{number:.18e}"), "f64", 0.9),
];

#[test]
fn decimal_text_is_coded_as_the_floats_that_it_spells() {
    for (index, (spell, float, most)) in STYLES.into_iter().enumerate() {
        let plain = kinds::embeddings(LEN, spell);
        assert_eq!(descriptions(&plain), [format!("floats in decimal: {float}")], "{index}");
        let ratio = size(&plain) as f64 / general_size(&plain) as f64;
        assert!(ratio < most, "{index}: {ratio}");
    }
}

#[test]
fn odd_numbers_come_back_and_keep_the_gain() {
    const ODD: [&str; 9] = [
        "NaN",
        "-0.0000000",
        "1.0000000e+400",
        "4.9406564584124654e-324",
        "0.1000000000000000000000000000000000000000001",
        "00.12345678",
        "12345678.",
        "1.2.3.45678901",
        "-.123456789e-",
    ];

    let (usual, ..) = STYLES[0];
    let spell = |number: f64| {
        ODD.get(number.to_bits() as usize % 997).map_or_else(|| usual(number), |&odd| odd.into())
    };
    let plain = kinds::embeddings(LEN, spell);
    assert!(size(&plain) < general_size(&plain) / 2);
}

#[test]
fn text_that_has_the_marks_comes_back() {
    let mut plain = kinds::embeddings(LEN, STYLES[0].0);
    plain[100] = 1;
    assert!(size(&plain) <= general_size(&plain) + 32);
}

#[test]
fn damage_is_harmless() {
    let embeddings = STYLES.map(|(spell, ..)| kinds::embeddings(20_000, spell));
    for plain in embeddings.into_iter().chain([kinds::weights(70_000, 4)]) {
        assert!(contract::check_mutations(&mut auto::Auto::default(), &plain, 300) > 0);
    }
}
