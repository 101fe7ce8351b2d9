//! Short messages under trained dictionaries, beside zstd.

use std::time::Duration;

use anyhow::{Result, ensure};
use codec::Codec;
use frame::{EncodeOptions, Messages};
use lz_huffman::{Dictionary, LzHuffman};
use ppm::Ppm;
use zstd::bulk::{Compressor, Decompressor};
use zstd::dict::{DecoderDictionary, EncoderDictionary};
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use crate::harness::ratio;
use crate::{Bench, File};

const DICTIONARY_LEN: usize = 64 << 10;
/// The messages that are measured, from those that no trainer saw.
const MEASURED: usize = 2000;
const ZSTD_LEVEL: i32 = 3;

struct Source<'a> {
    name: &'a str,
    measured: Vec<&'a [u8]>,
    ours: Vec<u8>,
    theirs: Vec<u8>,
}

impl<'a> Source<'a> {
    /// The lines of a log or a table, or the objects of a JSON file. Every second one is for training.
    fn of(File { name, data }: &'a File) -> Result<Option<Self>> {
        let end = match name.rsplit('.').next() {
            Some("csv" | "log" | "jsonl" | "sam") => b'\n',
            Some("json") => b'}',
            _ => return Ok(None),
        };
        let messages = data.split_inclusive(|&byte| byte == end);
        let training: Vec<_> = messages.clone().step_by(2).collect();
        if training.len() < MEASURED {
            return Ok(None);
        }
        let measured =
            messages.skip(1).step_by(2 * (training.len() / MEASURED)).take(MEASURED).collect();
        let ours = trainer::train(&training, DICTIONARY_LEN)?;
        let theirs = zstd::dict::from_samples(&training, DICTIONARY_LEN)?;
        Ok(Some(Self { name, measured, ours, theirs }))
    }

    fn mean(&self, total: usize) -> String {
        format!("{:.1}", total as f64 / self.measured.len() as f64)
    }

    fn micros(&self, total: Duration) -> String {
        format!("{:.2}", total.as_secs_f64() * 1e6 / self.measured.len() as f64)
    }

    /// The row of `codec`, beside zstd with no magic number, identity or checksum.
    fn row(
        &self,
        bench: &Bench,
        method: &str,
        mut codec: impl Codec + Clone,
    ) -> Result<Vec<String>> {
        let prepared = (
            EncoderDictionary::copy(&self.theirs, ZSTD_LEVEL),
            DecoderDictionary::copy(&self.theirs),
        );
        let mut encoder = Compressor::with_prepared_dictionary(&prepared.0)?;
        encoder.set_parameter(CParameter::DictIdFlag(false))?;
        encoder.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
        let mut decoder = Decompressor::with_prepared_dictionary(&prepared.1)?;
        decoder.set_parameter(DParameter::Format(FrameFormat::Magicless))?;
        let mut our_decoder = codec.clone();
        let messages = &self.measured;
        let ours = messages
            .iter()
            .map(|message| codec.compress(message))
            .collect::<Result<Vec<_>, _>>()?;
        let theirs = messages
            .iter()
            .map(|message| encoder.compress(message))
            .collect::<Result<Vec<_>, _>>()?;
        for ((message, ours), theirs) in messages.iter().zip(&ours).zip(&theirs) {
            ensure!(
                codec.decompress(ours, message.len())? == *message,
                "{method} differs on {}",
                self.name
            );
            ensure!(
                decoder.decompress(theirs, message.len())? == *message,
                "zstd differs on {}",
                self.name
            );
        }
        let [mut a, mut b, mut c, mut d] = [(); 4].map(|()| vec![0; 1 << 20]);
        let [our_encode, their_encode, our_decode, their_decode] = bench.race([
            &mut || messages.iter().for_each(|message| _ = codec.compress_into(message, &mut a)),
            &mut || {
                messages
                    .iter()
                    .for_each(|message| _ = encoder.compress_to_buffer(message, &mut b[..]))
            },
            &mut || ours.iter().for_each(|coded| _ = our_decoder.decompress_into(coded, &mut c)),
            &mut || {
                theirs.iter().for_each(|coded| _ = decoder.decompress_to_buffer(coded, &mut d[..]))
            },
        ]);
        let [our_size, their_size] = [ours, theirs].map(|coded| coded.concat().len());
        Ok(vec![
            format!("{}, `{method}`", self.name),
            self.mean(messages.concat().len()),
            self.mean(our_size),
            self.micros(our_encode),
            self.micros(our_decode),
            format!("{:.3}", our_size as f64 / their_size as f64),
            ratio(their_encode, our_encode),
            ratio(their_decode, our_decode),
        ])
    }

