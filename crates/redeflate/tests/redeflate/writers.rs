//! Streams that other programs wrote. `fixtures/deflated/README.md` says how.

use std::fs;
use std::io::Write;

use codec::contract::{kinds, samples};
use deflate::{Codec, Deflate, Level};
use redeflate::{Joiner, Output, Splitter};

use crate::{deflated, fixture, inflated, round_trip};

/// Each stream, with the writer that it is put down to, and the most bytes of corrections. A stream has 10 to 30 kB.
const STREAMS: [(&str, &str, usize); 29] = [
    ("7-zip", "an unknown optimising writer", 1100),
    ("go-1", "Go 1", 40),
    ("go-2", "Go 2", 10),
    ("go-6", "Go 6", 10),
    ("gzip-9", "zlib 9", 10),
    ("isa-l-1", "an unknown fast writer", 900),
    ("libdeflate-1", "libdeflate 1", 10),
    ("libdeflate-12", "an unknown optimising writer", 1200),
    ("libdeflate-3", "libdeflate 3", 40),
    ("libdeflate-6", "libdeflate 6", 40),
    ("libdeflate-9", "libdeflate 9", 40),
    ("miniz-1", "miniz 1", 10),
    ("miniz-3", "miniz 3", 10),
    ("miniz-6", "miniz 6", 10),
    ("node-1", "Chromium's zlib 1", 10),
    ("node-6", "Chromium's zlib 6", 40),
    ("zlib-1-memory-7", "zlib 1", 40),
    ("zlib-1", "zlib 1", 40),
    ("zlib-3", "zlib 3", 10),
    ("zlib-6-filtered", "zlib 6 filtered", 40),
    ("zlib-6-small", "zlib 6 in a window of 2048 bytes", 50),
    ("zlib-6", "zlib 6", 10),
    ("zlib-9", "zlib 9", 10),
    ("zlib-ng-1", "zlib-ng 1", 40),
    ("zlib-ng-2", "zlib-ng 2", 40),
    ("zlib-ng-6", "zlib-ng 6", 40),
    ("zlib-ng-9", "zlib-ng 9", 10),
    ("zlib-rle", "runs only", 40),
    ("zopfli", "an unknown optimising writer", 1050),
];

#[test]
fn each_writer_is_recognised_and_costs_little() {
    for (name, writer, most) in STREAMS {
        let stream = fs::read(fixture(&format!("{name}.deflate"))).unwrap();
        let split = round_trip(&stream);
        assert!(split.plain == inflated(&stream), "{name}");
        assert_eq!(split.writer.unwrap().to_string(), writer, "{name}");
        assert!(split.corrections.len() <= most, "{name}: {}", split.corrections.len());
    }
}

/// Our own encoder made the corrections, so this only guards the format against change. A missing file is written.
#[test]
fn stored_corrections_still_restore_their_streams() {
    let mut missing = Vec::new();
    for (name, ..) in STREAMS {
        let stream = fs::read(fixture(&format!("{name}.deflate"))).unwrap();
        let path = fixture(&format!("{name}.corrections"));
        if !path.exists() {
            fs::write(&path, round_trip(&stream).corrections).unwrap();
            missing.push(name);
        }
        let restored = redeflate::join(&inflated(&stream), &fs::read(path).unwrap(), usize::MAX);
        assert!(restored == Ok(stream), "{name}");
    }
    assert_eq!(missing, [""; 0], "these have been written, and must be committed");
}

#[test]
fn a_long_stream_costs_under_a_thousandth() {
    let plain = [samples::text(700_000), kinds::log(300_000), kinds::x86_64(200_000)].concat();
    for level in [0, 1, 2, 6, 8] {
        let stream = deflated(&plain, level);
        let len = round_trip(&stream).corrections.len();
        assert!(len * 1000 < stream.len(), "level {level}: {len} of {}", stream.len());
    }
}

#[test]
fn a_writer_that_is_not_modelled_costs_a_small_share() {
    let plain = samples::text(200_000);
    for level in [Level::FASTEST, Level::default(), Level::BEST] {
        let stream = Deflate::new(level).compress(&plain).unwrap();
        let len = round_trip(&stream).corrections.len();
        assert!(len * 8 < stream.len(), "{level:?}: {len} of {}", stream.len());
    }
}

#[test]
fn flushes_cost_about_their_positions() {
    const MESSAGES: usize = 1500;

    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::new(8));
    for message in kinds::log(400_000).split_inclusive(|&byte| byte == b'\n').take(MESSAGES) {
        encoder.write_all(message).unwrap();
        encoder.flush().unwrap();
    }
    let len = round_trip(&encoder.finish().unwrap()).corrections.len();
    assert!(len < 2 * MESSAGES, "{len}");
}

#[test]
fn a_series_of_short_streams_shares_what_is_learnt() {
    const COUNT: usize = 200;

    let mut splitter = Splitter::new().unwrap();
    let mut joiner = Joiner::new().unwrap();
    let mut total = 0;
    for plain in samples::text(COUNT * 2000).chunks(2000) {
        let stream = deflated(plain, 2);
        let split = splitter.split(&stream, plain.len()).unwrap();
        let restored = Output::collect(usize::MAX, |output| {
            joiner.join(&split.plain, &split.corrections, output)
        });
        assert_eq!(restored, Ok(stream));
        total += split.corrections.len();
    }
    assert!(total < 3 * COUNT, "{total}");
}

#[test]
fn any_writer_may_follow_any_other() {
    // The first stream is whole, so that its writer is found. Of the others, the start is enough.
    const LEN: usize = 900;

    let streams = STREAMS.map(|(name, ..)| fs::read(fixture(&format!("{name}.deflate"))).unwrap());
    for (index, first) in streams.iter().enumerate() {
        let mut splitter = Splitter::new().unwrap();
        let mut joiner = Joiner::new().unwrap();
        let others = streams
            .iter()
            .skip(index % 3)
            .step_by(3)
            .flat_map(|second| [&second[..LEN], &first[..LEN]]);
        for stream in [&first[..]].into_iter().chain(others) {
            let split = splitter.split(stream, usize::MAX).unwrap();
            let restored = Output::collect(split.len, |output| {
                joiner.join(&split.plain, &split.corrections, output)
            });
            assert!(restored.as_deref() == Ok(&stream[..split.len]), "after {}", STREAMS[index].0);
        }
    }
}
