//! The fast levels beside zstd.

use anyhow::{Context, Result};
use codec::{Codec, Output};
use frame::{Level, Pipeline};
use lz_huffman::{Dictionary, LzHuffman};

use crate::{Bench, Contender, File};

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

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("These are of the corpus and the mixed corpus together, but for the last table.");
    let mut library = Vec::new();
    let mut programs = Vec::new();
    for (ours, theirs) in PAIRS {
        library.extend([zstd(theirs)?, blocks(ours)?.versus(&format!("zstd, {theirs}"))]);
        let peer = format!("zstd -{theirs} --single-thread");
        programs.extend([
            Contender::process(&peer, &peer, "zstd -d --no-asyncio").versus(&peer),
            Contender::press(&format!("-{ours}"), 1).versus(&peer),
        ]);
    }
    library.extend([zstd(19)?, Contender::method("lz-huffman:effort=best")?.versus("zstd, 19")]);
    bench.compare("In one process", bench.both, library)?;
    bench.compare("As processes, with checksums", bench.both, programs)?;
    // A single file of the corpora is too few blocks for threads.
    let joined = [File::joined(bench.both)];
    let mut programs = Vec::new();
    for (ours, _) in PAIRS {
        let one = format!("press -{ours} -T1");
        programs.extend(
            [1, 2].map(|threads| Contender::press(&format!("-{ours}"), threads).versus(&one)),
        );
    }
    bench.compare("Threads, on both corpora as one file", &joined, programs)?;
    let file = bench.files.last().context("no file")?;
    bench.messages(
        "Messages of 200 bytes, with a dictionary",
        file,
        200,
        &[0, 16 << 10, 256 << 10, 4 << 20],
        |past| Ok(LzHuffman::default().with_dictionary(Dictionary::new(past)?)),
    )
}
