//! What a trained dictionary holds, and what it saves.

use codec::Codec;
use codec::contract::{kinds, samples};
use lz_huffman::{Dictionary, LzHuffman};
use trainer::{Error, train};

/// Each sample has one of a hundred phrases, the first ten of them often, between two pieces of noise.
fn phrases_and_samples() -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let phrases = Vec::from_iter((1..=100).map(|seed| samples::noise(40, seed)));
    let sample = |number: usize| {
        let phrase = if number.is_multiple_of(3) { number / 3 % 100 } else { number % 10 };
        let noise = samples::noise(16, 1000 + number as u64);
        [&noise[..8], &phrases[phrase], &noise[8..]].concat()
    };
    let samples = (0..3000).map(sample).collect();
    (phrases, samples)
}

#[test]
fn each_common_phrase_is_taken_once_and_the_commonest_come_last() {
    let (phrases, samples) = phrases_and_samples();
    let dictionary = train(&samples, 2000).unwrap();
    assert_eq!(dictionary.len(), 2000);
    for phrase in &phrases[..10] {
        let places = Vec::from_iter(
            (0..).zip(dictionary.windows(40)).filter(|(_, window)| window == phrase),
        );
        assert_eq!(places.len(), 1);
        assert!(places[0].0 >= 2000 - 10 * 56);
    }
}

#[test]
fn it_beats_a_piece_of_the_samples_on_other_messages() {
    let (_, mut samples) = phrases_and_samples();
    let others = samples.split_off(2000);
    let size = |dictionary: &[u8]| {
        let mut codec = LzHuffman::default().with_dictionary(Dictionary::new(dictionary).unwrap());
        others.iter().map(|message| codec.compress(message).unwrap().len()).sum::<usize>()
    };
    let piece = &samples.concat()[..7000 - Dictionary::CODES_LEN];
    let untrained = Dictionary::with_codes(piece, samples.iter().map(Vec::as_slice)).unwrap();
    assert!(size(&train(&samples, 7000).unwrap()) < size(&untrained) * 9 / 10);
}

#[test]
fn samples_of_any_size_give_a_dictionary_or_a_clear_error() {
    let is_refused = |outcome| matches!(outcome, Err(Error::InvalidOption { .. }));
    assert!(is_refused(train(&[b""; 0], 4096)));
    assert!(is_refused(train(&["", "a", "one sample"], 4096)));
    assert!(is_refused(train(&["the same text"; 9], 1023)));
    assert!(train(&["the same text"; 2], 4096).unwrap().ends_with(b"the same text"));
    assert!(train(&[kinds::log(400_000)], 1024).unwrap().len() <= 1024);
}
