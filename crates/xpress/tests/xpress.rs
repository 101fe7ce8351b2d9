//! The contract, streams worked from the specification, and compcol as a second opinion.

use codec::contract::{self, samples, samples::Sample};
use compcol::vec::{compress_to_vec, decompress_to_vec};
use xpress::huffman::{self, XpressHuffman};
use xpress::lznt1::{self, Lznt1, Reading};
use xpress::plain::{self, Xpress};
use xpress::{Codec, Effort, Error, Warning};

const EFFORTS: [Effort; 3] = [Effort::Fast, Effort::Normal, Effort::Best];
const ANY: usize = 1 << 24;

/// Sizes around a chunk and a block, and copies around each form of a length.
fn edges() -> Vec<Sample> {
    let lengths = [9, 10, 17, 18, 24, 25, 272, 273, 279, 280, 65_538, 65_539];
    let runs = lengths.into_iter().zip(1..).flat_map(|(length, byte)| vec![byte; length + 1]);
    let mut edges = vec![Sample::new("runs", runs.collect::<Vec<u8>>())];
    for len in [4095, 4096, 4097, 65_535, 65_536, 65_537, 131_072] {
        edges.extend([Sample::new("text", samples::text(len)), Sample::new("zeros", vec![0; len])]);
    }
    edges
}

#[test]
fn every_format_keeps_the_contract() {
    let samples: Vec<_> = samples::standard().into_iter().chain(edges()).collect();
    for effort in EFFORTS {
        contract::check_with(|| Lznt1::new(effort), &samples);
        contract::check_with(|| Xpress::new(effort), &samples);
        contract::check_with(|| XpressHuffman::new(effort), &samples);
    }
}

#[test]
fn damage_never_passes_the_limit() {
    let plain = [samples::text(9000), vec![1; 999]].concat();
    let codecs: [&mut dyn Codec; 3] =
        [&mut Lznt1::default(), &mut Xpress::default(), &mut XpressHuffman::default()];
    for mut codec in codecs {
        assert!(contract::check_mutations(&mut codec, &plain, 3000) > 300);
    }
}

#[test]
fn the_examples_of_the_specification() {
    let alphabet = b"abcdefghijklmnopqrstuvwxyz";
    assert_eq!(plain::compress(alphabet).unwrap(), [&[0x3F, 0, 0, 0], &alphabet[..]].concat());
    assert_eq!(
        plain::compress(&b"abc".repeat(100)).unwrap(),
        b"\xFF\xFF\xFF\x1Fabc\x17\0\x0F\xFF\x26\x01"
    );
}

#[test]
fn streams_worked_from_the_formats() {
    // A length in 32 bits, which this encoder never writes.
    let long = b"\xFF\xFF\xFF\x7Fa\x07\0\x0F\xFF\0\0\0\0\x02\0";
    assert_eq!(plain::decompress(long, ANY).unwrap(), vec![b'a'; 1 + (2 << 16) + 3]);
    assert_eq!(
        plain::decompress(b"\xFF\xFF\xFF\x7Fa\x08\0", ANY),
        Err(Error::corrupt(5, "a copy starts before the data"))
    );
    assert_eq!(plain::decompress(b"\0\0\0\0abc", ANY), Err(Error::truncated(7)));

    // A coded chunk, a stored one, the end, and what an old cluster held.
    let unit = b"\x03\xB0\x02a\x01\0\x01\x30bc\0\0junk";
    assert_eq!(
        Lznt1::default().with_reading(Reading::Joined).decompress_first(unit, ANY),
        Ok((b"aaaaabc".to_vec(), &b"junk"[..]))
    );
    assert!(matches!(lznt1::decompress(b"\x03\xB0\x02a\xFF\x0F", ANY), Err(Error::Corrupt { .. })));
    assert_eq!(lznt1::decompress(&unit[..5], ANY), Err(Error::truncated(5)));

    // `a` is 0 and the symbol 256 is 1, which is a copy until it is the last.
    let mut table = [0; 256];
    table[usize::from(b'a') / 2] = 0x10;
    table[128] = 0x01;
    let stream = [&table[..], &0b0101_0000_0000_0000u16.to_le_bytes(), &[0; 2]].concat();
    assert_eq!(huffman::decompress(&stream, ANY).unwrap(), b"aaaaa");
    assert_eq!(XpressHuffman::default().decompress_exact(&stream, 8).unwrap(), b"aaaaaaaa");
    table[0] = 0x01;
    assert!(matches!(
        huffman::decompress(&[&table[..], &[0; 4]].concat(), ANY),
        Err(Error::Corrupt { .. })
    ));
}

/// The results of ntfs-3g, and of Windows in Wine's tests of `RtlDecompressBuffer`.
#[test]
fn lznt1_fills_a_short_chunk_and_stops_at_the_end_mark() {
    let chunk = &b"\x01\x30ab"[..];
    let filled = [&b"ab"[..], &[0; 4094], b"ab"].concat();
    let cases = [
        (chunk.repeat(2), &filled[..], Some(Warning::FilledChunk)),
        ([chunk, b"\0\0", chunk].concat(), b"ab", Some(Warning::IgnoredSlack)),
        ([chunk, b"\0\0\0"].concat(), b"ab", None),
    ];
    let mut codec = Lznt1::default();
    for (stream, plain, warning) in cases {
        assert_eq!(codec.decompress(&stream, plain.len()).as_deref(), Ok(plain));
        assert_eq!(codec.last_warning(), warning);
    }
    assert_eq!(codec.decompress_exact(&chunk.repeat(2), 4).unwrap(), b"ab\0\0");

    let mut joining = codec.with_reading(Reading::Joined);
    assert_eq!(joining.decompress(&chunk.repeat(2), ANY).unwrap(), b"abab");
    assert_eq!(joining.last_warning(), Some(Warning::JoinedChunks));
}

#[test]
fn a_cut_between_blocks_is_noticed() {
    let plain = samples::text(100_000);
    let coded = huffman::compress(&plain).unwrap();
    let first = huffman::compress(&plain[..65_536]).unwrap().len();
    assert!((first - 20..first + 300).all(|len| huffman::decompress(&coded[..len], ANY).is_err()));
    assert!(huffman::decompress(&[&coded[..], &[0; 999]].concat(), ANY).unwrap() == plain);
}

/// compcol puts the size in front, in so many bytes.
fn cross<A: compcol::Algorithm>(
    codec: &mut impl Codec,
    header_len: usize,
    Sample { name, data }: &Sample,
) {
    let ours =
        [&(data.len() as u64).to_le_bytes()[..header_len], &codec.compress(data).unwrap()].concat();
    assert!(
        decompress_to_vec::<A>(&ours).is_ok_and(|plain| plain == *data),
        "{} reads {name}, {}",
        A::NAME,
        data.len()
    );
    let theirs = compress_to_vec::<A>(data).unwrap();
    let plain = codec.decompress_exact(&theirs[header_len..], data.len());
    assert!(
        plain.as_ref() == Ok(data),
        "{} wrote {name}, {}: {:?}",
        A::NAME,
        data.len(),
        plain.err()
    );
}

#[test]
fn compcol_agrees_both_ways() {
    for sample in samples::standard().into_iter().chain(edges()) {
        for effort in EFFORTS {
            cross::<compcol::lznt1::Lznt1>(&mut Lznt1::new(effort), 0, &sample);
            cross::<compcol::xpress::Xpress>(&mut Xpress::new(effort), 8, &sample);
            cross::<compcol::xpress_huffman::XpressHuffman>(
                &mut XpressHuffman::new(effort),
                4,
                &sample,
            );
        }
    }
}
