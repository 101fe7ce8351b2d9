//! The contract of [`OnePass`].

use std::io::{Read, Write};
use std::{vec, vec::Vec};

use super::samples::{self, Sample};
use crate::io::{Reader, Writer};
use crate::{Error, Input, OnePass, Result, Resumable, Status, Stream};

/// Checks all that [`check`](super::check) does, and that streams give the same bytes however
/// input and output are split.
pub fn check_one_pass<C: OnePass>(new: impl Fn() -> C) {
    check_one_pass_with(new, &samples::standard());
}

/// Like [`check_one_pass`], on samples that suit the codec's own alphabet or limits.
pub fn check_one_pass_with<C: OnePass>(new: impl Fn() -> C, samples: &[Sample]) {
    super::check_with(&new, samples);
    let mut codec = new();
    let mut encoder = Stream::new(codec.encoder(), u64::MAX);
    for Sample { name, data } in samples {
        let coded = codec.compress(data).unwrap_or_else(|e| panic!("{name}: {e}"));
        let mut decoder = Stream::new(codec.decoder(), data.len() as u64);
        let smallest = if data.len() <= 20_000 { 1 } else { 61 };
        for (feed, drain) in [(smallest, smallest), (1021, 7), (usize::MAX, 100_000)] {
            let split = pump(&mut encoder, data, feed, drain);
            assert!(split.as_ref() == Ok(&coded), "{name}: encoding by {feed}: {:?}", split.err());
            let cut = &coded[..coded.len() / 2];
            let streamed = pump(&mut decoder, cut, feed, drain);
            let whole = codec.decompress(cut, data.len());
            assert!(streamed == whole, "{name}: a cut stream by {feed}: {:?}", streamed.err());
            let split = pump(&mut decoder, &coded, feed, drain);
            assert!(split.as_ref() == Ok(data), "{name}: decoding by {feed}: {:?}", split.err());
        }
        if let Some(limit) = (data.len() as u64).checked_sub(1) {
            let error = pump(&mut Stream::new(codec.decoder(), limit), &coded, 999, 999).err();
            assert_eq!(error, Some(Error::OutputLimit { limit }), "{name}: short limit");
        }
        check_adapters(&codec, name, data, &coded);
    }
    check_bounded_memory(&mut codec, samples);
}

/// Checks that after each flush, the stream so far decodes to all the input so far, and that the whole is sound.
pub fn check_flush(codec: &mut impl OnePass, plain: &[u8]) {
    let mut writer = Writer::encoder(Vec::new(), codec);
    let mut reader = Writer::decoder(Vec::new(), codec, u64::MAX);
    let mut written = 0;
    let mut read = 0;
    for len in [1, 0, 2, 3, 5, 8, 13, 300, 7, 4, 9000, 6, 1, plain.len()] {
        let piece = &plain[written..plain.len().min(written + len)];
        written += piece.len();
        writer.write_all(piece).and_then(|()| writer.flush()).expect("a flush succeeds");
        reader
            .write_all(&writer.get_ref()[read..])
            .and_then(|()| reader.flush())
            .expect("a flushed stream decodes");
        read = writer.get_ref().len();
        assert!(
            *reader.get_ref() == plain[..written],
            "a flush after {written} bytes holds some back"
        );
    }
    let coded = writer.finish().expect("the stream ends");
    assert!(
        codec.decompress(&coded, plain.len()).is_ok_and(|restored| restored == plain),
        "flushes damage the stream"
    );
}

/// Resets `stream` and runs it to the end, in pieces of the given sizes.
fn pump<R: Resumable>(
    stream: &mut Stream<R>,
    mut input: &[u8],
    feed: usize,
    drain: usize,
) -> Result<Vec<u8>> {
    stream.reset();
    let mut result = Vec::new();
    let mut buffer = vec![0; drain];
    loop {
        let kind = if input.is_empty() { Input::Last } else { Input::Partial };
        let progress = stream.process(&input[..feed.min(input.len())], kind, &mut buffer)?;
        input = &input[progress.consumed..];
        result.extend_from_slice(&buffer[..progress.produced]);
        if progress.status == Status::Finished {
            return Ok(result);
        }
    }
}

fn check_adapters(codec: &impl OnePass, name: &str, data: &[u8], coded: &[u8]) {
    let mut writer = Writer::encoder(Vec::new(), codec);
    let written = writer.write_all(data).and_then(|()| writer.finish());
    assert!(written.is_ok_and(|bytes| bytes == coded), "{name}: the Write adapter differs");
    let mut plain = Vec::new();
    let read = Reader::decoder(coded, codec, data.len() as u64).read_to_end(&mut plain);
    assert!(read.is_ok(), "{name}: the Read adapter differs");
    assert!(plain == data, "{name}: the Read adapter differs");
}

/// On a long run, the encoder must not hoard its input, nor the decoder expand it all at once.
fn check_bounded_memory(codec: &mut impl OnePass, samples: &[Sample]) {
    const BOUND: usize = 1 << 20;
    let Some(&byte) = samples.iter().find_map(|sample| sample.data.first()) else { return };
    let run = vec![byte; 2 * BOUND];
    let mut encoder = Stream::new(codec.encoder(), u64::MAX);
    let mut buffer = vec![0; codec.compress_bound(run.len())];
    encoder.process(&run, Input::Partial, &mut buffer).expect("a run encodes");
    assert!(encoder.unused_input().len() <= BOUND, "the encoder holds all its input");

    let coded = codec.compress(&run).expect("a run encodes");
    let mut decoder = Stream::new(codec.decoder(), u64::MAX);
    decoder.advance(&coded, Input::Last);
    assert!(decoder.ready().len() <= BOUND, "the decoder does not pause");
}
