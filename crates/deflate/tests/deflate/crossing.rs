//! Both ways with zlib-rs.

use std::io::Write;

use deflate::io::Writer;
use deflate::{Input, OnePass, Stream};
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

use super::*;

fn theirs(mut encoder: Compress, plain: &[u8]) -> Vec<u8> {
    let mut coded = Vec::with_capacity(2 * plain.len() + 100);
    assert_eq!(
        encoder.compress_vec(plain, &mut coded, FlushCompress::Finish).unwrap(),
        Status::StreamEnd
    );
    coded
}

/// The data of a whole stream, and the stream's length.
pub(crate) fn their_decoding(
    mut decoder: Decompress,
    coded: &[u8],
    limit: usize,
) -> Option<(Vec<u8>, usize)> {
    let mut plain = Vec::with_capacity(limit + 1);
    let status = decoder.decompress_vec(coded, &mut plain, FlushDecompress::Finish).ok()?;
    (status == Status::StreamEnd && plain.len() <= limit)
        .then_some((plain, decoder.total_in() as usize))
}

pub(crate) fn our_decoding(
    codec: &mut impl Codec,
    coded: &[u8],
    limit: usize,
) -> Option<(Vec<u8>, usize)> {
    let mut len = 0;
    let plain = deflate::Output::collect(limit, |output| {
        codec.decode_first(coded, output).map(|found| len = found)
    });
    Some((plain.ok()?, len))
}

fn files() -> Vec<samples::Sample> {
    let far =
        samples::Sample::new("a period of the whole window", samples::noise(32_768, 1).repeat(3));
    samples::standard().into_iter().chain(kinds::all(80_000)).chain([far]).collect()
}

#[test]
fn they_read_every_level() {
    for samples::Sample { name, data } in files() {
        for number in 0..=12 {
            let coded = Zlib::new(level(number)).compress(&data).unwrap();
            let decoded = their_decoding(Decompress::new(true), &coded, data.len());
            assert!(decoded == Some((data.clone(), coded.len())), "{name} at {number}");
        }
        let coded = Gzip::default().compress(&data).unwrap();
        assert!(
            their_decoding(Decompress::new_gzip(15), &coded, data.len())
                == Some((data, coded.len())),
            "{name}"
        );
    }
}

#[test]
fn we_read_every_level_and_window() {
    for samples::Sample { name, data } in files() {
        for (number, window) in [(0, 15), (1, 15), (2, 9), (6, 12), (9, 15)] {
            let zlib = theirs(
                Compress::new_with_window_bits(Compression::new(number), true, window),
                &data,
            );
            assert!(
                deflate::zlib::decompress(&zlib, data.len()).as_ref() == Ok(&data),
                "{name} at {number}"
            );
            let gzip = theirs(Compress::new_gzip(Compression::new(number), window), &data);
            assert!(
                deflate::gzip::decompress(&gzip, data.len()).as_ref() == Ok(&data),
                "{name} at {number}"
            );
        }
    }
}

#[test]
fn damage_is_judged_as_they_judge_it() {
    const LIMIT: usize = 100_000;
    let plains = [
        samples::text(60),
        samples::text(3000),
        kinds::csv(4000),
        kinds::sound(1500),
        vec![0; 9000],
    ];
    let mut verdicts = [0; 2];
    for plain in plains {
        let coded = theirs(Compress::new(Compression::best(), false), &plain);
        for bit in 0..8 * coded.len() {
            let mut damaged = coded.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let ours = our_decoding(&mut Deflate::default(), &damaged, LIMIT);
            assert!(
                ours == their_decoding(Decompress::new(false), &damaged, LIMIT),
                "bit {bit} of {}",
                coded.len()
            );
            verdicts[usize::from(ours.is_some())] += 1;
        }
        for len in 0..coded.len() {
            assert_eq!(deflate::decompress(&coded[..len], LIMIT), Err(Error::truncated(len)));
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

#[test]
fn damaged_wrappers_are_judged_as_they_judge_them() {
    let plain = samples::text(40);
    let zlib = deflate::zlib::compress(&plain).unwrap();
    let gzip = deflate::gzip::compress(&plain).unwrap();
    let variants = |coded: Vec<u8>| {
        (0..256 * coded.len()).map(move |case| {
            [&coded[..case / 256], &[case as u8], &coded[case / 256 + 1..]].concat()
        })
    };
    for damaged in variants(zlib) {
        assert_eq!(
            our_decoding(&mut Zlib::default(), &damaged, 999),
            their_decoding(Decompress::new(true), &damaged, 999)
        );
    }
    for damaged in variants(gzip) {
        assert_eq!(
            our_decoding(&mut Gzip::default(), &damaged, 999),
            their_decoding(Decompress::new_gzip(15), &damaged, 999)
        );
    }
}

#[test]
fn dictionaries_cross() {
    let dictionary = samples::text(50_000);
    let plain = [&dictionary[49_000..], &dictionary[20_000..21_000]].concat();
    let mut encoder = Compress::new(Compression::best(), true);
    encoder.set_dictionary(&dictionary).unwrap();
    let coded = theirs(encoder, &plain);
    assert!(
        Zlib::default().with_dictionary(&dictionary).decompress(&coded, plain.len()).as_ref()
            == Ok(&plain)
    );

    for number in [1, 6, 12] {
        let coded =
            Deflate::new(level(number)).with_dictionary(&dictionary).compress(&plain).unwrap();
        assert!(coded.len() < plain.len() / 4, "{}", coded.len());
        let mut decoder = Decompress::new(false);
        decoder.set_dictionary(&dictionary).unwrap();
        assert!(their_decoding(decoder, &coded, plain.len()) == Some((plain.clone(), coded.len())));
    }
}

#[test]
fn after_a_flush_everything_decodes() {
    let plain = samples::text(1_200_000);
    let stream = |number, threads| {
        let codec = Zlib::new(level(number)).with_threads(Threads::new(threads));
        let mut writer = Writer::encoder(Vec::new(), &codec);
        let mut ours = Stream::new(codec.decoder(), u64::MAX);
        let mut theirs = Decompress::new(true);
        let mut rest = &plain[..];
        let mut sent = 0;
        for len in [1, 0, 2, 300, 70_000, 5, (512 << 10) - 70_308, 9, 600_000] {
            let message = rest.split_off(..len).unwrap();
            writer.write_all(message).and_then(|()| writer.flush()).unwrap();
            let packet = &writer.get_ref()[sent..];
            sent += packet.len();
            assert!(
                if len == 0 { packet.is_empty() } else { packet.ends_with(&[0, 0, 0xFF, 0xFF]) },
                "{len}"
            );
            let mut decoded = Vec::with_capacity(len + 1);
            theirs.decompress_vec(packet, &mut decoded, FlushDecompress::Sync).unwrap();
            assert!(decoded == message, "{len}");
            decoded.push(0);
            assert_eq!(ours.process(packet, Input::Partial, &mut decoded).unwrap().produced, len);
        }
        writer.write_all(rest).and_then(|()| writer.finish()).unwrap()
    };
    for number in [0, 1, 6, 10] {
        let coded = stream(number, 1);
        assert!(deflate::zlib::decompress(&coded, plain.len()).as_ref() == Ok(&plain));
        assert!(coded == stream(number, 3));
    }
}
