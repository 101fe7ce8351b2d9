//! Streams that no encoder here writes, assembled field by field. zlib-rs vouches for those that it can read.

use bitio::{BitWriter, Lsb};
use flate2::Decompress;
use huffman::{Code, Completeness, Order};

use super::crossing::{our_decoding, their_decoding};
use super::*;

type Writer = BitWriter<Lsb, Vec<u8>>;

#[derive(Clone, Copy)]
enum Field {
    Litlen(usize),
    Distance(usize),
    Extra(u64, u32),
}
use Field::{Distance, Extra, Litlen};

fn code(lengths: &[u32]) -> Code {
    Code::new(lengths, Order::ShortestFirst, Completeness::Optional).unwrap()
}

/// A last block whose codes have these symbols and lengths. Its header uses a repeat wherever one fits.
fn dynamic(
    mut writer: Writer,
    litlen: &[(usize, u32)],
    distance: &[u32],
    fields: &[Field],
) -> Vec<u8> {
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let mut lengths = vec![0; litlen.iter().map(|&(symbol, _)| symbol + 1).fold(257, usize::max)];
    litlen.iter().for_each(|&(symbol, length)| lengths[symbol] = length);
    let precode: Vec<_> = (0..19).map(|symbol| if symbol < 13 { 4 } else { 5 }).collect();
    let counts = [(0b101, 3), (lengths.len() - 257, 5), (distance.len() - 1, 5), (19 - 4, 4)];
    for (value, width) in
        counts.into_iter().chain(ORDER.map(|symbol| (precode[symbol] as usize, 3)))
    {
        writer.write(value as u64, width).unwrap();
    }
    let precode = code(&precode);
    for run in [&lengths, distance].concat().chunk_by(|a, b| a == b) {
        (0..1 + (run.len() - 1) % 3)
            .for_each(|_| precode.write(&mut writer, run[0] as usize).unwrap());
        (0..(run.len() - 1) / 3).for_each(|_| {
            precode.write(&mut writer, 16).and_then(|()| writer.write(0, 2)).unwrap();
        });
    }
    for &field in fields {
        match field {
            Litlen(symbol) => code(&lengths).write(&mut writer, symbol),
            Distance(symbol) => code(distance).write(&mut writer, symbol),
            Extra(value, width) => writer.write(value, width),
        }
        .unwrap();
    }
    writer.finish().unwrap()
}

fn after_stored(bytes: &[u8]) -> Writer {
    let len = bytes.len() as u16;
    Writer::new([&[0][..], &len.to_le_bytes(), &(!len).to_le_bytes(), bytes].concat())
}

/// Checks the verdict with zlib-rs, and again with padding that brings the fast loop in.
fn check(name: &str, coded: &[u8], expected: Option<&[u8]>) {
    for padding in [0, 100] {
        let padded = [coded, &vec![0; padding]].concat();
        let expected = expected.map(|plain| (plain.to_vec(), coded.len()));
        assert!(
            their_decoding(Decompress::new(false), &padded, 99_999) == expected,
            "{name}: zlib-rs"
        );
        assert!(our_decoding(&mut Deflate::default(), &padded, 99_999) == expected, "{name}");
    }
}

#[test]
fn odd_codes() {
    let litlen = [(97, 2), (98, 2), (256, 2), (257, 2)];
    let block = |litlen: &[_], distance: &[_], fields: &[_]| {
        dynamic(after_stored(b""), litlen, distance, fields)
    };
    let run = [Litlen(97), Litlen(257), Distance(0), Litlen(256)];
    check("no distances", &block(&litlen, &[0], &[Litlen(98), Litlen(256)]), Some(b"b"));
    check("one distance", &block(&litlen, &[1], &run), Some(b"aaaa"));
    check("a repeat across the codes", &block(&litlen, &[2; 4], &run), Some(b"aaaa"));
    check("only an end", &block(&[(256, 1)], &[0], &[Litlen(256)]), Some(b""));

    check(
        "the missing distance",
        &block(&litlen, &[1], &[Litlen(97), Litlen(257), Extra(1, 1), Litlen(256)]),
        None,
    );
    check("an incomplete code", &block(&litlen[..3], &[1], &[Litlen(256)]), None);
    check("no end", &block(&litlen[..2], &[1], &[]), None);
    check("a copy from before the start", &block(&litlen, &[1], &run[1..]), None);
    check("31 distances", &block(&litlen, &[vec![5; 30], vec![4]].concat(), &run), None);
}

#[test]
fn the_longest_codewords_and_the_farthest_copy() {
    let ladder = || (1..=15).chain([15]);
    let litlen: Vec<_> = (0..11).chain([256, 11, 284, 12, 285]).zip(ladder()).collect();
    let distance: Vec<_> = [0; 14].into_iter().chain(ladder()).collect();
    let window = samples::noise(32_768, 1);
    let farthest = [Distance(29), Extra(8191, 13)];
    let fields = [
        &[Litlen(285)][..],
        &farthest,
        &[Litlen(284), Extra(31, 5)],
        &farthest,
        &[Litlen(12), Litlen(256)],
    ]
    .concat();
    let coded = dynamic(after_stored(&window), &litlen, &distance, &fields);
    check("a ladder", &coded, Some(&[&window, &window[..2 * 258], &[12]].concat()));
}

#[test]
fn deflate64_reaches_further() {
    let window = samples::noise(65_535, 1);
    let fields =
        [Litlen(0), Litlen(285), Extra(65_535, 16), Distance(31), Extra(16_383, 14), Litlen(256)];
    let mut coded =
        dynamic(after_stored(&window), &[(0, 1), (256, 2), (285, 2)], &[5; 32], &fields);
    coded.extend([0; 100]);
    let plain: Vec<_> = window.into_iter().chain([0]).cycle().take(65_536 + 65_538).collect();
    assert!(
        Deflate::default().with_dialect(Dialect::Deflate64).decompress(&coded, usize::MAX)
            == Ok(plain)
    );
    assert!(deflate::decompress(&coded, usize::MAX).is_err());
}
