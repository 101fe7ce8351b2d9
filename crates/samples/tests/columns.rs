//! Typed arrays: sizes against the entropy of generated columns, streams made by hand, and damage.

use codec::contract::samples::{self as inputs, Sample as Input};
use codec::contract::{self, kinds};
use samples::{ByteOrder, Codec, Effort, Error, Layout, Number, Sample, Samples};

const LEN: usize = 50_000;
const EFFORTS: [Effort; 2] = [Effort::Normal, Effort::Fast];

/// Numbers that are uniform over 2 to the power `bits` values.
fn draws(seed: u64, bits: u32) -> impl Iterator<Item = i64> + Clone {
    Vec::from_iter(inputs::random(seed).take(LEN))
        .into_iter()
        .map(move |word| (word >> (64 - bits)) as i64)
}

fn sums(steps: impl Iterator<Item = i64>) -> impl Iterator<Item = i64> {
    steps.scan(0, |sum, step| {
        *sum += step;
        Some(*sum)
    })
}

/// Checks that both efforts restore `numbers`, from at most `bits` for each and a little more.
#[track_caller]
fn check<T: Number>(numbers: impl Iterator<Item = T>, bits: f64) {
    let numbers = Vec::from_iter(numbers);
    for effort in EFFORTS {
        let coded = Samples::default().with_effort(effort).compress_numbers(&numbers).unwrap();
        let restored = Samples::default().decompress_numbers::<T>(&coded, numbers.len()).unwrap();
        assert!(bytemuck::cast_slice::<T, u8>(&restored) == bytemuck::cast_slice(&numbers));
        let most = 1.02 * bits * numbers.len() as f64 / 8.0 + 40.0;
        assert!(coded.len() as f64 <= most, "{effort:?}: {} bytes, over {most}", coded.len());
    }
}

#[test]
fn a_common_divisor_costs_nothing() {
    check(sums(draws(1, 8)).map(|millis| 1_700_000_000_000_000_007 + 1_000_000 * millis), 8.0);
    check(draws(1, 8).map(|level| (level as i32 - 100) * 999), 8.0);
    check(
        draws(1, 32).map(|bits| f64::from(f32::from_bits(bits as u32 & 0x80FF_FFFF | 0x3F00_0000))),
        25.0,
    );
}

#[test]
fn a_few_distinct_values_cost_their_choice() {
    check(draws(1, 5).map(|index| (index as f64).sqrt()), 5.0 + 0.05);
    check(
        draws(1, 9).map(|index| (index as u64).wrapping_mul(codec::hashing::MULTIPLIER_64)),
        9.0 + 0.6,
    );
}

#[test]
fn differences_are_taken_as_often_as_they_pay() {
    check(sums(draws(1, 4)), 4.0);
    check(sums(sums(sums(draws(1, 4)))), 4.0);
    check((0..LEN as i64).map(|at| at * at * at), 0.0);
    check((0..LEN as u16).map(|at| at / 5000), 0.004);
}

#[test]
fn decimals_cost_their_digits_however_they_were_made() {
    let cents = || sums(draws(1, 4).zip(0..).map(|(step, at)| step - 7 - at % 2));
    check(cents().map(|cents| cents as f64 / 100.0), 4.1);
    check(cents().map(|cents| cents as f64 * 0.01), 4.1);
    check(cents().map(|cents| cents as f32 / 100.0), 4.1);
    check(cents().map(|cents| cents as f32 / 32_768.0), 4.1);
    check(
        cents()
            .zip(draws(2, 7))
            .map(|(cents, draw)| if draw == 0 { f64::NAN } else { cents as f64 / 100.0 }),
        4.25,
    );
}

#[test]
fn extreme_values_come_back() {
    let floats = [
        0.0,
        -0.0,
        f64::NAN,
        -f64::NAN,
        f64::INFINITY,
        f64::MIN,
        f64::MIN_POSITIVE / 8.0,
        0.25,
        1e15,
    ];
    for share in [1, 50] {
        let pick =
            |draw: i64| (draw % share == 0).then(|| floats[draw as usize / 50 % floats.len()]);
        let mixed = draws(1, 16).map(|draw| pick(draw).unwrap_or(draw as f64 / 10.0));
        check(mixed.clone(), 24.0);
        check(mixed.map(|value| value as f32), 24.0);
    }
    check(draws(1, 2).map(|index| [i64::MIN, -1, 0, i64::MAX][index as usize]), 2.0);
    check(inputs::random(1).take(LEN), 64.0);
    (0..20).for_each(|len| check(inputs::random(1).take(len), 64.0));
}

