//! The contract, sizes against the entropy of generated arrays, and detection.

use codec::contract::samples::{self as inputs, Sample as Input};
use codec::contract::{self, kinds};
use samples::{ByteOrder, Codec, Layout, Sample, Samples, Threads};

fn detected(bytes: &[u8]) -> String {
    Layout::detect(bytes).unwrap().map_or_else(String::new, |layout| layout.to_string())
}

/// The size of `plain`, which must come back.
fn size(mut codec: Samples, plain: &[u8]) -> usize {
    let coded = codec.compress(plain).unwrap();
    assert!(Samples::default().decompress(&coded, plain.len()).as_deref() == Ok(plain));
    coded.len()
}

/// A walk whose steps are uniform over 256 values, and so take eight bits.
fn walk(len: usize) -> impl Iterator<Item = i64> + Clone {
    let steps = inputs::noise(len, 1).into_iter();
    steps.scan(0, |level, step| {
        *level += i64::from(step as i8);
        Some(*level)
    })
}

#[test]
fn keeps_the_contract() {
    contract::check(Samples::default);
}

#[test]
fn every_layout_keeps_the_contract_on_any_bytes() {
    let extremes: Vec<u8> = inputs::random(1)
        .take(900)
        .flat_map(|word| [[0, 0x80, 0xFF, 0x7F][word as usize % 4]; 8])
        .collect();
    let inputs = [
        Input::new("empty", []),
        Input::new("sound", kinds::sound(5001)),
        Input::new("extremes", extremes),
    ];
    for (index, sample) in Sample::ALL.into_iter().enumerate() {
        let layout = Layout::new(sample, ByteOrder::BOTH[index % 2])
            .with_channels(1 + index % 3)
            .unwrap()
            .with_lead(index);
        for layout in [layout, layout.with_row_len(8 + 7 * index).unwrap()] {
            contract::check_with(|| Samples::new(layout), &inputs);
        }
    }
}

#[test]
fn damage_is_harmless() {
    for plain in [kinds::sound(4000), kinds::image(9000), kinds::floats(4000)] {
        assert!(contract::check_mutations(&mut Samples::default(), &plain, 500) > 0);
    }
}

#[test]
fn a_walk_costs_little_more_than_its_steps() {
    const LEN: usize = 100_000;
    let arrays: [(Sample, Vec<u8>); 5] = [
        (Sample::I32, walk(LEN).flat_map(|level| (level as i32).to_le_bytes()).collect()),
        (
            Sample::U32,
            walk(LEN)
                .flat_map(|level| (((level + (1 << 19)) << 12) as u32).to_le_bytes())
                .collect(),
        ),
        (Sample::F32, walk(LEN).flat_map(|level| (level as f32 / 100.0).to_le_bytes()).collect()),
        (Sample::F64, walk(LEN).flat_map(|level| (level as f64 / 1000.0).to_le_bytes()).collect()),
        (
            Sample::F64,
            walk(LEN)
                .flat_map(|level| ((level + (1 << 20)) as f64 * 2f64.powi(-40)).to_le_bytes())
                .collect(),
        ),
    ];
    for (sample, plain) in arrays {
        let size = size(Samples::new(Layout::new(sample, ByteOrder::Little)), &plain);
        assert!((LEN..LEN + LEN / 25).contains(&size), "{sample:?}: {size}");
    }
}

#[test]
fn a_channel_that_repeats_another_is_nearly_free() {
    let plain: Vec<u8> = walk(50_000)
        .flat_map(|level| [level as i32, 5 - 2 * level as i32])
        .flat_map(i32::to_be_bytes)
        .collect();
    let layout = Layout::new(Sample::I32, ByteOrder::Big).with_channels(2).unwrap();
    assert!(size(Samples::new(layout), &plain) < 53_000);
}

#[test]
fn every_odd_float_comes_back() {
    let odd = [
        f64::NAN,
        -f64::NAN,
        f64::INFINITY,
        -0.0,
        0.0,
        5e-324,
        f64::MIN_POSITIVE,
        f64::MAX,
        f64::from_bits(0x7FF0_0000_0000_0001),
    ];
    for divisor in [10.0, 7.0] {
        let values = walk(9000).enumerate().map(|(at, level)| {
            if at % 100 == 0 { odd[at / 100 % odd.len()] } else { level as f64 / divisor }
        });
        let plain: Vec<u8> = values.flat_map(f64::to_le_bytes).collect();
        assert!(
            size(Samples::new(Layout::new(Sample::F64, ByteOrder::Little)), &plain)
                < plain.len() * 4 / 5
        );
    }
}

#[test]
fn a_layout_is_found_from_any_start() {
    for start in 0..4 {
        assert_eq!(detected(&kinds::sound(100_000)[start..]), "2 × i16");
        assert_eq!(detected(&kinds::image(100_000)[start..]), "3 × u8, rows of 150");
        assert_eq!(detected(&kinds::floats(100_000)[start..]), "f32");
    }
}

#[test]
fn the_byte_order_is_found() {
    let mut swapped = kinds::sound(100_000);
    swapped.chunks_mut(2).for_each(<[u8]>::reverse);
    assert_eq!(detected(&swapped), "2 × i16 big-endian");
}

#[test]
fn noise_has_no_layout() {
    assert_eq!(detected(&inputs::noise(100_000, 1)), "");
}

#[test]
fn threads_do_not_change_the_stream() {
    let plain = kinds::image(2_200_000);
    let mut codec = Samples::default();
    let coded = codec.compress(&plain).unwrap();
    codec.set_threads(Threads::new(2));
    assert!(codec.compress(&plain).as_ref() == Ok(&coded));
    assert!(codec.decompress(&coded, plain.len()) == Ok(plain));
}
