//! Data that is compressed already.

use auto::{Auto, Codec, Effort};
use codec::contract::{kinds, samples};

use crate::packers::{Png, base64, chunk, deflate, gzip, photograph, screenshot, zip_member, zlib};
use crate::{descriptions, general_size, size, wrappers};

/// The layer and the kind of each wrapper.
fn kinds_of(plain: &[u8]) -> Vec<(usize, String)> {
    wrappers(plain)
        .into_iter()
        .map(|(layer, text)| (layer, text.split(':').next().unwrap().into()))
        .collect()
}

fn nest(kinds: &[&str]) -> Vec<(usize, String)> {
    kinds.iter().map(|&kind| kind.into()).enumerate().collect()
}

/// Checks that `packed` takes at most 2 % more than its `contents`, and so many `extra` bytes.
#[track_caller]
fn check_gain(packed: &[u8], contents: &[u8], extra: usize) {
    let found = size(packed);
    let most = size(contents) * 102 / 100 + extra;
    assert!(found <= most, "{found} against {most}: {:?}", wrappers(packed));
}

#[test]
fn a_stream_is_found_with_any_header_or_none() {
    let table = kinds::csv(60_000);
    for stream in [deflate(&table), zlib(&table), gzip(&table), zip_member(8, &deflate(&table))] {
        check_gain(&stream, &table, 100);
        let amid_noise = [samples::noise(1001, 1), stream, samples::noise(500, 2)].concat();
        check_gain(&amid_noise, &table, 1700);
        assert_eq!(wrappers(&amid_noise), [(0, "DEFLATE: zlib-ng 6".into())]);
    }
}

#[test]
fn small_members_share_their_statistics() {
    let text = samples::text(150_000);
    let parts = text.chunks(500);
    let zip: Vec<u8> = parts.clone().flat_map(|part| zip_member(8, &deflate(part))).collect();
    let members: Vec<u8> = parts.clone().flat_map(gzip).collect();
    for archive in [zip, members] {
        assert_eq!(wrappers(&archive).len(), parts.len());
        assert!(size(&archive) <= general_size(&text) * 102 / 100 + 16 * parts.len());
    }
}

#[test]
fn stored_and_encrypted_members_hide_no_others() {
    let text = samples::text(80_000);
    let [first, second] =
        [&text[..40_000], &text[40_000..]].map(|half| zip_member(8, &deflate(half)));
    let zip = [
        zip_member(8, &samples::noise(2000, 3)),
        zip_member(0, &first),
        zip_member(8, &deflate(&second)),
    ]
    .concat();
    assert_eq!(
        kinds_of(&zip),
        [(0, "DEFLATE".into()), (0, "DEFLATE".into()), (1, "DEFLATE".into())]
    );
    check_gain(&zip, &text, 2500);
}

#[test]
fn a_stream_that_is_cut_short_or_damaged_keeps_its_gain() {
    let log = kinds::log(100_000);
    let stream = gzip(&log);
    check_gain(&stream[..stream.len() - 20], &log, 150);
    let mut wrong_check = stream.clone();
    wrong_check[stream.len() - 6] ^= 1;
    check_gain(&wrong_check, &log, 100);
}

#[test]
fn wrappers_nest() {
    let pixels = photograph(100);
    let document = zip_member(8, &deflate(&[kinds::xml(2000), Png::RGB.file(&pixels)].concat()));
    let mailbox = gzip(&[b"Subject: a picture\n\n", &base64(&document, 76, "\r\n")[..]].concat());
    assert_eq!(
        kinds_of(&mailbox),
        nest(&["DEFLATE", "base64", "DEFLATE", "PNG chunks", "DEFLATE", "PNG filters"])
    );
    check_gain(&mailbox, &Png::RGB.file(&pixels), 1500);
}