#[test]
fn every_type_keeps_the_contract_at_both_efforts() {
    let times = sums(draws(1, 3)).take(900).flat_map(|time| (1000 * time).to_be_bytes());
    let inputs = [
        Input::new("empty", []),
        Input::new("floats", kinds::floats(5001)),
        Input::new("times", Vec::from_iter(times)),
    ];
    for (index, sample) in Sample::ALL.into_iter().chain([Sample::U64, Sample::I64]).enumerate() {
        let layout =
            Layout::new(sample, ByteOrder::BOTH[index % 2]).with_channels(1 + index % 3).unwrap();
        for effort in EFFORTS {
            contract::check_with(
                || Samples::new(layout.with_lead(index % 4)).with_effort(effort),
                &inputs,
            );
        }
    }
}

#[test]
fn damage_is_harmless() {
    let price =
        |(cents, draw): (i64, i64)| if draw == 0 { f64::NAN } else { (5 * cents) as f64 / 100.0 };
    let prices = sums(draws(1, 3)).zip(draws(2, 5)).map(price);
    let levels = draws(1, 3).map(|index| (index as f64).sqrt());
    for numbers in [Vec::from_iter(prices.take(600)), Vec::from_iter(levels.take(600))] {
        for effort in EFFORTS {
            let mut codec =
                Samples::new(Layout::new(Sample::F64, ByteOrder::Little)).with_effort(effort);
            let plain = Vec::from_iter(numbers.iter().flat_map(|number| number.to_le_bytes()));
            assert!(contract::check_mutations(&mut codec, &plain, 3000) > 0);
        }
    }
}

/// The stream of eight `i64` in one `column`.
fn stream(column: &[u8]) -> Vec<u8> {
    [&[64, 64 + 2 * 11, 1, 0, 0, column.len() as u8], column].concat()
}

#[test]
fn columns_made_by_hand_decode_as_specified() {
    let decoded = |column: &[u8]| Samples::default().decompress_numbers::<i64>(&stream(column), 8);
    // One bin from -1, with offsets of one bit.
    let binned = [1, 0, 1, 1, 1, 0b1000_0110];
    assert_eq!(decoded(&binned).unwrap(), [-1, 0, 0, -1, -1, -1, -1, 0]);
    // Second differences of 2, from 0 and 1.
    assert_eq!(decoded(&[2, 2, 0, 2, 0, 4]).unwrap(), [0, 1, 4, 9, 16, 25, 36, 49]);
    // Ten times the bins' numbers, plus 3.
    assert_eq!(
        decoded(&[&[3, 20, 0, 6], &binned[..]].concat()).unwrap(),
        [-7, 3, 3, -7, -7, -7, -7, 3]
    );
    // A palette of 5 and 7, whose indexes are all 1.
    assert_eq!(decoded(&[4, 2, 2, 1, 10, 0, 4, 0, 2]).unwrap(), [7; 8]);
    // A patch of 9 after six values, over ones.
    assert_eq!(decoded(&[5, 1, 0, 12, 0, 18, 0, 2]).unwrap(), [1, 1, 1, 1, 1, 1, 9, 1]);
    assert!(decoded(&[5, 1, 0, 16, 0, 18, 0, 2]).is_err());
    assert!(decoded(&[[2, 1, 0].repeat(41), vec![0, 0]].concat()).is_err());
}

#[test]
fn numbers_come_back_only_as_their_own_type_and_within_the_limit() {
    let mut codec = Samples::default();
    let coded = codec.compress_numbers(&[1u32, 2, 3]).unwrap();
    assert!(matches!(codec.decompress_numbers::<i32>(&coded, 3), Err(Error::InvalidOption { .. })));
    assert!(matches!(codec.decompress_numbers::<u32>(&coded, 2), Err(Error::OutputLimit { .. })));
    let mut room = [0u32; 4];
    assert_eq!(codec.decompress_numbers_into(&coded, &mut room), Ok(3));
    assert_eq!(room, [1, 2, 3, 0]);

    let big_endian =
        Samples::new(Layout::new(Sample::U16, ByteOrder::Big)).compress(&[1, 2]).unwrap();
    assert_eq!(codec.decompress_numbers::<u16>(&big_endian, 1).unwrap(), [0x102]);
    // A header that claims a petabyte, and has no parts.
    let claim = [0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 2, 0, 1, 0, 0];
    assert!(!matches!(
        codec.decompress_numbers::<u8>(&claim, usize::MAX),
        Ok(_) | Err(Error::OutOfMemory { .. })
    ));
}

#[test]
fn times_of_64_bits_are_detected() {
    let times = sums(draws(1, 11)).map(|millis| 1_700_000_000_000_000_000 + 1_000_000 * millis);
    let plain = Vec::from_iter(times.flat_map(i64::to_le_bytes));
    assert!(samples::compress(&plain).unwrap().len() < LEN * 12 / 8);
}
