//! The shared contract, values worked from the format, and the plain reference version.

mod reference;

use codec::contract::{self, samples};
use lzrw1::{Codec, Effort, Error, Lzrw1, Options, Token, Variant};

const VARIANTS: [(Variant, usize); 2] = [(Variant::Original, 16), (Variant::A, 18)];

#[test]
fn every_form_keeps_the_contract() {
    for (variant, _) in VARIANTS {
        let whole = Options::new(variant);
        for options in [Ok(whole), whole.with_block_size(1024), whole.with_block_size(16 << 10)] {
            contract::check(|| Lzrw1::new(options.unwrap()));
        }
        contract::check(|| Lzrw1::new(whole.with_effort(Effort::Fast)));
    }
}

#[test]
fn worked_examples_come_out_exactly() {
    let check = |plain: &[u8], coded: &[u8]| {
        assert_eq!(lzrw1::compress(plain).unwrap(), coded);
        assert_eq!(lzrw1::decompress(coded, plain.len()).unwrap(), plain);
    };
    check(b"", b"\x01\0\0\0");
    check(b"a", b"\x01\0\0\0a");
    check(&b"abc".repeat(12), b"\0\0\0\0\x18\0abc\x0f\x03\x0f\x12c");
}

#[test]
fn zeros_leave_the_papers_13_4_percent() {
    let coded = lzrw1::compress(&[0; 16 << 10]).unwrap();
    assert_eq!(format!("{:.1}", coded.len() as f64 / 163.84), "13.4");
}

fn check_against_reference(input: &[u8]) {
    let mut buffer = vec![0; input.len() + 8];
    for (variant, max) in VARIANTS {
        let coded = Lzrw1::new(Options::new(variant)).compress(input).unwrap();
        let len = reference::encode(input, &mut buffer, max);
        assert!(coded == buffer[..len], "{variant:?} differs on {} bytes", input.len());
        let len = reference::decode(&coded, &mut buffer, max);
        assert!(input == &buffer[..len]);
    }
}

#[test]
fn the_encoder_matches_the_reference() {
    samples::standard().iter().for_each(|sample| check_against_reference(&sample.data));
    // Every length, to meet each way in which the last group and the stored form can fall.
    let text = samples::text(700);
    (0..text.len()).for_each(|len| check_against_reference(&text[..len]));
    fn holds(bytes: Vec<u8>) {
        check_against_reference(&bytes.iter().map(|byte| byte % 3).collect::<Vec<_>>());
    }
    contract::property(holds as fn(_));
}

#[test]
fn positions_64_kib_apart_are_not_confused() {
    // The second `bcd` meets a slot that is 65,536 + 20 bytes old, with `bcd` 20 bytes back.
    let mut input = vec![0; 200_000];
    input[100..103].copy_from_slice(b"bcd");
    for at in [65_000, 65_634] {
        input[at..at + 5].copy_from_slice(b"xybcd");
    }
    input[65_656..65_659].copy_from_slice(b"bcd");
    check_against_reference(&input);
    check_against_reference(&samples::text(1 << 20));
}

#[test]
fn blocks_are_ordinary_streams_behind_a_length() {
    let input = [samples::text(300_000), samples::noise(70_000, 1), vec![7; 99_999]].concat();
    for (variant, _) in VARIANTS {
        for size in [1024, 5000, 56 << 10] {
            let options = Options::new(variant);
            let framed = |block| {
                let stream = Lzrw1::new(options).compress(block).unwrap();
                [&(stream.len() as u16).to_le_bytes()[..], &stream].concat()
            };
            let coded = Lzrw1::new(options.with_block_size(size).unwrap()).compress(&input);
            assert!(coded == Ok(input.chunks(size).flat_map(framed).collect()), "size {size}");
        }
    }
    for size in [0, 1023, (56 << 10) + 1] {
        assert!(Options::default().with_block_size(size).is_err());
    }
}

