//! Files that grow, and whose writers crash.

#[path = "../../examples/log.rs"]
#[expect(dead_code, reason = "its program is not run as such")]
mod example;

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::{env, thread, time::Duration};

use codec::contract::samples;
use frame::{DecodeOptions, EncodeOptions, Encoder, Loss, SeekDecoder};

fn options() -> EncodeOptions {
    EncodeOptions::new("lzrw1".parse().unwrap())
}

fn growing<R: Read + Seek>(inner: R) -> io::Result<SeekDecoder<R>> {
    Ok(SeekDecoder::new(inner, DecodeOptions::default())?.growing())
}

/// The lengths of a log and of its data after each flush.
type Flushes = Vec<(usize, usize)>;

/// Two frames of flushed lines with padding between them, and their data.
fn log() -> io::Result<(Vec<u8>, Vec<u8>, Flushes)> {
    let plain = samples::text(600);
    let mut coded = Vec::new();
    let mut flushes = vec![(0, 0)];
    for frame in plain.chunks(300) {
        let mut encoder = Encoder::new(coded, options());
        for line in frame.chunks(100) {
            encoder.write_all(line).and_then(|()| encoder.flush())?;
            flushes.push((encoder.get_ref().len(), 100 * flushes.len()));
        }
        coded = encoder.finish()?;
        coded.extend([0; 3]);
    }
    Ok((coded, plain, flushes))
}

#[test]
fn a_reader_follows_a_file_that_grows_byte_by_byte() -> io::Result<()> {
    let (coded, plain, flushes) = log()?;
    let mut file = tempfile::NamedTempFile::new()?;
    let mut decoder = growing(file.reopen()?)?;
    let mut read = Vec::new();
    for len in 1..=coded.len() {
        file.write_all(&coded[len - 1..len])?;
        let (_, safe) = *flushes.iter().rfind(|&&(end, _)| end <= len).unwrap();
        assert_eq!(decoder.refresh()?, safe as u64);
        decoder.read_to_end(&mut read)?;
        assert_eq!(read, plain[..safe]);
    }
    file.as_file().set_len(99)?;
    assert!(decoder.refresh().is_err());
    Ok(())
}

#[test]
fn an_unfinished_frame_is_an_error_unless_the_file_is_growing() -> io::Result<()> {
    let (coded, _, flushes) = log()?;
    let cut = Cursor::new(&coded[..flushes[2].0]);
    assert!(
        SeekDecoder::new(cut.clone(), DecodeOptions::default())?.seek(SeekFrom::End(0)).is_err()
    );
    assert_eq!(growing(cut)?.seek(SeekFrom::End(0))?, 200);
    Ok(())
}

#[test]
fn an_index_that_was_saved_at_any_length_is_extended() -> io::Result<()> {
    let (coded, plain, _) = log()?;
    for len in 0..=coded.len() {
        let index = growing(Cursor::new(&coded[..len]))?.save_index()?;
        let mut read = Vec::new();
        SeekDecoder::with_index(Cursor::new(&coded), &index, DecodeOptions::default())?
            .read_to_end(&mut read)?;
        assert_eq!(read, plain);
    }
    Ok(())
}

#[test]
fn a_reader_goes_on_over_a_crash_at_any_byte() -> io::Result<()> {
    let (coded, plain, flushes) = log()?;
    let file = tempfile::NamedTempFile::new()?;
    for len in 0..coded.len() {
        fs::write(&file, &coded[..len])?;
        let mut decoder = growing(file.reopen()?)?;
        decoder.refresh()?;
        example::append(file.path().to_str().unwrap(), &b"again\n"[..], drop)?;
        decoder.refresh()?;
        let (_, safe) = *flushes.iter().rfind(|&&(end, _)| end <= len).unwrap();
        let mut read = Vec::new();
        decoder.read_to_end(&mut read)?;
        assert_eq!(read, [&plain[..safe], b"again\n"].concat());
    }
    Ok(())
}

