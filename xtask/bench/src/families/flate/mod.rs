//! The same calls through `flate` and through flate2 with zlib-rs.

use std::hint::black_box;
use std::io::{Read, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use codec::contract::kinds;

use crate::harness::{grouped, ratio, speed};
use crate::{Bench, File};

mod allocator;
mod echo;

/// What `io::copy` and `BufWriter` pass at once.
const PIECE_LEN: usize = 8 << 10;
const MESSAGE_LEN: usize = 500;
const MESSAGES: usize = 2000;
const DICTIONARY_LEN: usize = 32 << 10;

macro_rules! calls {
    ($module:ident, $library:ident) => {
        mod $module {
            use $library::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};

            use super::*;

            pub fn write_file(plain: &[u8], level: u32, coded: &mut Vec<u8>) {
                coded.clear();
                let mut encoder = $library::write::GzEncoder::new(coded, Compression::new(level));
                plain.chunks(PIECE_LEN).for_each(|piece| encoder.write_all(piece).unwrap());
                encoder.finish().unwrap();
            }

            pub fn read_file(coded: &[u8], mut take: impl FnMut(&[u8])) {
                let mut decoder = $library::read::GzDecoder::new(coded);
                let mut piece = [0; PIECE_LEN];
                while let len @ 1.. = decoder.read(&mut piece).unwrap() {
                    take(black_box(&piece[..len]));
                }
            }

            /// Flushes each message of `text` on one stream.
            pub fn send(text: &[u8], level: u32, mut take: impl FnMut(&[u8])) {
                let mut encoder = Compress::new(Compression::new(level), false);
                let mut coded = [0; 2 * MESSAGE_LEN];
                for message in text.chunks(MESSAGE_LEN) {
                    let before = encoder.total_out();
                    encoder.compress(message, &mut coded, FlushCompress::Sync).unwrap();
                    take(&coded[..(encoder.total_out() - before) as usize]);
                }
            }

            pub fn receive(messages: &[Vec<u8>], mut take: impl FnMut(&[u8])) {
                let mut decoder = Decompress::new(false);
                let mut plain = [0; 2 * MESSAGE_LEN];
                for coded in messages {
                    let before = decoder.total_out();
                    decoder.decompress(coded, &mut plain, FlushDecompress::Sync).unwrap();
                    take(&plain[..(decoder.total_out() - before) as usize]);
                }
            }

            /// The most bytes that an encoder and a decoder hold between messages.
            pub fn connection_size(text: &[u8], messages: &[Vec<u8>], level: u32) -> usize {
                let start = allocator::in_use();
                let mut encoder = 0;
                let mut decoder = 0;
                send(text, level, |_| encoder = encoder.max(allocator::in_use() - start));
                receive(messages, |_| decoder = decoder.max(allocator::in_use() - start));
                (encoder + decoder) as usize
            }

            /// Codes each message of `text` with a new encoder.
            pub fn send_primed(
                dictionary: &[u8],
                text: &[u8],
                level: u32,
                mut take: impl FnMut(&[u8]),
            ) {
                let mut coded = [0; 2 * MESSAGE_LEN];
                for message in text.chunks(MESSAGE_LEN) {
                    let mut encoder = Compress::new(Compression::new(level), false);
                    encoder.set_dictionary(dictionary).unwrap();
                    encoder.compress(message, &mut coded, FlushCompress::Finish).unwrap();
                    take(&coded[..encoder.total_out() as usize]);
                }
            }

            pub fn receive_primed(
                dictionary: &[u8],
                messages: &[Vec<u8>],
                mut take: impl FnMut(&[u8]),
            ) {
                let mut plain = [0; 2 * MESSAGE_LEN];
                for coded in messages {
                    let mut decoder = Decompress::new(false);
                    decoder.set_dictionary(dictionary).unwrap();
                    decoder.decompress(coded, &mut plain, FlushDecompress::Finish).unwrap();
                    take(&plain[..decoder.total_out() as usize]);
                }
            }
        }
    };
}

calls!(ours, flate);
calls!(theirs, flate2);

fn discard(bytes: &[u8]) {
    black_box(bytes);
}

/// All the pieces that `give` passes to its argument.
fn gather(give: impl FnOnce(&mut dyn FnMut(&[u8]))) -> Vec<Vec<u8>> {
    let mut pieces = Vec::new();
    give(&mut |piece| pieces.push(piece.to_vec()));
    pieces
}

fn whole_files(bench: &mut Bench, title: &str, files: &[File]) -> Result<()> {
    if files.is_empty() || !bench.wants(title) {
        return Ok(());
    }
    let len = files.iter().map(|file| file.data.len()).sum();
    let mut rows = Vec::new();
    for level in [1, 2, 6, 9] {
        let mut totals = [Duration::ZERO; 4];
        let mut our_size = 0;
        let mut their_size = 0;
        for File { name, data } in files {
            let mut our_coded = Vec::new();
            let mut their_coded = Vec::new();
            let encoding = bench
                .race([&mut || ours::write_file(data, level, &mut our_coded), &mut || {
                    theirs::write_file(data, level, &mut their_coded)
                }]);
            let decoding = bench.race([&mut || ours::read_file(&our_coded, discard), &mut || {
                theirs::read_file(&their_coded, discard)
            }]);
            ensure!(
                gather(|take| theirs::read_file(&our_coded, take)).concat() == *data,
                "we write {name} wrongly"
            );
            ensure!(
                gather(|take| ours::read_file(&their_coded, take)).concat() == *data,
                "we read {name} wrongly"
            );
            totals
                .iter_mut()
                .zip([encoding, decoding].concat())
                .for_each(|(total, time)| *total += time);
            our_size += our_coded.len();
            their_size += their_coded.len();
        }
        let [our_encode, their_encode, our_decode, their_decode] = totals;
        rows.push(vec![
            level.to_string(),
            grouped(our_size),
            speed(len, our_encode),
            speed(len, our_decode),
            format!("{:.3}", our_size as f64 / their_size as f64),
            ratio(their_encode, our_encode),
            ratio(their_decode, our_decode),
        ]);
    }
    let columns = ["Level", "Bytes", "Encode MB/s", "Decode MB/s", "Size", "Encode", "Decode"];
    bench.table(title, &columns, &rows);
    Ok(())
}

