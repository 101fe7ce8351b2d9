//! The drivers and the contract, exercised by a toy run-length code.

use std::io::{self, ErrorKind, Read, Write};

use codec::contract::{self, samples};
use codec::io::{Reader, Writer};
use codec::{Codec, Error, Input, OnePass, Output, Result, Resumable, Status, Step};

/// Pairs of a count and a byte, closed by a count of zero.
struct Runs;
struct Pack;
struct Unpack;

impl Resumable for Pack {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut consumed = 0;
        while let Some(&byte) = input.get(consumed) {
            let count = input[consumed..].iter().take(255).take_while(|&&b| b == byte).count();
            if consumed + count == input.len() && kind == Input::Partial {
                break;
            }
            output.extend(&[count as u8, byte])?;
            consumed += count;
        }
        match kind {
            Input::Partial => Ok(Step { consumed, status: Status::NeedsInput }),
            Input::Last => output.push(0).map(|()| Step { consumed, status: Status::Finished }),
        }
    }

    fn reset(&mut self) {}
}

impl Resumable for Unpack {
    fn step(&mut self, input: &[u8], kind: Input, output: &mut Output<'_>) -> Result<Step> {
        let mut consumed = 0;
        while output.len() < output.pause_at() {
            match input[consumed..] {
                [0, ..] => return Ok(Step { consumed: consumed + 1, status: Status::Finished }),
                [count, byte, ..] => output.claim(count.into())?.fill(byte),
                _ if kind == Input::Last => return Err(Error::truncated(input.len())),
                _ => return Ok(Step { consumed, status: Status::NeedsInput }),
            }
            consumed += 2;
        }
        Ok(Step { consumed, status: Status::NeedsOutput })
    }

    fn reset(&mut self) {}
}

impl Codec for Runs {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_mul(2).saturating_add(1)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        Pack.run(input, output).map(drop)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        Unpack.run(input, output).map(drop)
    }
}

impl OnePass for Runs {
    type Encoder = Pack;
    type Decoder = Unpack;

    fn encoder(&self) -> Pack {
        Pack
    }

    fn decoder(&self) -> Unpack {
        Unpack
    }
}

#[test]
fn a_sound_codec_passes() {
    contract::check_one_pass(|| Runs);
}

#[test]
#[should_panic(expected = "leaks the output buffer")]
fn a_leaky_decoder_fails() {
    struct Leaky;
    impl Codec for Leaky {
        fn compress_bound(&self, len: usize) -> usize {
            Runs.compress_bound(len)
        }
        fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
            Runs.encode(input, output)
        }
        fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
            Runs.decode(input, output).or_else(|_| output.claim(1).map(drop))
        }
    }
    contract::check(|| Leaky);
}

#[test]
fn adapters_work_in_the_other_two_directions() -> io::Result<()> {
    let plain = samples::text(100_000);
    let mut coded = Vec::new();
    Reader::encoder(&plain[..], &Runs).read_to_end(&mut coded)?;
    let mut writer = Writer::decoder(Vec::new(), &Runs, u64::MAX);
    writer.write_all(&coded)?;
    assert_eq!(writer.finish()?, plain);
    Ok(())
}

#[test]
fn bytes_before_an_error_are_delivered() {
    let mut plain = Vec::new();
    let error = Reader::decoder(&b"\x03a\x02"[..], &Runs, 99).read_to_end(&mut plain).unwrap_err();
    assert_eq!(plain, b"aaa");
    assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
    assert_eq!(error.downcast::<Error>().unwrap(), Error::truncated(3));
}

#[test]
fn bytes_after_the_stream_are_kept() -> io::Result<()> {
    let mut reader = Reader::decoder(&b"\x02a\0rest"[..], &Runs, 99);
    assert_eq!(io::read_to_string(&mut reader)?, "aa");
    assert_eq!(reader.total_in(), 3);
    assert_eq!(reader.total_out(), 2);
    reader.reset(b"\x01b\0more");
    assert_eq!(io::read_to_string(&mut reader)?, "b");
    assert_eq!(io::read_to_string(reader.into_remainder())?, "more");
    Ok(())
}

#[test]
fn a_full_sink_is_an_error() {
    let mut sink = [0; 3];
    let mut writer = Writer::encoder(&mut sink[..], &Runs);
    writer.write_all(b"abc").unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}

#[test]
fn a_dropped_writer_leaves_an_incomplete_stream() {
    let mut coded = Vec::new();
    let mut writer = Writer::encoder(&mut coded, &Runs);
    writer.write_all(b"aab").and_then(|()| writer.flush()).unwrap();
    drop(writer);
    assert_eq!(Runs.decompress(&coded, 99), Err(Error::truncated(2)));
}

#[test]
fn a_boxed_codec_keeps_the_contract() {
    contract::check(|| -> Box<dyn Codec> { Box::new(Runs) });
}

#[test]
fn a_lent_codec_keeps_the_contract() {
    contract::check(|| -> &mut dyn Codec { Box::leak(Box::new(Runs)) });
}