/// Counts its reads, and notes the longest.
struct Watched<'a>(Cursor<&'a [u8]>, &'a Cell<(usize, usize)>);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, longest) = self.1.get();
        self.0.read(buffer).inspect(|&len| self.1.set((count + 1, longest.max(len))))
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn loading_an_index_takes_a_few_reads() -> io::Result<()> {
    let coded = frame::compress_with(&samples::noise(5000, 1), &options())?.repeat(500);
    let index = growing(Cursor::new(&coded))?.save_index()?;
    let reads = Cell::default();
    SeekDecoder::with_index(
        Watched(Cursor::new(&coded), &reads),
        &index,
        DecodeOptions::default(),
    )?;
    assert!(reads.get().0 <= 5);
    Ok(())
}

#[test]
fn a_recovery_takes_the_same_memory_however_many_blocks_there_are() -> io::Result<()> {
    const BLOCK: usize = 64;

    let plain = samples::noise(50_000 * BLOCK, 1);
    let mut coded = frame::compress_with(&plain, &options().with_block_size(BLOCK)?)?;
    let lost = 30_000 * BLOCK;
    let at = coded.windows(BLOCK).position(|window| window == &plain[lost..][..BLOCK]).unwrap();
    coded[at] ^= 1;
    let reads = Cell::default();
    let mut recovered = Vec::new();
    let limited = DecodeOptions::default().with_max_memory(1 << 20);
    let losses = frame::io::recover_from(
        Watched(Cursor::new(&coded), &reads),
        &mut recovered,
        None,
        limited,
    )?;
    assert_eq!(losses, [Loss::Range { frame: 1, start: lost as u64, end: (lost + BLOCK) as u64 }]);
    assert!(recovered == [&plain[..lost], &plain[lost + BLOCK..]].concat());
    assert!(reads.get().1 < 1 << 16);
    Ok(())
}

#[test]
fn a_recovery_keeps_the_sources_of_copies_that_come_many_blocks_later() -> io::Result<()> {
    let noise = samples::noise(2_500_000, 1);
    let plain = [&noise[..], &noise[..200_000]].concat();
    let options = EncodeOptions::new("lz-huffman".parse().unwrap())
        .with_block_size(256)?
        .with_window(16 << 20)?;
    let coded = frame::compress_with(&plain, &options)?;
    assert!(coded.len() < plain.len());
    let mut recovered = Vec::new();
    assert_eq!(
        frame::recover(&coded[1..], &mut recovered, DecodeOptions::default())?,
        [Loss::Framing]
    );
    assert!(recovered == plain);
    Ok(())
}

/// The test below runs itself as the writer, with the log's path in this variable.
const WRITER: &str = "PRESSWORKS_TEST_LOG";

fn line(number: usize) -> String {
    format!("line {number} {}\n", "and so on ".repeat(number % 300))
}

#[test]
fn a_writer_that_is_killed_at_random_loses_no_safe_line() -> io::Result<()> {
    if let Ok(path) = env::var(WRITER) {
        return example::append(&path, io::stdin(), |count| eprintln!("{count}"));
    }
    let file = tempfile::NamedTempFile::new()?;
    let mut follower = BufReader::new(growing(File::open(&file)?)?);
    let mut count = 0;
    for pause in samples::random(1).take(12).map(|word| Duration::from_micros(word % 20_000)) {
        let mut writer = Command::new(env::current_exe()?)
            .args([
                "--exact",
                "--nocapture",
                "logs::a_writer_that_is_killed_at_random_loses_no_safe_line",
            ])
            .env(WRITER, file.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let mut input = writer.stdin.take().unwrap();
        let first = count;
        let feeder = thread::spawn(move || {
            (first..).try_for_each(|number| input.write_all(line(number).as_bytes()))
        });
        let mut reports = BufReader::new(writer.stderr.take().unwrap()).lines();
        let report = reports.next().unwrap()?;
        thread::sleep(pause);
        follower.get_mut().refresh()?;
        writer.kill().and_then(|()| writer.wait())?;
        assert!(feeder.join().unwrap().is_err());

        let safe: usize = reports.last().unwrap_or(Ok(report))?.parse().unwrap();
        follower.get_mut().refresh()?;
        for read in follower.by_ref().lines() {
            assert_eq!(read? + "\n", line(count));
            count += 1;
        }
        assert!(count >= first + safe);
    }
    example::append(file.path().to_str().unwrap(), io::empty(), drop)?;
    assert!(
        frame::decompress(&fs::read(&file)?, usize::MAX)?
            == String::from_iter((0..count).map(line)).as_bytes()
    );
    Ok(())
}
