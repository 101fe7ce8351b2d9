//! Data that is an encoding of other data.

use auto::{Auto, Error};
use codec::contract::samples::{self, Sample};
use codec::contract::{self, kinds};
use codec::varint;

use crate::{DATABASE, descriptions, size, wrappers};

const ORDERS: [fn(u16) -> [u8; 2]; 2] = [u16::to_le_bytes, u16::to_be_bytes];

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

#[test]
fn utf16_is_within_two_percent_of_its_twin() {
    let table = text(kinds::csv(150_000));
    let in_russian = table.replace("Harbour", "Гавань").replace("Old Mill", "Старая Мельница");
    let in_japanese = table.replace("Summit", "山頂").replace("Marsh", "ぬま🦆");
    let polish_at_last = table.clone() + &table[..5000].replace("Marsh", "Łęg Żółty");
    for twin in [table, text(kinds::log(150_000)), in_russian, in_japanese, polish_at_last] {
        let most = size(twin.as_bytes()) * 102 / 100;
        for order in ORDERS {
            let marked = utf16(&format!("\u{FEFF}{twin}"), order);
            for start in [0, 2, 3] {
                let found = size(&marked[start..]);
                assert!(
                    found <= most,
                    "from {start}: {found} against {most}, {:?}",
                    wrappers(&marked[start..])
                );
            }
        }
    }
}

#[test]
fn utf16_is_found_between_other_data() {
    let table = text(kinds::csv(100_000));
    let others = [samples::text(30_001), kinds::sound(60_000)];
    for order in ORDERS {
        let plain = [&others[0][..], &utf16(&table, order), &others[1]].concat();
        let apart = size(table.as_bytes()) + size(&others[0]) + size(&others[1]);
        assert!(size(&plain) < apart * 102 / 100, "{} against {apart}", size(&plain));
    }
}

#[test]
fn lone_surrogates_keep_the_gain() {
    let table = text(kinds::csv(100_000));
    let mut units: Vec<_> = table.encode_utf16().collect();
    for (at, surrogate) in [(0, 0xDC00), (7001, 0xD800), (50_000, 0xDFFF), (99_999, 0xDBFF)] {
        units[at] = surrogate;
    }
    let twin_size = size(String::from_utf16_lossy(&units).as_bytes());
    let plain: Vec<u8> = units.into_iter().flat_map(u16::to_le_bytes).collect();
    assert!(size(&plain) < twin_size * 102 / 100, "{} against {twin_size}", size(&plain));
}

#[test]
fn small_16_bit_numbers_are_not_text() {
    let level = |byte: &u8| 32 + u16::from(*byte) / 3;
    let image: Vec<u8> =
        kinds::image(90_000).iter().map(level).flat_map(u16::to_le_bytes).collect();
    assert_eq!(wrappers(&image), []);
    assert_eq!(wrappers(&kinds::sound(200_000)), []);
    // A slow wave steps over most control characters, and now and then lands on a space.
    let slow = |at: i32| (1600 - (at * 3 % 6400 - 3200).abs()) as i16 * 3 + 44;
    assert_eq!(
        wrappers(&(0..100_000).map(slow).flat_map(i16::to_le_bytes).collect::<Vec<_>>()),
        []
    );
}

#[test]
fn the_contents_of_many_small_wrappers_are_coded_together() {
    let table = text(kinds::csv(300_000));
    let lines: Vec<_> = table.split_inclusive('\n').collect();
    let member = |lines: &[&str]| Sample::new("part", utf16(&lines.concat(), u16::to_le_bytes));
    let members: Vec<_> = lines.chunks(60).map(member).collect();
    let archive = kinds::tar(&members);
    assert_eq!(wrappers(&archive).len(), members.len());
    assert_eq!(descriptions(&archive).iter().filter(|found| found.starts_with("table")).count(), 1);
    assert!(size(&archive) < size(table.as_bytes()) + 30 * members.len());
}

#[test]
fn wrappers_nest() {
    let json = text(kinds::json(100_000));
    let plain = utf16(&json, u16::to_be_bytes);
    assert_eq!(wrappers(&plain), [(0, "UTF-16".into()), (1, r"\u escapes".into())]);
    assert!(size(&plain) < size(json.as_bytes()) + 30);
    assert!(contract::check_mutations(&mut Auto::default(), &plain[..24_000], 500) > 0);
}

#[test]
fn only_the_database_in_an_archive_is_unwrapped() {
    let members = [Sample::new("database", DATABASE), Sample::new("sound", kinds::sound(100_000))];
    let analysis = Auto::default().analyze(&kinds::tar(&members)).unwrap();
    assert!(analysis.is_database);
    assert_eq!(Vec::from_iter(analysis.wrappers.iter().map(|found| found.len)), [DATABASE.len()]);
}

#[test]
fn contents_that_have_no_room_stay_wrapped() {
    let ideograph = |word: u64| {
        if word.is_multiple_of(20) {
            '\n'
        } else {
            char::from_u32(0x4E00 + (word >> 32) as u32 % 900).unwrap()
        }
    };
    let prose: String = samples::random(1).take(400_000).map(ideograph).collect();
    let plain = utf16(&prose, u16::to_le_bytes);
    assert_eq!(wrappers(&plain), [(0, "UTF-16".into())]);
    assert!(Auto::default().within_extent(0).analyze(&plain).unwrap().wrappers.is_empty());
    assert!(size(&plain) < plain.len() * 3 / 4);
}

#[test]
fn hostile_layers_are_refused() {
    const NESTED_MIX: u8 = 0x82;
    const UTF16: u64 = 10;
    const ESCAPES: u64 = 9;
    const DEFLATE: u64 = 11;

    // After a length and an extent of 100, each layer is a count of regions, and each region's kind, length and length of contents.
    let too_deep = [[1, ESCAPES, 100, 9].to_vec(), [1, ESCAPES, 9, 9].repeat(8)].concat();
    let plans: [(&[u64], &str); 7] = [
        (&[1, UTF16, 100, 151], "out of range"),
        (&[1, UTF16, 100, 50, 1, 0, 49], "do not cover"),
        (&[1, UTF16, 100, 150, 1, ESCAPES, 150, 51], "outgrow their block"),
        (&[1, UTF16, 100, 150, 1, 0, 150], "general pool outgrows"),
        // These have an argument before the length of their contents, which is twice their lead.
        (&[1, DEFLATE, 100, 1 << 22, 50], "out of range"),
        (&[2, DEFLATE, 50, 2, 50, DEFLATE, 50, 2, 50], "two wrappers go on"),
        (&too_deep, "nested too deeply"),
    ];
    for (plan, reason) in plans {
        let fields = plan.iter().flat_map(|&field| varint::bytes(field));
        let stream: Vec<_> = [NESTED_MIX, 100, 0].into_iter().chain(fields).chain([0; 9]).collect();
        let error = auto::decompress(&stream, usize::MAX).unwrap_err();
        assert!(error.to_string().contains(reason), "{plan:?}: {error}");
    }
    let vast: Vec<_> = [NESTED_MIX, 100].into_iter().chain(varint::bytes(1 << 20)).collect();
    assert!(auto::decompress(&vast, 100).unwrap_err().to_string().contains("out of range"));
    // A flat plan has no wrappers, and the old flags do not go with layers.
    for stream in [
        &[0x12, 100, 1, UTF16 as u8, 100, 50][..],
        &[NESTED_MIX | 0x20, 0],
        &[NESTED_MIX | 0x10, 0],
    ] {
        assert!(
            matches!(auto::decompress(stream, 100), Err(Error::Corrupt { reason, .. }) if reason.contains("unknown"))
        );
    }
}
