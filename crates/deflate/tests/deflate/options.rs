//! Windows, full flushes, changes of level, leniency, and BGZF.

use deflate::gzip::Header;
use deflate::io::Writer;
use deflate::{OnePass, Resumable, Window, zlib};
use flate2::Decompress;

use super::*;
use crate::crossing::their_decoding;

fn levels() -> [Level; 5] {
    [Level::QUICK, level(1), level(6), level(9), level(10)]
}

/// Writes `plain` with a flush after each of the `lens` in turn.
fn flushed<C: OnePass>(codec: &C, mut plain: &[u8], lens: &[usize]) -> Vec<u8> {
    let mut writer = Writer::encoder(Vec::new(), codec);
    for &len in lens.iter().cycle() {
        let Some(message) = plain.split_off(..len) else { break };
        writer.write_all(message).and_then(|()| writer.flush()).unwrap();
    }
    writer.write_all(plain).unwrap();
    writer.finish().unwrap()
}

/// Noise that repeats at one distance.
fn periodic(period: usize) -> Vec<u8> {
    samples::noise(period, 1).repeat(100_000 / period)
}

#[test]
fn copies_reach_as_far_as_the_window_and_no_farther() {
    for bits in [9, 12, 14] {
        let window = Window::from_bits(bits).unwrap();
        for level in levels() {
            let codec = Deflate::new(level).with_window(window);
            for lens in [&[][..], &[3000], &[500, 20_000]] {
                let beyond = periodic((1 << bits) + 1);
                assert!(
                    flushed(&codec, &beyond, lens).len() > beyond.len() * 3 / 4,
                    "{bits} {level:?} {lens:?}"
                );
                let within = periodic((1 << bits) - 1);
                // The quick level skips through noise, and may miss its repeats.
                let is_found = flushed(&codec, &within, lens).len() < within.len() * 3 / 4;
                assert!(is_found || level == Level::QUICK, "{bits} {level:?} {lens:?}");
            }
        }
    }
    assert!(Window::from_bits(8).is_err());
    assert!(Window::from_bits(16).is_err());
}

#[test]
fn a_zlib_header_declares_the_window() {
    let narrow = || Zlib::default().with_window(Window::from_bits(9).unwrap());
    let coded = narrow().compress(b"abc").unwrap();
    // From Python's `zlib.compressobj(wbits=9)`.
    assert_eq!(coded[..2], [0x18, 0x95]);
    assert_eq!(narrow().decompress(&coded, 3).unwrap(), b"abc");
    assert!(narrow().decompress(&zlib::compress(b"abc").unwrap(), 3).is_err());
}

#[test]
fn messages_of_any_length_cross_chunks_on_any_threads() {
    let plain = [kinds::json(700_000), vec![0; 70_000], samples::noise(70_000, 1)].concat();
    for level in [Level::STORE, Level::QUICK, level(1), level(6)] {
        for lens in [&[1, 500, 0, 16_384][..], &[500, 16_385], &[600_000, 9]] {
            let coded = flushed(&Zlib::new(level), &plain, lens);
            assert!(their_decoding(Decompress::new(true), &coded, plain.len()).unwrap().0 == plain);
            assert!(
                flushed(&Zlib::new(level).with_threads(Threads::new(2)), &plain, lens) == coded
            );
        }
    }
}

#[test]
fn the_quick_level_keeps_the_contract_and_lies_below_level_1() {
    contract::check_one_pass(|| Zlib::new(Level::QUICK));
    let text = samples::text(100_000);
    let levels = [Level::STORE, Level::QUICK, Level::FASTEST];
    assert!(levels.is_sorted());
    assert!(
        levels
            .map(|level| Deflate::new(level).compress(&text).unwrap().len())
            .is_sorted_by(|a, b| a > b)
    );
}

#[test]
fn a_decoder_can_start_after_a_full_flush() {
    let text = samples::text(5000);
    for level in levels() {
        let mut writer = Writer::encoder(Vec::new(), &Deflate::new(level).with_dictionary(&text));
        writer.write_all(&text).and_then(|()| writer.flush()).unwrap();
        writer.core_mut().forget_history();
        let start = writer.get_ref().len();
        writer.write_all(&text).unwrap();
        assert!(
            deflate::decompress(&writer.finish().unwrap()[start..], text.len()).unwrap() == text
        );
    }
}

#[test]
fn only_a_flush_writes_the_mark_of_one() {
    let text = samples::text(1000);
    let mut writer = Writer::encoder(Vec::new(), &Deflate::default());
    // Each of these ends a chunk, at any bit of a byte.
    for len in 900..1000 {
        writer.write_all(&text[..len]).unwrap();
        writer.core_mut().forget_history();
    }
    let coded = writer.finish().unwrap();
    assert!(!coded.windows(4).any(|bytes| bytes == [0, 0, 0xFF, 0xFF]));
    let plain = Vec::from_iter((900..1000).flat_map(|len| &text[..len]).copied());
    assert!(their_decoding(Decompress::new(false), &coded, plain.len()).unwrap().0 == plain);
}

