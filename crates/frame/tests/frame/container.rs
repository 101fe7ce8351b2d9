//! The container, with LZRW1 in its blocks.

use std::io::{self, ErrorKind, Read, Write};

use codec::contract::{property, samples};
use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Error, Foreign, Level, Threads};

fn options(block_size: usize) -> EncodeOptions {
    EncodeOptions::new("lzrw1".parse().unwrap()).with_block_size(block_size).unwrap()
}

fn framed(plain: &[u8], block_size: usize) -> Vec<u8> {
    frame::compress_with(plain, &options(block_size)).unwrap()
}

/// A reader that gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn read_all(input: impl Read, options: DecodeOptions) -> Result<Vec<u8>, Error> {
    let mut plain = Vec::new();
    let result = Decoder::new(input, options).read_to_end(&mut plain);
    result.map(|_| plain).map_err(|error| error.downcast().unwrap())
}

/// Decodes in every way there is, and checks that they agree.
fn decode(coded: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    let expected = frame::decompress(coded, limit);
    let options = DecodeOptions::default().with_max_output(limit as u64);
    assert_eq!(read_all(Trickle(coded), options), expected);
    assert_eq!(read_all(coded, options.with_threads(Threads::new(3))), expected);
    expected
}

fn corrupt_reason(coded: &[u8]) -> &'static str {
    match decode(coded, usize::MAX) {
        Err(Error::Codec(codec::Error::Corrupt { reason, .. })) => reason,
        other => panic!("not corrupt: {other:?}"),
    }
}

/// A frame put together from the specification, apart from the encoder.
#[test]
fn the_layout_is_as_specified() {
    let crc = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    assert_eq!(u32::from_le_bytes(crc(b"123456789")), 0xCBF4_3926);
    let run = [b'a'; 64];
    let tail = b"xyz";
    let payload = lzrw1::compress(&run).unwrap();
    let header = b"\x89PW\n\x01\x01\x01";
    let coded = [&[0xC1, 0, 64, payload.len() as u8][..], &crc(&run)].concat();
    let stored = [&[0xD2, 64, 3][..], &crc(tail)].concat();
    let end = crc(&[crc(&run), crc(tail)].concat());
    let parts: [&[u8]; 10] = [
        header,
        &crc(header),
        &coded,
        &crc(&coded)[..2],
        &payload,
        &stored,
        &crc(&stored)[..2],
        tail,
        &[0xE4],
        &end,
    ];
    assert_eq!(framed(&[&run[..], tail].concat(), 64), parts.concat());
}

#[test]
fn threads_and_splits_do_not_change_the_bytes() -> io::Result<()> {
    let mixed = [samples::text(5000), samples::noise(3000, 1), samples::text(2001)].concat();
    for len in [0, 1, 999, 1000, 1001, 2000, mixed.len()] {
        let plain = &mixed[..len];
        let expected = framed(&mixed[..len], 1000);
        for threads in [1, 2, 5].map(Threads::new) {
            let new = || Encoder::new(Vec::new(), options(1000).with_threads(threads));
            let mut written = new();
            let mut copied = new();
            plain.chunks(333).try_for_each(|piece| written.write_all(piece))?;
            assert_eq!(copied.copy_from(Trickle(plain))?, len as u64);
            assert_eq!([written.finish()?, copied.finish()?], [&expected[..]; 2]);
        }
        assert_eq!(decode(&expected, len).as_deref(), Ok(plain));
    }
    Ok(())
}

#[test]
fn any_bytes_round_trip() {
    fn holds(plain: Vec<u8>) -> bool {
        let plain = plain.repeat(3);
        decode(&framed(&plain, 100), plain.len()) == Ok(plain)
    }
    property(holds as fn(_) -> bool);
}

#[test]
fn the_fixed_cost_is_under_40_bytes_at_every_level() {
    let plain = samples::text(100_000);
    for level in Level::all() {
        let options = EncodeOptions::level(level).unwrap();
        let bare = options.pipeline().codec().compress(&plain).unwrap();
        let cost = frame::compress_with(&plain, &options).unwrap().len() - bare.len();
        // The two sizes in the block header take a byte more each in a block over 2 MiB.
        assert!(cost + 2 < 40, "{level:?} costs {cost}");
    }
}