#[test]
fn base64_may_have_any_lines() {
    let table = kinds::csv(30_001);
    let shapes = [
        (76, "\n"),
        (64, "\r\n"),
        (70, "\r"),
        (19, "\n  "),
        (76, "\\n"),
        (76, "\\n\",\n   \""),
        (72, "&#13;&#10;"),
        (usize::MAX, ""),
    ];
    for (width, end) in shapes {
        for len in [30_000, 30_001] {
            let text = [b"{\"data\": \"", &base64(&table[..len], width, end)[..], b"\"}"].concat();
            check_gain(&text, &table, 100);
        }
    }
    let for_urls = base64(&zlib(&table), usize::MAX, "").into_iter().map(|digit| match digit {
        b'+' => b'-',
        b'/' => b'_',
        other => other,
    });
    check_gain(&for_urls.collect::<Vec<_>>(), &table, 100);
}

#[test]
fn genes_and_hexadecimal_are_not_base64() {
    for digits in [&b"ACGT"[..], b"0123456789abcdef"] {
        let letters = samples::noise(20_000, 4)
            .into_iter()
            .map(|byte| digits[usize::from(byte) % digits.len()]);
        assert_eq!(wrappers(&letters.collect::<Vec<_>>()), []);
    }
}

#[test]
fn mangled_symbols_are_not_base64() {
    let letters = base64(&samples::noise(3000, 5), usize::MAX, "");
    let symbol = letters.into_iter().map(|digit| if b"+/".contains(&digit) { b'_' } else { digit });
    assert_eq!(wrappers(&symbol.collect::<Vec<_>>()), []);
}

#[test]
fn each_kind_of_picture_gets_its_model() {
    let photo = Png::RGB.file(&photograph(120));
    assert!(
        descriptions(&photo).iter().any(|found| found.starts_with("samples: 3")),
        "{:?}",
        descriptions(&photo)
    );
    let pixels = screenshot(400);
    let drawn = Png::RGB.file(&pixels);
    assert!(descriptions(&drawn).contains(&"drawing: rows of 200 × 3 bytes".into()));
    assert!(size(&drawn) < general_size(&pixels));
}

#[test]
fn every_layout_of_png_comes_back_from_its_pixels() {
    let pixels = screenshot(37);
    let layouts = [
        (0, 1),
        (0, 4),
        (0, 8),
        (0, 16),
        (2, 8),
        (2, 16),
        (3, 2),
        (3, 8),
        (4, 8),
        (4, 16),
        (6, 8),
        (6, 16),
    ];
    for (colour_type, bits) in layouts {
        for is_interlaced in [false, bits >= 8] {
            let png = Png { colour_type, bits, is_interlaced, ..Png::RGB };
            let file = png.file(&pixels);
            assert_eq!(kinds_of(&file), nest(&["PNG chunks", "DEFLATE", "PNG filters"]), "{png:?}");
            assert!(size(&file) < file.len() / 2, "{png:?}");
        }
    }
}

#[test]
fn chunks_may_be_of_any_length_and_have_a_wrong_crc() {
    let pixels = photograph(50);
    let stream = zlib(&Png::RGB.filtered(&pixels));
    let mut wrong = chunk(b"IDAT", &stream[3..900]);
    *wrong.last_mut().unwrap() ^= 1;
    let chunks =
        [chunk(b"IDAT", &stream[..3]), chunk(b"IDAT", &[]), wrong, chunk(b"IDAT", &stream[900..])];
    let file = Png::RGB.around(50, &chunks.concat());
    check_gain(&file, &Png::RGB.file(&pixels), 40);
    // The header promises 800 megapixels, and the file ends in the middle of a chunk.
    let huge = Png::RGB.around(4_000_000, &chunks.concat());
    check_gain(&huge[..huge.len() - 100], &file, 600);
}

#[test]
fn signatures_with_nothing_behind_them_open_nothing() {
    let png = Png::RGB.around(1, &[0x7F, 0xFF, 0xFF, 0xFF, b'I', b'D', b'A', b'X']);
    for signature in [&b"\x78\x9C"[..], b"\x1F\x8B\x08\x08", b"PK\x03\x04\0\0\0\0\x08\0", &png] {
        let plain = signature.repeat(300_000 / signature.len());
        assert_eq!(wrappers(&plain), []);
        assert!(size(&plain) < 200);
    }
}

