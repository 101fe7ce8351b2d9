//! The readers and writers, over inner streams that stall and take or give little.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use crate::cases::{Dice, Format, check};

/// An inner stream that moves a random number of bytes at a time, and now and then fails for the moment.
struct Fitful<T> {
    inner: T,
    dice: Dice,
    /// What a reader has shown, and must go on showing.
    shown: usize,
}

impl<T> Fitful<T> {
    fn new(inner: T, dice: &Dice) -> Self {
        Self { inner, dice: dice.clone(), shown: 0 }
    }

    fn next_len(&mut self, most: usize) -> io::Result<usize> {
        match self.dice.below(8) {
            0 => Err(ErrorKind::WouldBlock.into()),
            _ => Ok(self.dice.size(15).min(most)),
        }
    }
}

impl Read for Fitful<&[u8]> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(into).inspect(|&len| self.consume(len))
    }
}

impl BufRead for Fitful<&[u8]> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.shown == 0 {
            self.shown = self.next_len(self.inner.len())?;
        }
        Ok(&self.inner[..self.shown])
    }

    fn consume(&mut self, count: usize) {
        self.shown -= count;
        self.inner = &self.inner[count..];
    }
}

impl Write for Fitful<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.next_len(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> Result<T, ErrorKind> {
    loop {
        match call().map_err(|error| error.kind()) {
            Err(ErrorKind::WouldBlock) => {}
            outcome => return outcome,
        }
    }
}

fn read_all(mut reader: impl Read, dice: &mut Dice) -> Result<Vec<u8>, ErrorKind> {
    let mut all = Vec::new();
    loop {
        let mut piece = vec![0; dice.size(16)];
        match patiently(|| reader.read(&mut piece))? {
            0 => return Ok(all),
            len => all.extend(&piece[..len]),
        }
    }
}

/// Says how much was taken.
fn write_all(writer: &mut impl Write, bytes: &[u8], dice: &mut Dice) -> Result<usize, ErrorKind> {
    let mut rest = bytes;
    while !rest.is_empty() {
        let piece = &rest[..rest.len().min(dice.size(16))];
        match patiently(|| writer.write(piece))? {
            0 => break,
            len => rest = &rest[len..],
        }
    }
    Ok(bytes.len() - rest.len())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Read,
    BufRead,
    Write,
}

#[derive(Clone, Copy, Debug)]
struct Choice {
    way: Way,
    format: Format,
    is_multiple: bool,
}

impl Choice {
    fn new(dice: &mut Dice) -> Self {
        Self {
            way: dice.pick(&[Way::Read, Way::BufRead, Way::Write]),
            format: dice.format(),
            is_multiple: dice.below(2) == 0,
        }
    }
}

/// The output, and how much input was taken, where that is defined.
type Outcome = Result<(Vec<u8>, usize), ErrorKind>;

/// Writes `$input` to `$writer`, and finishes it.
macro_rules! through {
    ($writer:expr, $input:expr, $dice:expr) => {{
        let mut writer = $writer;
        let taken = write_all(&mut writer, $input, &mut $dice)?;
        patiently(|| writer.try_finish())?;
        Ok((writer.get_ref().inner.clone(), taken))
    }};
}

crate::for_both! {
    use library::{Compression, bufread, read, write};

    pub(super) fn encode(choice: Choice, plain: &[u8], mut dice: Dice) -> Outcome {
        let level = Compression::new(dice.below(10) as u32);
        let source = Fitful::new(plain, &dice);
        let sink = Fitful::new(Vec::new(), &dice);
        let reader: Box<dyn Read> = match (choice.way, choice.format) {
            (Way::Read, Format::Raw) => Box::new(read::DeflateEncoder::new(source, level)),
            (Way::Read, Format::Zlib) => Box::new(read::ZlibEncoder::new(source, level)),
            (Way::Read, Format::Gzip) => Box::new(read::GzEncoder::new(source, level)),
            (Way::BufRead, Format::Raw) => Box::new(bufread::DeflateEncoder::new(source, level)),
            (Way::BufRead, Format::Zlib) => Box::new(bufread::ZlibEncoder::new(source, level)),
            (Way::BufRead, Format::Gzip) => Box::new(bufread::GzEncoder::new(source, level)),
            (Way::Write, Format::Raw) => return through!(write::DeflateEncoder::new(sink, level), plain, dice),
            (Way::Write, Format::Zlib) => return through!(write::ZlibEncoder::new(sink, level), plain, dice),
            (Way::Write, Format::Gzip) => return through!(write::GzEncoder::new(sink, level), plain, dice),
        };
        Ok((read_all(reader, &mut dice)?, plain.len()))
    }

    pub(super) fn decode(choice: Choice, coded: &[u8], mut dice: Dice) -> Outcome {
        let mut source = Fitful::new(coded, &dice);
        let sink = Fitful::new(Vec::new(), &dice);
        let inner = &mut source;
        let reader: Box<dyn Read> = match (choice.way, choice.format, choice.is_multiple) {
            (Way::Read, Format::Raw, _) => Box::new(read::DeflateDecoder::new(inner)),
            (Way::Read, Format::Zlib, _) => Box::new(read::ZlibDecoder::new(inner)),
            (Way::Read, Format::Gzip, false) => Box::new(read::GzDecoder::new(inner)),
            (Way::Read, Format::Gzip, true) => Box::new(read::MultiGzDecoder::new(inner)),
            (Way::BufRead, Format::Raw, _) => Box::new(bufread::DeflateDecoder::new(inner)),
            (Way::BufRead, Format::Zlib, _) => Box::new(bufread::ZlibDecoder::new(inner)),
            (Way::BufRead, Format::Gzip, false) => Box::new(bufread::GzDecoder::new(inner)),
            (Way::BufRead, Format::Gzip, true) => Box::new(bufread::MultiGzDecoder::new(inner)),
            (Way::Write, Format::Raw, _) => return through!(write::DeflateDecoder::new(sink), coded, dice),
            (Way::Write, Format::Zlib, _) => return through!(write::ZlibDecoder::new(sink), coded, dice),
            (Way::Write, Format::Gzip, false) => return through!(write::GzDecoder::new(sink), coded, dice),
            (Way::Write, Format::Gzip, true) => return through!(write::MultiGzDecoder::new(sink), coded, dice),
        };
        let plain = read_all(reader, &mut dice)?;
        Ok((plain, if choice.way == Way::BufRead { coded.len() - source.inner.len() } else { 0 }))
    }
}

#[test]
fn each_reads_what_the_other_writes() {
    check(300, |mut dice| {
        let choice = Choice::new(&mut dice);
        let plain = dice.plain();
        let (our_coded, _) = ours::encode(choice, &plain, dice.clone()).unwrap();
        let (their_coded, _) = theirs::encode(choice, &plain, dice.clone()).unwrap();
        assert!(theirs::decode(choice, &our_coded, dice.clone()).unwrap().0 == plain);
        assert!(ours::decode(choice, &their_coded, dice).unwrap().0 == plain);
    });
}

#[test]
fn both_take_and_give_the_same_bytes_or_fail_in_the_same_way() {
    check(3000, |mut dice| {
        let choice = Choice::new(&mut dice);
        let coded = dice.doubtful_stream(choice.format);
        let our_outcome = ours::decode(choice, &coded, dice.clone());
        let their_outcome = theirs::decode(choice, &coded, dice);
        let brief = |outcome: &Outcome| outcome.clone().map(|(plain, taken)| (plain.len(), taken));
        assert_eq!(
            brief(&our_outcome),
            brief(&their_outcome),
            "{choice:?} on {} bytes",
            coded.len()
        );
        assert!(our_outcome == their_outcome);
    });
}