#[test]
fn caller_owned_buffers_of_the_exact_size_pass() {
    let plain = samples::noise(5000, 4);
    let mut coded = vec![0; frame::compress_bound(plain.len())];
    let len = frame::compress_into(&plain, &mut coded).unwrap();
    assert_eq!(frame::compress_into(&plain, &mut coded[..len]), Ok(len));
    let mut restored = vec![0; plain.len()];
    assert_eq!(frame::decompress_into(&coded[..len], &mut restored), Ok(plain.len()));
    assert_eq!(restored, plain);
}

#[test]
fn concatenated_frames_decode_as_one_under_one_limit() {
    let other = EncodeOptions::new("lzrw1a".parse().unwrap());
    let second = frame::compress_with(&[b'b'; 200], &other).unwrap();
    let coded = [framed(&[b'a'; 100], 64), framed(b"", 64), second].concat();
    assert_eq!(decode(&coded, 300), Ok([&[b'a'; 100][..], &[b'b'; 200]].concat()));
    assert_eq!(decode(&coded, 299), Err(codec::Error::OutputLimit { limit: 299 }.into()));

    let frames = frame::summarize(&coded[..]).unwrap();
    let sizes: Vec<_> = frames.iter().map(|f| (f.plain_len, f.coded_blocks)).collect();
    assert_eq!(sizes, [(100, 2), (0, 0), (200, 1)]);
    assert_eq!(frames.iter().map(|f| f.coded_len).sum::<u64>(), coded.len() as u64);
}

#[test]
fn what_is_not_a_frame_is_named() {
    let good = framed(b"abc", 64);
    let trailing = [&good[..], b"\n"].concat();
    assert_eq!(decode(&trailing, 9), Err(Error::TrailingData { offset: good.len() as u64 }));
    assert_eq!(decode(&lzrw1::compress(b"a bare stream").unwrap(), 99), Err(Error::NotAFrame));
    assert_eq!(decode(b"\xFD7zXZ\0\0", 9), Err(Error::Foreign(Foreign::Xz)));
    assert_eq!(decode(b"\x89PW\n\x03\x01", 9), Err(Error::UnknownVersion(3)));
    for len in 0..good.len() {
        assert_eq!(decode(&good[..len], 9), Err(codec::Error::truncated(len).into()));
    }
}

#[test]
fn dropped_repeated_and_reordered_blocks_are_caught() {
    // Three equal blocks, so that only their places tell them apart. The first one's start is a
    // byte shorter.
    let coded = framed(&samples::noise(200, 5).repeat(3), 200);
    let (header, rest) = coded.split_at(11);
    let (a, rest) = rest.split_at(210);
    let (b, c) = rest[..422].split_at(211);
    let end = &rest[422..];
    let rebuilt = |blocks: &[&[u8]]| [header, &blocks.concat(), end].concat();
    assert!(decode(&rebuilt(&[a, b, c]), 600).is_ok());
    for blocks in [&[a, c][..], &[a, b, b, c], &[a, c, b], &[b, c]] {
        assert_eq!(
            corrupt_reason(&rebuilt(blocks)),
            "a block is missing, repeated or out of order"
        );
    }
    assert!(corrupt_reason(&rebuilt(&[a, b])).contains("end mark"));
}

#[test]
fn intact_blocks_come_before_the_error_which_then_repeats() {
    let plain = samples::text(5000);
    let coded = framed(&plain, 1000);
    let options = DecodeOptions::default().with_threads(Threads::new(4));
    let mut decoder = Decoder::new(&coded[..coded.len() - 9], options);
    let mut read = Vec::new();
    for _ in 0..2 {
        assert_eq!(decoder.read_to_end(&mut read).unwrap_err().kind(), ErrorKind::UnexpectedEof);
        assert_eq!(read, plain[..4000]);
    }
}