#[test]
fn the_decoder_takes_what_other_encoders_write() {
    let decode = |variant, coded: &[u8]| Lzrw1::new(Options::new(variant)).decompress(coded, 99);
    // Junk in the prefix, and copies of one and two bytes.
    assert_eq!(decode(Variant::Original, b"\0JNK\x06\0a\0\x01\x01\x02").unwrap(), b"aaaa");
    // A last item of 17 or 18 bytes, which the 68000 version got wrong.
    assert_eq!(decode(Variant::A, b"\0\0\0\0\x02\0a\x0e\x01").unwrap(), [b'a'; 18]);
    assert_eq!(decode(Variant::A, b"\0\0\0\0\x02\0a\x0f\x01").unwrap(), [b'a'; 19]);
}

#[test]
fn faults_are_named_and_placed() {
    let outside = Error::corrupt(7, "a copy starts outside the data so far");
    // With padding the fast loop meets the fault; without, the careful one.
    for padding in [0, 100] {
        for distance in [0, 2] {
            let coded = [&b"\0\0\0\0\x02\0a\x02"[..], &[distance], &vec![0; padding]].concat();
            assert_eq!(lzrw1::decompress(&coded, 9999), Err(outside));
        }
    }
    for cut in [&b"\0\0"[..], b"\0\0\0\0\x02", b"\0\0\0\0\x02\0", b"\0\0\0\0\x02\0a\x02"] {
        assert_eq!(lzrw1::decompress(cut, 99), Err(Error::truncated(cut.len())));
    }
    assert!(matches!(lzrw1::decompress(b"\x02\0\0\0", 9), Err(Error::Corrupt { offset: 0, .. })));
}

#[test]
fn tokens_show_the_parse() {
    let coded = lzrw1::compress(&b"abc".repeat(12)).unwrap();
    let tokens: Result<Vec<_>, _> = lzrw1::tokens(Variant::Original, &coded).unwrap().collect();
    let [a, b, c] = b"abc".map(Token::Literal);
    let copy = |distance| Token::Copy { distance, length: 16 };
    assert_eq!(tokens.unwrap(), [a, b, c, copy(3), copy(18), c]);
}

/// Checks that the reference decoder reads the fast effort's streams, and returns the length of the original variant's.
fn check_fast(input: &[u8]) -> usize {
    let mut buffer = vec![0; input.len() + 8];
    let lengths = VARIANTS.map(|(variant, max)| {
        let mut codec = Lzrw1::new(Options::new(variant).with_effort(Effort::Fast));
        let coded = codec.compress(input).unwrap();
        let len = reference::decode(&coded, &mut buffer, max);
        assert!(input == &buffer[..len], "{variant:?} is wrong on {} bytes", input.len());
        assert_eq!(codec.compress_into(input, &mut buffer[..coded.len()]).unwrap(), coded.len());
        assert!(codec.compress_into(input, &mut buffer[..coded.len() - 1]).is_err());
        coded.len()
    });
    lengths[0]
}

#[test]
fn the_reference_reads_the_fast_effort_wherever_the_input_ends() {
    // A block is 4,032 bytes, in lanes of 1,008.
    let lengths = (4090..4130).chain(5030..5060).chain(8050..8100);
    for input in [samples::text(8100), vec![0; 8100], samples::fibonacci_word(8100)] {
        for len in lengths.clone() {
            check_fast(&input[..len]);
        }
    }
}

#[test]
fn the_fast_effort_is_within_3_percent_of_the_exact_one_on_text() {
    let text = samples::text(300_000);
    assert!(check_fast(&text) * 100 <= lzrw1::compress(&text).unwrap().len() * 103);
}

#[test]
fn the_fast_effort_stores_noise_and_finds_the_text_after_it() {
    let noise = samples::noise(70_000, 1);
    assert_eq!(check_fast(&noise), noise.len() + 4);
    let both = [noise, samples::text(300_000)].concat();
    assert!(check_fast(&both) * 100 <= lzrw1::compress(&both).unwrap().len() * 105);
}
