//! Frames and messages under a dictionary.

use std::io::{self, Cursor, Read, Write};

use codec::contract::{self, kinds, samples};
use frame::{
    Codec, DecodeOptions, Decoder, Dictionary, EncodeOptions, Encoder, Error, Level, Messages,
    SeekDecoder, Threads,
};

const SPECS: [&str; 4] = ["auto", "lz-huffman", "deflate", "ppm"];

/// It was trained on generated log lines.
fn dictionary() -> Dictionary {
    Dictionary::new(include_bytes!("../data/log.dictionary"))
}

fn options(spec: &str) -> EncodeOptions {
    EncodeOptions::new(spec.parse().unwrap()).with_dictionary(&dictionary()).unwrap()
}

fn message() -> &'static [u8] {
    include_bytes!("../data/log.message")
}

fn restored(coded: &[u8]) -> frame::Result<Vec<u8>> {
    frame::decompress_with_dictionary(coded, &dictionary(), DecodeOptions::default())
}

/// Our own encoders wrote these, so they only guard against change.
#[test]
fn golden_frames_and_messages_still_decode() {
    assert!(
        restored(include_bytes!("../data/log.message.pw")).unwrap()
            == message().repeat(SPECS.len())
    );
    let mut messages = Messages::new(&"auto".parse().unwrap(), Some(&dictionary())).unwrap();
    assert_eq!(
        messages.decompress(include_bytes!("../data/log.message.bin"), 999).unwrap(),
        message()
    );
}

#[test]
fn every_level_gains_on_a_short_input() {
    let dictionary = dictionary();
    for level in Level::all() {
        let options = EncodeOptions::level(level).unwrap();
        let alone = frame::compress_with(message(), &options).unwrap();
        let coded = frame::compress_with(message(), &options.with_dictionary(&dictionary).unwrap())
            .unwrap();
        assert!(coded.len() < alone.len() * 3 / 4, "{level:?}");
        assert_eq!(restored(&coded).unwrap(), message());
    }
    assert!(EncodeOptions::new("lzw".parse().unwrap()).with_dictionary(&dictionary).is_err());
}

#[test]
fn a_missing_or_wrong_dictionary_is_named() {
    let needed = dictionary().id();
    let other = Dictionary::new(b"123456789");
    assert_eq!(other.id(), 0xCBF4_3926 % (1 << 28));
    for plain in [message(), &samples::noise(99, 1)] {
        let coded = frame::compress_with(plain, &options("auto")).unwrap();
        assert_eq!(
            frame::decompress(&coded, 999),
            Err(Error::WrongDictionary { needed, given: None })
        );
        let outcome = frame::decompress_with_dictionary(&coded, &other, DecodeOptions::default());
        assert_eq!(outcome, Err(Error::WrongDictionary { needed, given: Some(other.id()) }));
        assert_eq!(frame::summarize(&coded[..]).unwrap()[0].dictionary, Some(needed));
        assert!(frame::recover(&coded, io::sink(), DecodeOptions::default()).is_err());
    }
    assert_eq!(restored(&frame::compress(message()).unwrap()).unwrap(), message());
}

#[test]
fn every_reader_takes_blocks_of_every_length() -> io::Result<()> {
    let dictionary = dictionary();
    let plain = kinds::log(200_000).repeat(2);
    let decoding = DecodeOptions::default().with_threads(Threads::new(2));
    for (spec, window) in SPECS.into_iter().flat_map(|spec| [(spec, 0), (spec, 1 << 20)]) {
        let mut encoder = Encoder::new(
            Vec::new(),
            options(spec).with_window(window)?.with_threads(Threads::new(2)),
        );
        for piece in [0..1, 1..500, 500..9000, 9000..200_000, 200_000..plain.len()] {
            encoder.write_all(&plain[piece]).and_then(|()| encoder.flush())?;
        }
        let coded = encoder.finish()?;
        let mut streamed = Vec::new();
        Decoder::new(&coded[..], decoding)
            .with_dictionary(&dictionary)
            .read_to_end(&mut streamed)?;
        assert!(streamed == plain);
        let mut part = Vec::new();
        SeekDecoder::new(Cursor::new(&coded), decoding)?
            .with_dictionary(&dictionary)
            .copy_range(400..210_000, &mut part)?;
        assert!(part == plain[400..210_000]);
        let mut recovered = Vec::new();
        assert_eq!(
            frame::io::recover_from(
                Cursor::new(&coded),
                &mut recovered,
                Some(&dictionary),
                decoding
            )?,
            []
        );
        assert!(recovered == plain);
    }
    Ok(())
}

