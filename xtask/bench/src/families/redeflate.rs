//! `redeflate` beside preflate-rs, on the streams of many writers. Neither side verifies its result while it is timed.

use std::io::Write;

use anyhow::{Result, ensure};
use preflate_rs::{PreflateConfig, preflate_whole_deflate_stream, recreate_whole_deflate_stream};

use crate::harness::{grouped, speed};
use crate::{Bench, Clock, Contender};

/// So much of each file is taken.
const LEN: usize = 1 << 20;

type Writer = Box<dyn Fn(&[u8]) -> Result<Vec<u8>>>;

/// A program that writes gzip with no name.
fn program(command: String) -> Writer {
    const HEADER_LEN: usize = 10;
    const TRAILER_LEN: usize = 8;

    Box::new(move |plain| {
        let mut file = Vec::new();
        let (len, _) = (Contender::process("", &command, &command).encode)(
            Clock::default(),
            plain,
            &mut file,
        )?;
        Ok(file[HEADER_LEN..len - TRAILER_LEN].into())
    })
}

fn zlib_rs(level: u32) -> Writer {
    Box::new(move |plain| {
        let mut encoder =
            flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::new(level));
        Ok(encoder.write_all(plain).and_then(|()| encoder.finish())?)
    })
}

fn libdeflate(level: i32) -> Writer {
    Box::new(move |plain| {
        let mut compressor = libdeflater::Compressor::new(
            libdeflater::CompressionLvl::new(level).unwrap_or_default(),
        );
        let mut stream = vec![0; compressor.deflate_compress_bound(plain.len())];
        let len = compressor.deflate_compress(plain, &mut stream)?;
        Ok(stream[..len].into())
    })
}

fn miniz(level: u8) -> Writer {
    Box::new(move |plain| Ok(miniz_oxide::deflate::compress_to_vec(plain, level)))
}

fn zopfli(plain: &[u8]) -> Result<Vec<u8>> {
    let options = zopfli::Options { iteration_count: 3.try_into()?, ..zopfli::Options::default() };
    let mut stream = Vec::new();
    zopfli::compress(options, zopfli::Format::Deflate, plain, &mut stream)?;
    Ok(stream)
}

fn writers() -> Vec<(String, Writer)> {
    let mut writers = Vec::new();
    // With one block, pigz is plain zlib.
    writers.extend(
        [1, 6, 9].map(|level| {
            (format!("zlib {level}"), program(format!("pigz -n -p1 -b4096 -{level}")))
        }),
    );
    writers.push(("GNU gzip 6".into(), program("gzip -n".into())));
    writers.extend([1, 6].map(|level| (format!("miniz_oxide {level}"), miniz(level))));
    writers.extend([1, 6, 9].map(|level| (format!("zlib-rs {level}"), zlib_rs(level))));
    writers.extend([1, 6, 12].map(|level| (format!("libdeflate {level}"), libdeflate(level))));
    writers.push(("Zopfli".into(), Box::new(zopfli)));
    writers
}

/// One program's sums over some streams.
#[derive(Clone, Copy, Default)]
struct Totals {
    plain_len: usize,
    stream_len: usize,
    corrections_len: usize,
    analyse: std::time::Duration,
    rebuild: std::time::Duration,
}

impl Totals {
    fn add(
        &mut self,
        [plain_len, stream_len, corrections_len]: [usize; 3],
        [analyse, rebuild]: [std::time::Duration; 2],
    ) {
        self.plain_len += plain_len;
        self.stream_len += stream_len;
        self.corrections_len += corrections_len;
        self.analyse += analyse;
        self.rebuild += rebuild;
    }

    fn cells(self) -> [String; 3] {
        if self.stream_len == 0 {
            return Default::default();
        }
        let percent =
            format!("{:.3}", 100.0 * self.corrections_len as f64 / self.stream_len as f64);
        [percent, speed(self.plain_len, self.analyse), speed(self.plain_len, self.rebuild)]
    }
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("Each writer compressed the first MiB of each file of the corpus. Corrections are in percent of the streams, and speeds in MB/s of plain bytes. Each triple of preflate-rs is of the streams that it accepts, and is empty if it accepts none. The last column has our corrections on just those.");
    let config = PreflateConfig { verify_compression: false, ..PreflateConfig::default() };
    let mut rows = Vec::new();
    for (name, write) in writers() {
        let mut ours = Totals::default();
        let mut ours_on_accepted = Totals::default();
        let mut theirs = Totals::default();
        let mut refused = 0;
        for file in bench.files {
            let plain = &file.data[..file.data.len().min(LEN)];
            let stream = write(plain)?;
            let split = redeflate::split(&stream, LEN)?;
            ensure!(
                redeflate::join(plain, &split.corrections, stream.len())? == stream,
                "{name} on {}: other bits",
                file.name
            );
            let peer = preflate_whole_deflate_stream(&stream, &config)
                .ok()
                .map(|(result, _)| result.corrections);
            let [analyse, rebuild, peer_analyse, peer_rebuild] = bench.race([
                &mut || drop(redeflate::split(&stream, LEN)),
                &mut || drop(redeflate::join(plain, &split.corrections, stream.len())),
                &mut || {
                    drop(peer.as_ref().map(|_| preflate_whole_deflate_stream(&stream, &config)))
                },
                &mut || {
                    drop(
                        peer.as_ref()
                            .map(|corrections| recreate_whole_deflate_stream(plain, corrections)),
                    )
                },
            ]);
            let lens = |corrections: &[u8]| [plain.len(), stream.len(), corrections.len()];
            ours.add(lens(&split.corrections), [analyse, rebuild]);
            match &peer {
                Some(corrections) => {
                    theirs.add(lens(corrections), [peer_analyse, peer_rebuild]);
                    ours_on_accepted.add(lens(&split.corrections), [analyse, rebuild]);
                }
                None => refused += 1,
            }
        }
        let [on_accepted, ..] = ours_on_accepted.cells();
        rows.push(
            [
                &[name, grouped(ours.stream_len)][..],
                &ours.cells(),
                &theirs.cells(),
                &[refused.to_string(), on_accepted],
            ]
            .concat(),
        );
    }
    let columns = [
        "Writer",
        "Bytes",
        "Corrections",
        "Split",
        "Join",
        "preflate-rs",
        "Analyse",
        "Rebuild",
        "Refused",
        "Ours on the rest",
    ];
    bench.table("By writer", &columns, &rows);
    Ok(())
}
