//! The fast levels beside zstd.

use anyhow::{Context, Result};
use codec::{Codec, Output};
use frame::{Level, Pipeline};
use lz_huffman::{Dictionary, LzHuffman};

use crate::harness::grouped;
use crate::{Bench, Contender};

/// Each of our levels, and the one of zstd that it stands beside.
const PAIRS: [(u8, i32); 3] = [(1, 1), (2, 3), (3, 9)];

fn zstd(level: i32) -> Result<Contender> {
    let mut encoder = zstd::bulk::Compressor::new(level)?;
    let mut decoder = zstd::bulk::Decompressor::new()?;
    let name = format!("zstd, {level}");
    let contender = Contender::new(
        &name,
        move |plain, coded| Ok(encoder.compress_to_buffer(plain, &mut coded[..])?),
        move |coded, plain| Ok(decoder.decompress_to_buffer(coded, &mut plain[..])?),
    );
    Ok(contender.versus(&name))
}

/// The bare streams of a level's blocks, in a row. Like the crate's, they have no checksum.
fn blocks(number: u8) -> Result<Contender> {
    let level = Level::new(number).context("no such level")?;
    let pipeline: Pipeline = level.spec().parse()?;
    let mut encoder = pipeline.codec();
    let mut decoder = pipeline.codec();
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        plain
            .chunks(level.block_size())
            .try_fold(0, |len, block| Ok(len + encoder.compress_into(block, &mut coded[len..])?))
    };
    Ok(Contender::new(&format!("level {number}"), encode, move |coded, plain| {
        let mut blocks = plain.chunks_mut(level.block_size());
        blocks.try_fold(0, |at, block| {
            decoder.decode_first(&coded[at..], &mut Output::fixed(block)).map(|len| at + len)
        })?;
        Ok(plain.len())
    }))
}

/// The time for a message must not grow with the dictionary.
fn messages(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Messages of 200 bytes, with a dictionary";
    const COUNT: usize = 2000;
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let file = bench.files.last().context("no file")?;
    let (past, messages) = file.data.split_at(file.data.len().saturating_sub(200 * COUNT));
    let mut rows = Vec::new();
    for len in [0, 16 << 10, 256 << 10, 4 << 20] {
        let mut codec = LzHuffman::default()
            .with_dictionary(Dictionary::new(&past[past.len().saturating_sub(len)..])?);
        let mut size = 0;
        let [time] = bench.race([&mut || {
            size = messages
                .chunks(200)
                .map(|message| codec.compress_into(message, &mut [0; 300]).unwrap_or(0))
                .sum();
        }]);
        rows.push(vec![
            grouped(len),
            grouped(size / COUNT),
            format!("{:.1}", time.as_secs_f64() * 1e6 / COUNT as f64),
        ]);
    }
    bench.table(TITLE, &["Dictionary bytes", "Coded bytes", "Encode µs"], &rows);
    Ok(())
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("These are of the corpus and the mixed corpus together, but for the last table.");
    let mut library = Vec::new();
    let mut programs = Vec::new();
    for (ours, theirs) in PAIRS {
        library.extend([zstd(theirs)?, blocks(ours)?.versus(&format!("zstd, {theirs}"))]);
        let peer = format!("zstd -{theirs} --single-thread");
        let one = format!("press -{ours} -T1");
        programs.extend([
            Contender::process(&peer, &peer, "zstd -d --no-asyncio").versus(&peer),
            Contender::press(&format!("-{ours}"), 1).versus(&peer),
            Contender::press(&format!("-{ours}"), 2).versus(&one),
        ]);
    }
    library.extend([zstd(19)?, Contender::method("lz-huffman:effort=best")?.versus("zstd, 19")]);
    bench.compare("In one process", bench.both, library)?;
    bench.compare("As processes, with checksums", bench.both, programs)?;
    messages(bench)
}