#[test]
fn a_recovery_guesses_that_a_lost_header_named_the_dictionary() -> io::Result<()> {
    let coded = frame::compress_with(message(), &options("auto"))?;
    let mut recovered = Vec::new();
    frame::io::recover_from(
        Cursor::new(&coded[3..]),
        &mut recovered,
        Some(&dictionary()),
        DecodeOptions::default(),
    )?;
    assert_eq!(recovered, message());
    Ok(())
}

#[test]
fn an_unfinished_frame_keeps_its_last_block_unless_that_is_torn() -> io::Result<()> {
    let ends_in_zeros = [vec![0; 256 << 10], samples::noise(3000, 1), vec![0; 8]].concat();
    for (spec, plain, torn) in [("lz-huffman", &ends_in_zeros[..], 0), ("auto", message(), 1)] {
        let mut encoder = Encoder::new(Vec::new(), options(spec));
        encoder.write_all(plain).and_then(|()| encoder.flush())?;
        let mut coded = encoder.get_ref().clone();
        coded.iter_mut().rev().take(torn).for_each(|byte| *byte = 0);
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, coded)?;
        assert!(frame::io::close_unfinished(file.as_file(), DecodeOptions::default()).is_err());
        frame::io::close_unfinished_with_dictionary(
            file.as_file(),
            &dictionary(),
            DecodeOptions::default(),
        )?;
        assert!(restored(&std::fs::read(&file)?)? == if torn == 0 { plain } else { &[] });
    }
    Ok(())
}

#[test]
fn messages_keep_the_contract() {
    let dictionary = dictionary();
    let inputs = [&[][..], b"a", message(), &samples::noise(99, 1)]
        .map(|data| samples::Sample::new("short", data));
    for spec in SPECS {
        contract::check_with(
            || Messages::new(&spec.parse().unwrap(), Some(&dictionary)).unwrap(),
            &inputs,
        );
    }
    contract::check(|| Messages::new(&"lzrw1".parse().unwrap(), None).unwrap());
}

#[test]
fn a_message_has_five_bytes_that_notice_any_damage_or_other_dictionary() {
    let dictionary = dictionary();
    for spec in SPECS {
        let pipeline = spec.parse().unwrap();
        let mut messages = Messages::new(&pipeline, Some(&dictionary)).unwrap();
        let coded = messages.compress(message()).unwrap();
        let mut bare =
            pipeline.codec_with_dictionary(include_bytes!("../data/log.dictionary")).unwrap();
        assert_eq!(coded[5..], bare.compress(message()).unwrap());
        for at in 0..coded.len() {
            let mut damaged = coded.clone();
            damaged[at] ^= 1 << (at % 8);
            for damaged in [&damaged, &coded[..at]] {
                assert!(
                    messages.decompress(damaged, 999).ok().is_none_or(|plain| plain == message())
                );
            }
        }
        let stored = messages.compress(&samples::noise(9, 1)).unwrap();
        for seed in 0..300 {
            let other = Dictionary::new(&samples::noise(9, seed));
            let mut other = Messages::new(&"lz-huffman".parse().unwrap(), Some(&other)).unwrap();
            assert!(
                other
                    .decompress(&stored, 999)
                    .unwrap_err()
                    .to_string()
                    .contains("another dictionary")
            );
        }
    }
}
