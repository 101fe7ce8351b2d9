//! gzip beside libdeflate, zlib-rs, Zopfli and pigz.

use std::io::Read;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use codec::{Stream, io::Reader};
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use frame::Pipeline;
use libdeflater::{CompressionLvl, Compressor, Decompressor};

use crate::harness::{ratio, speed};
use crate::{Bench, Contender, File};

fn libdeflate(level: i32) -> Result<Contender> {
    let mut encoder =
        Compressor::new(CompressionLvl::new(level).map_err(|_| anyhow!("no level {level}"))?);
    let mut decoder = Decompressor::new();
    Ok(Contender::new(
        &format!("libdeflate, {level}"),
        move |plain, coded| Ok(encoder.gzip_compress(plain, coded)?),
        move |coded, plain| Ok(decoder.gzip_decompress(coded, plain)?),
    ))
}

fn zlib_rs_decode(coded: &[u8], plain: &mut [u8]) -> Result<usize> {
    let mut decoder = Decompress::new_gzip(15);
    decoder.decompress(coded, plain, FlushDecompress::Finish)?;
    Ok(decoder.total_out() as usize)
}

fn zlib_rs(level: u32) -> Contender {
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        let mut encoder = Compress::new_gzip(Compression::new(level), 15);
        encoder.compress(plain, coded, FlushCompress::Finish)?;
        Ok(encoder.total_out() as usize)
    };
    Contender::new(&format!("zlib-rs, {level}"), encode, |coded, plain| {
        zlib_rs_decode(coded, plain)
    })
}

fn zopfli() -> Contender {
    let encode = |plain: &[u8], coded: &mut Vec<u8>| {
        coded.clear();
        zopfli::compress(zopfli::Options::default(), zopfli::Format::Gzip, plain, &mut *coded)?;
        Ok(coded.len())
    };
    Contender::new("zopfli", encode, |coded, plain| zlib_rs_decode(coded, plain))
}

/// Reads all of `reader` through a buffer of a usual size, and returns the length.
fn drain(mut reader: impl Read) -> usize {
    let mut buffer = vec![0; 64 << 10];
    std::iter::from_fn(|| reader.read(&mut buffer).ok().filter(|&len| len > 0)).sum()
}

/// Every decoder on the same streams, which zlib-rs wrote at level 6.
fn decoding(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Decoding the streams of zlib-rs";
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let pipeline: Pipeline = "gzip".parse()?;
    let mut totals = [Duration::ZERO; 5];
    for File { name, data } in bench.both {
        let mut coded = Vec::new();
        flate2::read::GzEncoder::new(&data[..], Compression::default()).read_to_end(&mut coded)?;
        let [mut ours, mut libdeflate, mut zlib_rs] = [(); 3].map(|()| vec![1; data.len()]);
        let [mut our_len, mut their_len] = [0; 2];
        let stream = || {
            pipeline
                .stream_decoder()
                .map(|core| Reader::new(&coded[..], Stream::new(core, u64::MAX)))
        };
        let times = bench.race([
            &mut || _ = pipeline.codec().decompress_into(&coded, &mut ours),
            &mut || _ = Decompressor::new().gzip_decompress(&coded, &mut libdeflate),
            &mut || _ = zlib_rs_decode(&coded, &mut zlib_rs),
            &mut || our_len = stream().map_or(0, drain),
            &mut || their_len = drain(flate2::bufread::GzDecoder::new(&coded[..])),
        ]);
        ensure!(
            [ours, libdeflate, zlib_rs].iter().all(|plain| plain == data),
            "a decoder differs on {name}"
        );
        ensure!([our_len, their_len] == [data.len(); 2], "a stream stops short on {name}");
        totals.iter_mut().zip(times).for_each(|(total, time)| *total += time);
    }
    let len = bench.both.iter().map(|file| file.data.len()).sum();
    let rows = [("libdeflate", 0, 1), ("zlib-rs", 0, 2), ("zlib-rs, through `Read`", 3, 4)].map(
        |(name, ours, theirs)| {
            vec![
                name.into(),
                speed(len, totals[theirs]),
                speed(len, totals[ours]),
                ratio(totals[theirs], totals[ours]),
            ]
        },
    );
    bench.table(TITLE, &["Beside", "Its MB/s", "Our MB/s", "Speed"], &rows);
    Ok(())
}

pub fn run(bench: &mut Bench) -> Result<()> {
    /// Zopfli takes about a minute for each 10 MB.
    const ZOPFLI_LEN: usize = 300_000;

    bench.text("These are of the corpus and the mixed corpus together, in the gzip format, with checksums.");
    decoding(bench)?;
    let mut field = Vec::new();
    for level in [1, 6, 9, 12] {
        let peer = libdeflate(level)?;
        let name = peer.name.clone();
        field.push(peer.versus(&name));
        field.extend((level <= 9).then(|| zlib_rs(level as u32).versus(&name)));
        field.push(Contender::method(&format!("gzip:level={level}"))?.versus(&name));
    }
    bench.compare("Levels", bench.both, field)?;

    let start = |file: &File| File {
        name: file.name.clone(),
        data: file.data.iter().copied().take(ZOPFLI_LEN).collect(),
    };
    let starts: Vec<_> = bench.both.iter().map(start).collect();
    bench.compare(
        "The first 300 kB of each file",
        &starts,
        vec![zopfli(), Contender::method("gzip:level=12")?],
    )?;
    let programs = vec![
        Contender::process("pigz -p2", "pigz -p2", "pigz -d -p2"),
        Contender::press("--raw -m gzip", 2),
    ];
    bench.compare("Two threads, as processes", bench.both, programs)
}