#[test]
fn a_memory_limit_narrows_the_work_before_it_refuses() {
    let plain = samples::text(50_000);
    let coded = framed(&plain, 10_000);
    let needed = options(10_000).pipeline().memory(10_000);
    let limited =
        |limit| DecodeOptions::default().with_threads(Threads::new(4)).with_max_memory(limit);
    assert_eq!(read_all(&coded[..], limited(needed)), Ok(plain));
    let limit = needed - 1;
    assert_eq!(read_all(&coded[..], limited(limit)), Err(Error::MemoryLimit { needed, limit }));
}

#[test]
fn a_failed_or_abandoned_encoder_never_looks_finished() {
    let mut sink = [0; 100];
    let mut encoder = Encoder::new(&mut sink[..], options(64));
    assert_eq!(
        encoder.write_all(&samples::noise(999, 6)).unwrap_err().kind(),
        ErrorKind::WriteZero
    );
    assert_eq!(encoder.finish().unwrap_err().kind(), ErrorKind::WriteZero);

    let mut coded = Vec::new();
    let mut encoder = Encoder::new(&mut coded, options(64));
    encoder.write_all(b"flushed").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    let mut decoder = Decoder::new(&coded[..], DecodeOptions::default());
    let mut plain = Vec::new();
    assert_eq!(decoder.read_to_end(&mut plain).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    assert_eq!(plain, b"flushed");
}

/// A socket that is ready at only every other call, and then for a few bytes.
struct Stalling<T> {
    inner: T,
    calls: usize,
}

impl<T> Stalling<T> {
    fn new(inner: T) -> Self {
        Self { inner, calls: 0 }
    }

    fn ready_len(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        match self.calls % 4 {
            0 => Err(ErrorKind::WouldBlock.into()),
            2 => Err(ErrorKind::TimedOut.into()),
            _ => Ok(wanted.min(1 + self.calls % 50)),
        }
    }
}

impl<T: Read> Read for Stalling<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ready_len(buffer.len()).and_then(|len| self.inner.read(&mut buffer[..len]))
    }
}

impl<T: Write> Write for Stalling<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.ready_len(bytes.len()).and_then(|len| self.inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn retry<T>(mut attempt: impl FnMut() -> io::Result<T>) -> T {
    let is_stall =
        |error: &io::Error| matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut);
    (0..100_000)
        .map(|_| attempt())
        .find(|outcome| !outcome.as_ref().is_err_and(is_stall))
        .unwrap()
        .unwrap()
}

#[test]
fn a_call_that_stalls_can_be_tried_again() {
    let plain = [samples::text(5000), samples::noise(3000, 1)].concat();
    let expected = framed(&plain, 1000);
    for threads in [1, 3].map(Threads::new) {
        let new = || Encoder::new(Stalling::new(Vec::new()), options(1000).with_threads(threads));
        let mut written = new();
        let mut rest = &plain[..];
        while !rest.is_empty() {
            rest = &rest[retry(|| written.write(rest))..];
        }
        let mut copied = new();
        let mut source = Stalling::new(&plain[..]);
        retry(|| copied.copy_from(&mut source));
        for mut encoder in [written, copied] {
            retry(|| encoder.try_finish());
            assert_eq!(encoder.write(b"more").unwrap_err().kind(), ErrorKind::InvalidInput);
            assert_eq!(encoder.finish().unwrap().inner, expected);
        }

        let options = DecodeOptions::default().with_threads(threads);
        let mut decoder = Decoder::new(Stalling::new(&expected[..]), options);
        let mut read = Vec::new();
        retry(|| decoder.read_to_end(&mut read));
        assert_eq!(read, plain);
    }
}

#[test]
fn zeros_may_follow_a_frame() {
    let good = framed(b"abc", 64);
    let padded = [&good[..], &[0; 5000], &good, &[0]].concat();
    assert_eq!(decode(&padded, 6).unwrap(), b"abcabc");
    let lens: Vec<_> = frame::summarize(&padded[..]).unwrap().iter().map(|f| f.coded_len).collect();
    assert_eq!(lens, [good.len() as u64; 2]);
    assert_eq!(decode(&[0; 9], 9), Err(Error::NotAFrame));
}