#[test]
fn a_change_of_level_applies_from_the_next_byte() {
    let text = samples::text(20_000);
    let mut writer = Writer::encoder(Vec::new(), &Gzip::new(Level::STORE));
    writer.write_all(&text).unwrap();
    for level in [level(10), Level::BEST, Level::QUICK, level(6)] {
        writer.core_mut().set_level(level);
        writer.write_all(&text).unwrap();
    }
    let coded = writer.finish().unwrap();
    // The first copy is stored, and the others refer to it.
    assert!(coded.windows(text.len()).any(|window| window == text));
    assert!(coded.len() < text.len() * 3 / 2);
    assert!(their_decoding(Decompress::new_gzip(15), &coded, 1 << 20).unwrap().0 == text.repeat(5));
}

#[test]
fn a_wrong_checksum_is_ignored_only_on_request() {
    let mut coded = zlib::compress(b"abc").unwrap();
    assert_eq!(Zlib::default().ignoring_checksum().compress(b"abc").unwrap(), coded);
    *coded.last_mut().unwrap() ^= 1;
    assert!(zlib::decompress(&coded, 3).is_err());
    assert_eq!(Zlib::default().ignoring_checksum().decompress(&coded, 3).unwrap(), b"abc");
    coded.pop();
    assert!(Zlib::default().ignoring_checksum().decompress(&coded, 3).is_err());
}

#[test]
fn zlib_and_raw_streams_are_told_apart() {
    let mut either = Zlib::default().or_raw();
    for sample in samples::standard() {
        for level in [Level::STORE, level(6)] {
            let wrapped = Zlib::new(level).compress(&sample.data).unwrap();
            let raw = Deflate::new(level).compress(&sample.data).unwrap();
            assert!(zlib::has_header(&wrapped));
            assert!(!zlib::has_header(&raw));
            for coded in [raw, wrapped] {
                let mut writer = Writer::decoder(Vec::new(), &either, u64::MAX);
                let (first, rest) = coded.split_at(1);
                writer.write_all(first).and_then(|()| writer.write_all(rest)).unwrap();
                assert!(writer.finish().unwrap() == sample.data);
            }
        }
    }
    let mut damaged = zlib::compress(b"abc").unwrap();
    *damaged.last_mut().unwrap() ^= 1;
    assert!(either.decompress(&damaged, 3).is_err());
}

/// The plain bytes of each member, found by the sizes in the headers.
fn bgzf_members(mut file: &[u8]) -> Vec<Vec<u8>> {
    let mut members = Vec::new();
    while !file.is_empty() {
        let [b'B', b'C', 2, 0, low, high] = Header::read(file).unwrap().extra.unwrap()[..] else {
            panic!("no size")
        };
        let member = file.split_off(..=usize::from(u16::from_le_bytes([low, high]))).unwrap();
        let (plain, len) = their_decoding(Decompress::new_gzip(15), member, 1 << 16).unwrap();
        assert_eq!(len, member.len());
        members.push(plain);
    }
    members
}

#[test]
fn bgzf_members_state_their_sizes() {
    /// From section 4.1.2 of the SAM specification.
    const END: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

    let plain = [samples::text(100_000), samples::noise(100_000, 1)].concat();
    for level in [Level::STORE, level(6), Level::BEST] {
        let mut codec = Gzip::new(level).bgzf();
        assert_eq!(codec.compress(b"").unwrap(), END);
        let file = codec.compress(&plain).unwrap();
        assert!(file.ends_with(END));
        assert!(bgzf_members(&file) == Vec::from_iter(plain.chunks(0xFF00).chain([&[][..]])));
        assert!(codec.with_threads(Threads::new(3)).compress(&plain).unwrap() == file);
    }
    let file = flushed(&Gzip::default().bgzf(), b"abcd", &[2, 0]);
    assert_eq!(bgzf_members(&file), [&b"ab"[..], b"cd", b""]);
    contract::check_one_pass(|| Gzip::default().bgzf());
}

#[test]
fn only_short_steps_are_quick() {
    let mut writer = Writer::encoder(Vec::new(), &Gzip::default());
    assert!(writer.core().is_quick(500));
    writer.write_all(&samples::text(100_000)).unwrap();
    assert!(!writer.core().is_quick(0));
    writer.flush().unwrap();
    assert!(writer.core().is_quick(500));
    assert!(!Gzip::new(Level::BEST).encoder().is_quick(500));
}