/// A row for messages, from both sides' streams and their times to encode and to decode, ours first.
fn message_row(
    name: &str,
    level: u32,
    coded: [&[Vec<u8>]; 2],
    times: [Duration; 4],
) -> Vec<String> {
    let [our_size, their_size] = coded.map(|messages| messages.concat().len());
    let [our_encode, their_encode, our_decode, their_decode] = times;
    vec![
        format!("{name}, level {level}"),
        grouped(our_size / MESSAGES),
        micros(our_encode),
        micros(our_decode),
        format!("{:.3}", our_size as f64 / their_size as f64),
        ratio(their_encode, our_encode),
        ratio(their_decode, our_decode),
    ]
}

fn micros(total: Duration) -> String {
    format!("{:.1}", total.as_secs_f64() * 1e6 / MESSAGES as f64)
}

const MESSAGE_COLUMNS: [&str; 7] =
    ["", "Bytes", "Encode µs", "Decode µs", "Size", "Encode", "Decode"];

fn flushed_messages(bench: &mut Bench, sources: &[File]) -> Result<()> {
    const TITLE: &str = "Flushed messages on one stream";
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let mut rows = Vec::new();
    for File { name, data } in sources {
        let text = &data[DICTIONARY_LEN..];
        for level in [1, 6] {
            let our_coded = gather(|take| ours::send(text, level, take));
            let their_coded = gather(|take| theirs::send(text, level, take));
            ensure!(
                gather(|take| theirs::receive(&our_coded, take)).concat() == text,
                "we write {name} wrongly"
            );
            ensure!(
                gather(|take| ours::receive(&their_coded, take)).concat() == text,
                "we read {name} wrongly"
            );
            let times = bench.race([
                &mut || ours::send(text, level, discard),
                &mut || theirs::send(text, level, discard),
                &mut || ours::receive(&our_coded, discard),
                &mut || theirs::receive(&their_coded, discard),
            ]);
            let mut row = message_row(name, level, [&our_coded, &their_coded], times);
            let sizes = [
                ours::connection_size(text, &our_coded, level),
                theirs::connection_size(text, &their_coded, level),
            ];
            row.extend(sizes.map(|size| grouped(size >> 10)));
            rows.push(row);
        }
    }
    bench.table(TITLE, &[&MESSAGE_COLUMNS[..], &["Our KiB", "Its KiB"]].concat(), &rows);
    Ok(())
}

fn primed_messages(bench: &mut Bench, sources: &[File]) -> Result<()> {
    const TITLE: &str = "A new coder with a dictionary of 32 KiB for each message";
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let mut rows = Vec::new();
    for File { name, data } in sources {
        let (dictionary, text) = data.split_at(DICTIONARY_LEN);
        for level in [1, 6] {
            let our_coded = gather(|take| ours::send_primed(dictionary, text, level, take));
            let their_coded = gather(|take| theirs::send_primed(dictionary, text, level, take));
            ensure!(
                gather(|take| theirs::receive_primed(dictionary, &our_coded, take)).concat()
                    == text,
                "we write {name} wrongly"
            );
            ensure!(
                gather(|take| ours::receive_primed(dictionary, &their_coded, take)).concat()
                    == text,
                "we read {name} wrongly"
            );
            let times = bench.race([
                &mut || ours::send_primed(dictionary, text, level, discard),
                &mut || theirs::send_primed(dictionary, text, level, discard),
                &mut || ours::receive_primed(dictionary, &our_coded, discard),
                &mut || theirs::receive_primed(dictionary, &their_coded, discard),
            ]);
            rows.push(message_row(name, level, [&our_coded, &their_coded], times));
        }
    }
    bench.table(TITLE, &MESSAGE_COLUMNS, &rows);
    Ok(())
}

pub fn run(bench: &mut Bench) -> Result<()> {
    const SOURCE_LEN: usize = DICTIONARY_LEN + MESSAGES * MESSAGE_LEN;

    bench.text(
        "Both sides get the same calls, and each decodes what it wrote. A size is ours divided by flate2's, and a ratio of \
         speeds is above 1 where we are faster. Whole files go through `write::GzEncoder` and `read::GzDecoder`, 8 KiB at a \
         time.",
    );
    whole_files(bench, "The corpus and the mixed corpus", bench.both)?;
    whole_files(bench, "Further kinds, which no tuning has seen", bench.other)?;

    bench.text(
        "A message is 500 bytes of a file, in raw DEFLATE, through `Compress` and `Decompress`. The readings are generated \
         JSON. The memory is that of one encoder and one decoder.",
    );
    let mut sources = vec![File { name: "readings".into(), data: kinds::json(SOURCE_LEN) }];
    sources.extend(
        bench
            .mixed
            .iter()
            .filter(|file| [".json", ".log"].iter().any(|end| file.name.ends_with(end)))
            .filter_map(|file| {
                Some(File { name: file.name.clone(), data: file.data.get(..SOURCE_LEN)?.to_vec() })
            }),
    );
    flushed_messages(bench, &sources)?;
    primed_messages(bench, &sources)?;
    echo::run(bench, &sources[0].data[DICTIONARY_LEN..])
}
