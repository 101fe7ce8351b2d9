//! The crate's tests.

mod reference;
mod trained;

use codec::contract::{self, kinds, samples};
use lz_huffman::{Codec, Dictionary, Effort, LzHuffman, Sequence};

const EFFORTS: [Effort; 5] =
    [Effort::Fastest, Effort::Fast, Effort::Normal, Effort::High, Effort::Best];

/// The size of `plain`, which must come back, also from the plain decoder.
fn size(effort: Effort, plain: &[u8]) -> usize {
    let coded = LzHuffman::new(effort).compress(plain).unwrap();
    assert!(lz_huffman::decompress(&coded, plain.len()).as_deref() == Ok(plain));
    assert!(reference::decode(&coded) == plain);
    coded.len()
}

#[test]
fn keeps_the_contract() {
    for effort in EFFORTS {
        contract::check(|| LzHuffman::new(effort));
    }
    let dictionary = Dictionary::new(&samples::text(30_000)).unwrap();
    contract::check(|| LzHuffman::default().with_dictionary(dictionary.clone()));
}

#[test]
fn more_effort_gives_smaller_files() {
    let files = kinds::all(300_000);
    let sizes =
        EFFORTS.map(|effort| files.iter().map(|file| size(effort, &file.data)).sum::<usize>());
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn runs_and_copies_of_every_length_come_back() {
    fn holds(parts: Vec<(u16, u16, u8)>) {
        let mut plain = vec![0];
        for (seed, (len, distance, scale)) in (0..).zip(parts) {
            plain.extend(samples::noise(usize::from(len) >> (scale % 16), seed));
            let distance = 1 + (usize::from(distance) >> (scale / 16)) % plain.len();
            (0..usize::from(len) >> (scale / 16))
                .for_each(|_| plain.push(plain[plain.len() - distance]));
        }
        EFFORTS.into_iter().for_each(|effort| _ = size(effort, &plain));
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(40, 1))
        .tests(40)
        .quickcheck(holds as fn(_));
}

#[test]
fn the_window_is_the_whole_input() {
    let noise = samples::noise(3 << 20, 1);
    let plain = [&noise[..], &noise[..1 << 20]].concat();
    for effort in [Effort::Normal, Effort::High] {
        assert!(size(effort, &plain) < noise.len() + (1 << 16));
    }
}

#[test]
fn noise_grows_by_a_byte_for_each_segment() {
    assert_eq!(size(Effort::Fastest, &samples::noise(1 << 20, 1)), (1 << 20) + 3 + 4);
}

#[test]
fn a_small_alphabet_is_not_spoilt_by_chance_matches() {
    let bases: Vec<_> =
        samples::noise(400_000, 1).into_iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    EFFORTS.into_iter().for_each(|effort| assert!(size(effort, &bases) < 101_000));
}

#[test]
fn sound_is_coded_as_planes_from_any_start() {
    let sound = kinds::sound(600_000);
    for start in 0..4 {
        let coded = lz_huffman::compress(&sound[start..]).unwrap();
        assert_eq!(coded[3], 2);
        assert!(
            size(Effort::Fast, &sound[start..]) < huffman::compress(&sound).unwrap().len() * 9 / 10
        );
    }
}

#[test]
fn a_stream_worked_by_hand() {
    // "abc", nine bytes from three back, "-", and four bytes from three back again.
    let tokens = [7 << 3 | 3, 2 << 3 | 1];
    let stream =
        [&[18, 1, 2 * 5][..], b"abc-!", &[2 * 2], &tokens, &[2 * 2, 16 + 2, 0], &[0, 0, 0]]
            .concat();
    assert_eq!(lz_huffman::decompress(&stream, 18).unwrap(), b"abcabcabcabc-bc-b!");
    let parse = LzHuffman::new(Effort::Best).sequences(b"abcabcabcabc!").unwrap();
    assert_eq!(parse, [Sequence { literals: 3, length: 9, distance: 3 }]);
}

#[test]
fn a_dictionary_shortens_a_message_and_is_needed() {
    let text = samples::text(200_000);
    let message = [&text[199_900..199_950], &text[199_000..199_050]].concat();
    let coded = LzHuffman::default()
        .with_dictionary(Dictionary::new(&text).unwrap())
        .compress(&message)
        .unwrap();
    assert!(coded.len() < 40, "{}", coded.len());
    assert!(lz_huffman::decompress(&coded, 100).is_err());
}

#[test]
fn damage_is_never_a_panic() {
    for file in kinds::all(20_000) {
        assert!(
            contract::check_mutations(&mut LzHuffman::new(Effort::Normal), &file.data, 1500) > 0,
            "{}",
            file.name
        );
    }
}