#[test]
fn false_streams_that_overlap_take_linear_time() {
    // Each three bytes are a zlib header, after which all the rest are fixed codewords. Trying each would take hours.
    let plain = [b"\x48\x0D\x8B".repeat(1 << 20), vec![0; 16]].concat();
    assert!(size(&plain) < 200);
}

#[test]
fn sound_and_pictures_hold_no_streams_by_chance() {
    // Many pairs of these are a zlib header, and go on for a while under the fixed codes.
    let hazy = samples::noise(400_000, 8)
        .into_iter()
        .enumerate()
        .map(|(at, byte)| [0x48, 0x4B][at % 2] + byte % 3 * (at % 7) as u8 / 4);
    assert_eq!(wrappers(&hazy.collect::<Vec<_>>()), []);
    assert_eq!(wrappers(&samples::noise(1 << 20, 9)), []);
}

#[test]
fn copies_of_one_stream_are_no_larger_for_being_opened() {
    let copies = gzip(&samples::text(700)).repeat(2000);
    assert!(size(&copies) <= general_size(&copies) + 1);
}

#[test]
fn a_nested_bomb_is_opened_only_so_far() {
    let bomb = gzip(&gzip(&gzip(&vec![0; 1 << 20]).repeat(200)).repeat(200));
    let analysis = Auto::default().analyze(&bomb).unwrap();
    assert!(analysis.wrappers.iter().map(|found| found.contents_len).sum::<usize>() <= 30 << 20);
    assert!(size(&bomb) <= general_size(&bomb) + 1);
}

#[test]
fn the_faster_efforts_open_nothing() {
    let packed = [gzip(&kinds::log(30_000)), base64(&kinds::csv(9000), 76, "\n")].concat();
    for effort in [Effort::Fastest, Effort::VeryFast, Effort::Faster, Effort::Fast] {
        assert!(Auto::new(effort).analyze(&packed).unwrap().wrappers.is_empty());
    }
    assert!(Auto::new(Effort::Best).compress(&packed).unwrap().len() <= size(&packed));
}

#[test]
fn damage_is_an_error_or_stays_within_the_limit() {
    let plain = [
        Png { is_interlaced: true, ..Png::RGB }.file(&screenshot(24)),
        base64(&gzip(&samples::text(3000)), 76, "\n"),
    ]
    .concat();
    let coded = auto::compress(&plain).unwrap();
    // The plan and the records come first.
    for at in (0..120).chain((120..coded.len()).step_by(41)) {
        for mask in [1, 0x40] {
            let mut damaged = coded.clone();
            damaged[at] ^= mask;
            assert!(
                auto::decompress(&damaged, plain.len()).map_or(0, |other| other.len())
                    <= plain.len()
            );
        }
    }
}

/// libjpeg-turbo wrote them.
pub(crate) const PHOTO: &[u8] = include_bytes!("../../../../fixtures/jpeg/baseline.jpg");
const THUMBNAILED: &[u8] = include_bytes!("../../../../fixtures/jpeg/thumbnail.jpg");

#[test]
fn jpeg_is_opened_wherever_it_lies() {
    assert!(size(PHOTO) * 100 < PHOTO.len() * 85);
    let mail = base64(&zip_member(8, &deflate(THUMBNAILED)), 76, "\n");
    assert_eq!(kinds_of(&mail), nest(&["base64", "DEFLATE", "JPEG", "JPEG"]));
    assert_eq!(Auto::new(Effort::Fast).analyze(PHOTO).unwrap().wrappers.len(), 1);
    assert!(Auto::new(Effort::Faster).analyze(PHOTO).unwrap().wrappers.is_empty());
}

#[test]
fn a_jpeg_that_is_cut_short_takes_in_no_other_member() {
    let text = samples::text(30_000);
    let half = &PHOTO[..PHOTO.len() / 2];
    let archive =
        kinds::tar(&[samples::Sample::new("half", half), samples::Sample::new("text", &text[..])]);
    assert!(size(&archive) < size(half) + size(&text) + 1000);
}
