//! `rejpeg` on files from libjpeg-turbo, as they are, with quirks put in, and under damage. `fixtures/jpeg/README.md` lists them.

use std::fs;

use codec::contract::{self, samples};
use rejpeg::{Codec, Effort, Rejpeg, Threads};

const FILES: [&str; 12] = [
    "baseline",
    "optimised",
    "grey",
    "odd-sampling",
    "extended",
    "restarts",
    "separate-scans",
    "four-components",
    "progressive",
    "progressive-restarts",
    "progressive-flat",
    "thumbnail",
];

fn file(name: &str) -> Vec<u8> {
    fs::read(format!("{}/../../fixtures/jpeg/{name}.jpg", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn size_at(effort: Effort, plain: &[u8]) -> usize {
    let coded = Rejpeg::new(effort).compress(plain).unwrap();
    assert!(rejpeg::decompress(&coded, plain.len()).as_deref() == Ok(plain));
    coded.len()
}

fn size(plain: &[u8]) -> usize {
    size_at(Effort::Normal, plain)
}

/// The offset of each `marker` in `bytes`.
fn markers(bytes: &[u8], marker: impl Fn(u8) -> bool) -> Vec<usize> {
    (0..bytes.len() - 1).filter(|&at| bytes[at] == 0xFF && marker(bytes[at + 1])).collect()
}

/// A grey image of 64 blocks in a row, with these `bits` for its scan. The DC has only the codeword 0, for no change. The AC has
/// 00 for the end of a block, 01 for a 1 or a -1, and 10 for 16 zeros.
fn handmade(restart_interval: u8, bits: &str) -> Vec<u8> {
    let table = |class: u8, counts: [u8; 2], symbols: &[u8]| {
        [&[0xFF, 0xC4, 0, 19 + symbols.len() as u8, class << 4], &counts[..], &[0; 14], symbols]
            .concat()
    };
    let frame = [
        0xFF,
        0xD8,
        0xFF,
        0xC0,
        0,
        11,
        8,
        0,
        8,
        2,
        0,
        1,
        1,
        0x11,
        0,
        0xFF,
        0xDD,
        0,
        4,
        0,
        restart_interval,
    ];
    let scan = [0xFF, 0xDA, 0, 8, 1, 1, 0, 0, 63, 0];
    let digits: Vec<u8> = bits.bytes().filter(|&digit| digit != b' ').collect();
    let data = digits.chunks(8).map(|byte| {
        (0..8).fold(0, |value, at| value << 1 | byte.get(at).map_or(1, |digit| digit - b'0'))
    });
    [
        &frame[..],
        &table(0, [1, 0], &[0]),
        &table(1, [0, 3], &[0, 1, 0xF0]),
        &scan,
        &data.collect::<Vec<_>>(),
        &[0xFF, 0xD9],
    ]
    .concat()
}

/// Checks that all of the scan of a handmade file is modelled. Its blocks are all alike, so they then take very little.
#[track_caller]
fn check_is_modelled(file: &[u8]) {
    let outline = rejpeg::Outline::of(file).unwrap().unwrap();
    let new = || rejpeg::Series::new(Effort::Normal, Threads::ONE, usize::MAX).unwrap();
    let record =
        rejpeg::Output::collect(usize::MAX, |output| new().encode(file, &outline, output)).unwrap();
    // It starts with the number of sound MCUs.
    assert_eq!(record[0], 64);
    assert_eq!(
        rejpeg::Output::collect(file.len(), |output| new().decode(
            &outline.skeleton,
            &record,
            output
        ))
        .as_deref(),
        Ok(file)
    );
}

#[test]
fn it_keeps_the_contract() {
    contract::check(Rejpeg::default);
}

#[test]
fn every_kind_of_file_shrinks() {
    for name in FILES {
        let plain = file(name);
        for effort in [Effort::Normal, Effort::Best] {
            assert!(
                size_at(effort, &plain) * 100 < plain.len() * 93,
                "{name}: {} of {}",
                size_at(effort, &plain),
                plain.len()
            );
        }
    }
}

/// jpegtran made these of one file, so only their headers differ once they are modelled.
#[test]
fn the_same_coefficients_take_the_same_size() {
    let baseline = size(&file("baseline"));
    for name in ["optimised", "restarts", "progressive", "progressive-restarts"] {
        assert!(
            size(&file(name)).abs_diff(baseline) < 350,
            "{name}: {} against {baseline}",
            size(&file(name))
        );
    }
}

#[test]
fn odd_restart_markers_keep_the_gain() {
    let sound = file("restarts");
    let places = markers(&sound, |marker| marker & !7 == 0xD0);
    let mut odd = sound.clone();
    odd.splice(sound.len() - 2..sound.len() - 2, [0xFF, 0xD3, 0xFF]);
    odd[places[5] + 1] ^= 3;
    odd.splice(places[2]..places[2], [0xFF, 0xFF]);
    odd.splice(places[1]..places[1], [0x12]);
    assert!(size(&odd) < size(&sound) + 40);
}

#[test]
fn stray_bytes_and_missing_tables_keep_the_gain() {
    let sound = file("baseline");
    let tables = markers(&sound, |marker| marker == 0xC4)[0];
    let scan = markers(&sound, |marker| marker == 0xDA)[0];
    let stray = [&sound[..tables], b"\0?", &sound[tables..]].concat();
    assert!(size(&stray) < size(&sound) + 10);
    // cjpeg wrote this file with the tables of the standard.
    assert!(size(&[&sound[..tables], &sound[scan..]].concat()) < size(&sound));
}

#[test]
fn a_frame_that_its_data_cannot_fill_is_no_file() {
    let mut huge = file("progressive");
    let frame = markers(&huge, |marker| marker == 0xC2)[0];
    huge[frame + 5..][..4].copy_from_slice(&[0x10, 0, 0x10, 0]);
    assert!(rejpeg::Outline::of(&huge).unwrap().is_none());
}

#[test]
fn handmade_quirks_are_modelled() {
    const RESTART: &str = "11111111 11010000";

    // Needless runs of zeros, which end the block themselves in the second file.
    check_is_modelled(&handmade(0, &"0 011 10 10 00".repeat(64)));
    check_is_modelled(&handmade(0, &"0 10 10 10 10".repeat(64)));
    // Restart markers that are missing, that are surplus, and that come after padding of zeros.
    check_is_modelled(&handmade(5, &"0 011 00".repeat(64)));
    check_is_modelled(&handmade(0, &format!("0 011 00 11 {RESTART}").repeat(64)));
    check_is_modelled(&handmade(1, &format!("0 011 00 00 {RESTART}").repeat(64)));
}

#[test]
fn a_file_that_is_cut_short_keeps_the_gain_on_its_sound_part() {
    for name in ["baseline", "progressive"] {
        let whole = file(name);
        for len in (0..whole.len()).step_by(997).chain([whole.len() - 1, whole.len() - 2]) {
            assert!(size(&whole[..len]) < len * 92 / 100 + 300, "{name} at {len}");
        }
    }
}

#[test]
fn files_may_lie_among_other_data_and_share_their_model() {
    let [first, second] = [file("baseline"), file("optimised")];
    let text = samples::text(3000);
    assert!(
        size(&[&text[..], &first, &text, &second, &text].concat())
            < size(&first) + size(&second) + size(&text)
    );
}

#[test]
fn what_cannot_be_modelled_comes_back() {
    let arithmetic = file("arithmetic");
    assert!(size(&arithmetic) <= arithmetic.len() + 4);
    for name in ["baseline", "progressive"] {
        let mut huge = file(name);
        let frame = markers(&huge, |marker| marker & !2 == 0xC0)[0];
        huge[frame + 5..][..4].fill(0xFE);
        assert!(size(&huge) <= huge.len() + 4);
    }
}

#[test]
fn threads_change_no_byte() {
    // The scan of so tall an image is long enough to be coded in parts.
    let short = file("restarts");
    let places = markers(&short, |marker| marker & !7 == 0xD0);
    let frame = markers(&short, |marker| marker == 0xC0)[0];
    let mut tall =
        [&short[..places[0]], &short[places[0]..places[8]].repeat(60), &[0xFF, 0xD9]].concat();
    tall[frame + 5..][..2].copy_from_slice(&(16 * (1 + 8 * 60u16)).to_be_bytes());
    assert!(tall.len() > 400 << 10);
    let mut codec = Rejpeg::default();
    let alone = codec.compress(&tall).unwrap();
    assert!(alone.len() * 100 < tall.len() * 85);
    codec.set_threads(Threads::new(3));
    assert!(codec.compress(&tall).unwrap() == alone);
    assert!(codec.decompress(&alone, tall.len()).unwrap() == tall);
}

#[test]
fn damage_to_a_file_or_to_its_stream_does_no_harm() {
    let mut random = samples::random(5).map(|number| (number >> 24) as usize);
    let mut next = move |bound: usize| random.next().unwrap() % bound;
    for name in ["grey", "progressive-restarts", "progressive-flat", "separate-scans"] {
        let whole = file(name);
        let sound = &whole[..whole.len().min(5000)];
        let coded = rejpeg::compress(sound).unwrap();
        for round in 0..60 {
            let mut damaged = sound.to_vec();
            damaged[next(if round % 2 == 0 { 700.min(sound.len()) } else { sound.len() })] ^=
                1 << next(8);
            size(&damaged);
            let mut damaged = coded.clone();
            damaged[next(if round % 2 == 0 { 40 } else { coded.len() })] ^= 1 << next(8);
            assert!(
                rejpeg::decompress(&damaged, sound.len()).map_or(0, |other| other.len())
                    <= sound.len()
            );
        }
    }
}

#[test]
fn the_steps_count_the_bits_of_the_file() {
    let block = Rejpeg::default().steps(&handmade(0, &"0 011 010 00".repeat(64))).unwrap().unwrap();
    let steps: Vec<_> = block
        .steps
        .iter()
        .take(3)
        .map(|step| (step.frequencies, step.value, step.huffman_bits))
        .collect();
    assert_eq!(steps, [((0, 0), 0, 1), ((1, 0), 1, 3), ((0, 1), -1, 3)]);
    assert_eq!((block.position, block.end_bits), ((32, 0), 2));
}