    /// The mean sizes of whole frames, as the two programs write them by default, and of our checked messages.
    fn frame_row(&self) -> Result<Vec<String>> {
        let mut zstd = Compressor::with_dictionary(ZSTD_LEVEL, &self.theirs)?;
        zstd.set_parameter(CParameter::ChecksumFlag(true))?;
        let dictionary = frame::Dictionary::new(&self.ours);
        let options = EncodeOptions::default().with_dictionary(&dictionary)?;
        let mut messages = Messages::new(options.pipeline(), Some(&dictionary))?;
        let mut totals = [0; 3];
        for message in &self.measured {
            let coded = [
                zstd.compress(message)?,
                frame::compress_with(message, &options)?,
                messages.compress(message)?,
            ];
            totals.iter_mut().zip(coded).for_each(|(total, coded)| *total += coded.len());
        }
        Ok([self.name.into()].into_iter().chain(totals.map(|total| self.mean(total))).collect())
    }
}

/// What a frame adds to the time of its coder, on 500 bytes with no dictionary.
fn overhead_row(bench: &Bench, File { name, data }: &File) -> Result<Vec<String>> {
    const LEN: usize = 500;
    const COUNT: usize = 200;

    let messages: Vec<_> = data.chunks(LEN).take(COUNT).collect();
    let mut coder = EncodeOptions::default().pipeline().codec();
    let mut ppm = Ppm::new(ppm::Model::new(ppm::Options::default().with_order(6)?));
    let times = bench.race([
        &mut || messages.iter().for_each(|message| _ = frame::compress(message)),
        &mut || messages.iter().for_each(|message| _ = coder.compress(message)),
        &mut || messages.iter().for_each(|message| _ = ppm.compress(message)),
    ]);
    let micros = |total: Duration| format!("{:.0}", total.as_secs_f64() * 1e6 / COUNT as f64);
    Ok([name.clone()].into_iter().chain(times.map(micros)).collect())
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text(
        "Each side trains a dictionary of 64 KiB on every second message of a file, and codes 2,000 of the others one by one. \
         zstd runs at level 3, with a prepared dictionary, and writes no magic number, identity or checksum. A size is ours \
         divided by zstd's, and a ratio of speeds is above 1 where we are faster.",
    );
    let files = bench.mixed.iter().chain(bench.other);
    let sources =
        files.filter_map(|file| Source::of(file).transpose()).collect::<Result<Vec<_>>>()?;
    let mut rows = Vec::new();
    for source in &sources {
        let codec = LzHuffman::default().with_dictionary(Dictionary::new(&source.ours)?);
        rows.push(source.row(bench, "lz-huffman", codec)?);
        rows.push(source.row(
            bench,
            "ppm",
            Ppm::with_dictionary(Default::default(), &source.ours)?,
        )?);
    }
    let columns =
        ["", "Plain bytes", "Coded bytes", "Encode µs", "Decode µs", "Size", "Encode", "Decode"];
    bench.table("Bare streams", &columns, &rows);

    let rows = sources.iter().map(Source::frame_row).collect::<Result<Vec<_>>>()?;
    bench.table(
        "Bytes with all checks, at the default levels",
        &["", "A frame of zstd", "Our frame", "`Messages`"],
        &rows,
    );

    let texts =
        bench.mixed.iter().filter(|file| sources.iter().any(|source| source.name == file.name));
    let rows = texts.map(|file| overhead_row(bench, file)).collect::<Result<Vec<_>>>()?;
    let columns = ["", "`frame::compress`", "`auto` alone", "`ppm:order=6` alone"];
    bench.table("Microseconds for 500 bytes, with no dictionary", &columns, &rows);
    Ok(())
}
