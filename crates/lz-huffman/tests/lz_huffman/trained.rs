//! Dictionaries that hold codes.

use super::*;

fn trained(text: &[u8]) -> LzHuffman {
    let (known, others) = text.split_at(text.len() / 4);
    let bytes = Dictionary::with_codes(known, others.chunks(300)).unwrap();
    LzHuffman::default().with_dictionary(Dictionary::new(&bytes).unwrap())
}

#[test]
fn keeps_the_contract() {
    let codec = trained(&samples::text(40_000));
    contract::check(|| codec.clone());
    assert!(
        contract::check_mutations(&mut codec.clone(), &samples::text(20_600)[20_000..], 5000) > 0
    );
}

#[test]
fn codes_make_messages_shorter() {
    let log = kinds::log(200_000);
    let (past, messages) = log.split_at(160_000);
    let size = |mut codec: LzHuffman| {
        messages.chunks(300).map(|message| codec.compress(message).unwrap().len()).sum::<usize>()
    };
    let bare = LzHuffman::default().with_dictionary(Dictionary::new(&past[..40_000]).unwrap());
    assert!(size(trained(past)) < size(bare) * 4 / 5);
}

#[test]
fn the_longest_runs_and_copies_come_back() {
    let mut codec = trained(&samples::text(40_000));
    let noise = samples::noise(900, 1);
    for len in [65_535, 65_536, 65_537] {
        let plain = [&noise[..], &vec![0; len - 900 - 10_000], &samples::text(10_000)].concat();
        let coded = codec.compress(&plain).unwrap();
        assert!(coded.len() < 2000);
        assert!(codec.decompress(&coded, len).unwrap() == plain);
    }
}

#[test]
fn a_message_made_by_hand_decodes_as_specified() {
    // With every length 8, a symbol's codeword is its own bits, from the highest.
    let dictionary = [&b"\x89PWcodes"[..], &[0x88; 512], b"abcde"].concat();
    let mut codec = LzHuffman::default().with_dictionary(Dictionary::new(&dictionary).unwrap());
    // One literal and a copy of 4 from 6 back; a copy of 2 from the same distance, which spans the dictionary's end; and a last literal.
    let symbols = [8 * 2 + 1, b'x', 16 + 5, 0, 0, 1, b'y'];
    let stream = [&[8, 3][..], &symbols.map(u8::reverse_bits)].concat();
    assert_eq!(codec.decompress(&stream, 8).unwrap(), b"xabcdexy");
    assert!(lz_huffman::decompress(&stream, 8).is_err());
}
