//! A compressed log that can be read while it grows, and that survives a crash of its writer.
//!
//! `log append FILE` adds the lines of standard input to FILE, and prints the count of lines that are safe.
//! `log follow FILE` prints what FILE holds, and then whatever is added to it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::{env, thread, time::Duration};

use frame::{DecodeOptions, EncodeOptions, Encoder, Level, SeekDecoder};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Appends the lines of `input`, and calls `on_safe` with the number of them that a crash can no longer lose.
pub(crate) fn append(
    path: &str,
    input: impl Read,
    mut on_safe: impl FnMut(usize),
) -> io::Result<()> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    // The system releases the lock if this process dies.
    file.try_lock()?;
    frame::io::close_unfinished(&file, DecodeOptions::default())?;
    let mut encoder = Encoder::new(&file, EncodeOptions::level(Level::new(2).unwrap_or_default())?);
    let mut input = BufReader::new(input);
    let mut line = Vec::new();
    let mut count = 0;
    while input.read_until(b'\n', &mut line)? > 0 {
        encoder.write_all(&line)?;
        line.clear();
        count += 1;
        // Each flush ends a block, so the lines that have already come share one.
        if !input.buffer().contains(&b'\n') {
            encoder.flush()?;
            file.sync_data()?;
            on_safe(count);
        }
    }
    encoder.finish().map(drop)
}

fn follow(path: &str) -> io::Result<()> {
    let mut decoder = SeekDecoder::new(File::open(path)?, DecodeOptions::default())?.growing();
    loop {
        io::copy(&mut decoder, &mut io::stdout())?;
        thread::sleep(POLL_INTERVAL);
        decoder.refresh()?;
    }
}

fn main() -> io::Result<()> {
    match &Vec::from_iter(env::args())[..] {
        [_, verb, path] if verb == "append" => {
            append(path, io::stdin(), |count| println!("{count}"))
        }
        [_, verb, path] if verb == "follow" => follow(path),
        _ => Err(io::Error::other("usage: log append|follow FILE")),
    }
}
