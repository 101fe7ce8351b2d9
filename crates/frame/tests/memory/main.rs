//! The memory that coding takes, measured by a counting allocator.

mod meter;

use std::io::{self, Write};

use codec::contract::kinds;
use codec::contract::samples::{self, Sample};
use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Error, Level, Threads};
use meter::{count_all_threads, count_this_thread, peak_of, refusing, with_room};

/// What a frame's reader or writer takes beside its blocks: headers, queues and a small buffer.
const FRAMING: usize = 24 << 10;

/// Runs `work` once for each of its large requests, with that one refused.
fn check_each_refusal<T>(name: &str, work: impl Fn() -> io::Result<T>) {
    // Beyond this, a method only repeats its requests, as when it doubles many small tables.
    const MAX_REFUSALS: usize = 40;
    for refused in 0..MAX_REFUSALS {
        let (was_refused, outcome) = refusing(refused, &work);
        if !was_refused {
            return assert!(outcome.is_ok(), "{name}");
        }
        let kind = outcome.err().map(|error| error.kind());
        assert_eq!(kind, Some(io::ErrorKind::OutOfMemory), "{name}, request {refused}");
    }
}

fn encode(plain: &[u8], options: &EncodeOptions) -> io::Result<()> {
    let mut encoder = Encoder::new(io::sink(), options.clone());
    encoder.write_all(plain)?;
    encoder.finish().map(drop)
}

fn decode(coded: &[u8], options: DecodeOptions) -> io::Result<u64> {
    io::copy(&mut Decoder::new(coded, options), &mut io::sink())
}

fn within(limit: usize) -> DecodeOptions {
    DecodeOptions::default().with_max_memory(limit as u64).with_threads(Threads::new(4))
}

/// Every level and method, the options that change what a method holds, and stages that expand.
fn subjects() -> Vec<EncodeOptions> {
    let others = [
        "lz-huffman:effort=best",
        "gzip:level=12",
        "arith:order=1",
        "arith:order=2",
        "lz77:window=unbounded",
        "lz77:window=16,finder=tree",
        "lzss:window=16,parser=optimal,finder=tree",
        "lzss:window=16,parser=optimal",
        "lzs:parser=lazy",
        "words:cache=1000",
        "ppm:order=16,memory=1M",
        "ppmc:order=16,memory=1M",
        "ppm-star:memory=1M",
        "weighted:select=complete",
        "weighted:select=subset,direction=forward,coder=huffman,skip=999",
        "rle-bits:bits=8+rle+lzrw1",
        "rle-bits:bits=8+bwt+mtf+huffman",
    ];
    let specs = frame::methods().map(frame::Method::name).chain(others);
    let methods = specs.map(|spec| {
        // Alone, a transform would leave its blocks stored, and its decoder would not run.
        let pipeline: frame::Pipeline = spec.parse().unwrap();
        let needs_help = pipeline.stages().last().unwrap().method().is_transform();
        EncodeOptions::new(if needs_help {
            format!("{spec}+lzrw1").parse().unwrap()
        } else {
            pipeline
        })
    });
    Level::all().map(|level| EncodeOptions::level(level).unwrap()).chain(methods).collect()
}

/// As much of `plain` as a subject has time for. The models of single bits are a hundred times as slow as the rest.
fn within_patience<'a>(options: &EncodeOptions, plain: &'a [u8], len: usize) -> &'a [u8] {
    let is_slow =
        ["cm", "context", "ctw", "auto:effort=best"].contains(&&*options.pipeline().to_string());
    if is_slow { &plain[..plain.len().min(len)] } else { plain }
}

/// Inputs of `len` bytes that strain tables, trees and caches in different ways.
fn strains(len: usize) -> [Sample; 6] {
    let numbers = (0u32..).flat_map(|number| format!("{number} ").into_bytes());
    let bits = samples::noise(len, 3).into_iter().map(|byte| byte & 1);
    // Every other suffix is a local minimum, and nearly all differ: the suffix sorter's worst case.
    let zigzag = samples::noise(len, 2)
        .into_iter()
        .zip([0, 0x80].repeat(len))
        .map(|(byte, top)| byte >> 1 | top);
    [
        Sample::new("text", samples::text(len)),
        Sample::new("zeros", vec![0; len]),
        Sample::new("numbers", numbers.take(len).collect::<Vec<_>>()),
        Sample::new("random bits", bits.collect::<Vec<_>>()),
        Sample::new("zigzag noise", zigzag.collect::<Vec<_>>()),
        Sample::new("noise, twice", samples::noise(len / 2, 1).repeat(2)),
    ]
}

/// Just beyond a power of two, where a vector that doubles wastes the most.
const LEN: usize = (1 << 18) + 2000;

#[test]
#[ignore = "exhaustive"]
fn the_peak_stays_within_the_estimate() {
    let _turn = count_all_threads();
    let inputs = strains(LEN).into_iter().chain(strains(100));
    let cases = inputs
        .flat_map(|input| subjects().into_iter().map(move |options| (options, input.clone())));
    let mut excesses = Vec::new();
    for (options, Sample { name, data }) in cases.chain(structured(LEN)) {
        let data = within_patience(&options, &data, LEN / 4).to_vec();
        let options = options.with_block_size(data.len()).unwrap();
        let estimate = options.pipeline().memory(data.len() as u64) as usize;
        let coded = frame::compress_with(&data, &options).unwrap();
        let (encoding, ()) = peak_of(|| encode(&data, &options).unwrap());
        let limit = options.pipeline().decoding_memory(data.len() as u64) as usize;
        let (decoding, _) = peak_of(|| decode(&coded, within(limit)).unwrap());
        if encoding > estimate + FRAMING || decoding > limit + FRAMING {
            let spec = options.pipeline();
            excesses
                .push(format!("{spec} on {name}: {encoding} of {estimate}, {decoding} of {limit}"));
        }
    }
    assert_eq!(excesses, [""; 0]);
}

#[test]
#[ignore = "exhaustive"]
fn the_contents_of_packed_data_stay_within_the_estimate() {
    let _turn = count_all_threads();
    let gzip = |plain: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
    };
    // Each is a PNG with a row of half a megabyte, of which 300 bytes are there.
    let mut stream = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    let stream = stream.write_all(&samples::text(300)).and_then(|()| stream.finish()).unwrap();
    let header = b"\x89PNG\r\n\x1A\n\0\0\0\x0DIHDR\0\x07\xFF\xFF\0\0\0\x01\x08\0\0\0\0CRC.";
    let wide =
        [&header[..], &(stream.len() as u32).to_be_bytes(), b"IDAT", &stream, b"CRC."].concat();
    let files = [
        Sample::new("wide pictures", wide.repeat(200)),
        Sample::new("a table", gzip(&kinds::csv(3 << 20))),
        Sample::new("code, twice deflated", gzip(&gzip(&kinds::x86_64(2 << 20)))),
        Sample::new(
            "small members",
            Vec::from_iter(samples::text(2 << 20).chunks(150).flat_map(gzip)),
        ),
        Sample::new("a bomb", gzip(&gzip(&vec![0; 1 << 20]).repeat(500))),
        Sample::new("pictures", include_bytes!("../../../../fixtures/deflated/packed.tar")),
    ];
    let mut excesses = Vec::new();
    for Sample { name, data } in files {
        for block_size in [512 << 10, 2 << 20] {
            let options = EncodeOptions::default().with_block_size(block_size).unwrap();
            let estimate = options.pipeline().memory(block_size as u64) as usize;
            let limit = options.pipeline().decoding_memory(block_size as u64) as usize;
            let coded = frame::compress_with(&data, &options).unwrap();
            let (encoding, ()) = peak_of(|| encode(&data, &options).unwrap());
            let (decoding, _) = peak_of(|| decode(&coded, within(limit)).unwrap());
            if encoding > estimate + FRAMING || decoding > limit + FRAMING {
                excesses.push(format!(
                    "{name} in {block_size}: {encoding} of {estimate}, {decoding} of {limit}"
                ));
            }
        }
    }
    assert_eq!(excesses, [""; 0]);
}

fn utf16(text: impl Iterator<Item = char>) -> Vec<u8> {
    text.collect::<String>().encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The subjects that look for structure, with files that have it.
fn structured(len: usize) -> impl Iterator<Item = (EncodeOptions, Sample)> {
    let dense = samples::noise(len / 2, 1)
        .into_iter()
        .zip(b",,,,,,,\n".repeat(len))
        .flat_map(|(byte, end)| [b'0' + byte % 10, end]);
    let database = include_bytes!("../data/readings.sqlite").repeat(3);
    // These grow the most on the way to UTF-8.
    let ideographs = samples::text(len).into_iter().map(|byte| match byte {
        b' ' => ' ',
        _ => char::from_u32(0x4E00 + u32::from(byte)).unwrap(),
    });
    let files = kinds::all(len).into_iter().chain([
        Sample::new("digits", dense.collect::<Vec<_>>()),
        Sample::new("database", database),
        Sample::new("weights", kinds::weights(len, 4)),
        Sample::new("embeddings", kinds::embeddings(len, |number| (number as f32).to_string())),
        Sample::new("reads", kinds::reads(len)),
        Sample::new(
            "a table in UTF-16",
            utf16(String::from_utf8_lossy(&kinds::csv(len / 2)).chars()),
        ),
        Sample::new("ideographs in UTF-16", utf16(ideographs.take(len / 2))),
    ]);
    let specs = ["auto", "samples", "columns+lzrw1", "numbers+lzrw1", "sqlite+lzrw1"];
    files.flat_map(move |file| {
        specs.map(|spec| (EncodeOptions::new(spec.parse().unwrap()), file.clone()))
    })
}

#[test]
#[ignore = "exhaustive"]
fn a_refused_allocation_is_an_error() {
    count_this_thread();
    let [text, _, numbers, .., noise] = strains(50_000).map(|sample| sample.data);
    let plain = [text, numbers, noise, vec![0; 50_000]].concat();
    for options in subjects() {
        let name = options.pipeline().to_string();
        let plain = within_patience(&options, &plain, 9000).to_vec();
        let coded = frame::compress_with(&plain, &options).unwrap();
        check_each_refusal(&name, || encode(&plain, &options));
        check_each_refusal(&name, || decode(&coded, DecodeOptions::default()));
    }
}

#[test]
fn a_refused_allocation_is_an_error_outside_the_table_too() {
    count_this_thread();
    let text = samples::text(200_000);
    let lzss = lz_family::lzss::Lzss::default();
    let stream = lz_family::lzss::compress(&text).unwrap();
    let rising: Vec<u64> = (0..20_000).collect();
    check_each_refusal("rotations", || Ok(bwt_mtf::bwt::rotations::forward(&text)?));
    check_each_refusal("unrotating", || Ok(bwt_mtf::bwt::rotations::inverse(&text, 0)?));
    check_each_refusal("tokens", || Ok(lzss.tokens(&stream, usize::MAX)?));
    check_each_refusal("codes", || Ok(lz_family::lzw::Lzw::default().codes(&text)?));
    check_each_refusal("spans", || Ok(entropy_arith::arith::Arith::default().steps(&text)?));
    check_each_refusal("gaps", || Ok(intcodes::gaps::of(&rising)?));
}

#[test]
fn a_limit_holds_over_many_blocks_and_threads() {
    let _turn = count_all_threads();
    let plain = [samples::text(3 << 20), samples::noise(2 << 20, 1), samples::text(99)].concat();
    for (level, limit) in [(1, 1 << 20), (1, 4 << 20), (4, 3 << 20), (8, 4 << 20), (8, 16 << 20)] {
        let options = EncodeOptions::level(Level::new(level).unwrap()).unwrap();
        let options = options.with_threads(Threads::new(4)).with_max_memory(limit as u64).unwrap();
        let coded = frame::compress_with(&plain, &options).unwrap();
        let (encoding, ()) = peak_of(|| encode(&plain, &options).unwrap());
        assert!(encoding <= limit + FRAMING, "-{level} encodes in {encoding}");
        let (decoding, _) = peak_of(|| decode(&coded, within(limit)).unwrap());
        assert!(decoding <= limit + FRAMING, "-{level} decodes in {decoding}");
    }
    let refusal = EncodeOptions::default().with_max_memory(100_000);
    assert!(matches!(refusal, Err(Error::MemoryLimit { limit: 100_000, .. })));
}

#[test]
fn stored_blocks_take_only_their_own_size() {
    const BLOCK: usize = 1 << 20;
    let _turn = count_all_threads();
    let options = EncodeOptions::default().with_block_size(BLOCK).unwrap();
    let coded = frame::compress_with(&samples::noise(3 * BLOCK, 1), &options).unwrap();
    let (peak, _) = peak_of(|| decode(&coded, within(BLOCK)).unwrap());
    assert!(peak <= BLOCK + FRAMING, "{peak}");
}

#[test]
fn recovery_counts_its_list_of_blocks() {
    const LIMIT: usize = 200_000;
    let _turn = count_all_threads();
    let options = EncodeOptions::new("lzrw1".parse().unwrap()).with_block_size(64).unwrap();
    let coded = frame::compress_with(&samples::noise(1 << 20, 1), &options).unwrap();
    let (peak, outcome) = peak_of(|| frame::recover(&coded, io::sink(), within(LIMIT)));
    assert!(peak <= LIMIT + FRAMING, "{peak}");
    assert!(matches!(outcome.unwrap_err().downcast(), Ok(Error::MemoryLimit { .. })));
}

#[test]
fn threads_are_given_up_before_the_work_is() {
    const BLOCK: usize = 1 << 20;
    let _turn = count_all_threads();
    let threads = Threads::new(3);
    let plain = samples::text(6 * BLOCK);
    let options = EncodeOptions::default().with_block_size(BLOCK).unwrap().with_threads(threads);
    let coded = frame::compress_with(&plain, &options).unwrap();
    let mut again = Vec::with_capacity(coded.len());
    // That is room for one block's work, and for the others to wait.
    let room = options.pipeline().memory(BLOCK as u64) as usize + 3 * BLOCK;
    let (encoded, decoded) = with_room(room, || {
        let mut encoder = Encoder::new(&mut again, options);
        let encoded = encoder.write_all(&plain).and_then(|()| encoder.finish().map(drop));
        (encoded, decode(&coded, DecodeOptions::default().with_threads(threads)))
    });
    encoded.unwrap();
    assert!(again == coded);
    assert_eq!(decoded.unwrap(), plain.len() as u64);
}

#[test]
#[ignore = "exhaustive"]
fn a_codec_is_sound_after_a_refusal() {
    count_this_thread();
    let plain = [samples::text(70_000), samples::noise(10_000, 1)].concat();
    for options in subjects() {
        let pipeline = options.pipeline();
        let plain = within_patience(&options, &plain, 9000).to_vec();
        let coded = pipeline.codec().compress(&plain).unwrap();
        for refused in 0.. {
            let mut codec = pipeline.codec();
            let mut round_trip =
                || Ok((codec.compress(&plain)?, codec.decompress(&coded, plain.len())?));
            let (_, first): (_, codec::Result<_>) = refusing(refused, &mut round_trip);
            if first.is_ok() {
                break;
            }
            assert!(
                round_trip() == Ok((coded.clone(), plain.clone())),
                "{pipeline}, request {refused}"
            );
        }
    }
}

#[test]
#[ignore = "exhaustive"]
fn a_refused_allocation_is_an_error_in_structured_data() {
    count_this_thread();
    for (options, Sample { name, data }) in structured(100_000) {
        let name = format!("{} on {name}", options.pipeline());
        let coded = frame::compress_with(&data, &options).unwrap();
        check_each_refusal(&name, || encode(&data, &options));
        check_each_refusal(&name, || decode(&coded, DecodeOptions::default()));
    }
}

#[test]
fn a_window_stays_within_the_limit_and_takes_only_what_the_data_fills() {
    const LIMIT: usize = 6 << 20;

    let _guard = count_all_threads();
    let plain = [samples::noise(1 << 20, 1).repeat(3), samples::noise(8 << 20, 2)].concat();
    let options = EncodeOptions::new("lzrw1".parse().unwrap()).with_block_size(256 << 10).unwrap();
    let options = options.with_window(1 << 34).unwrap().with_threads(Threads::new(4));
    let (peak, _) = peak_of(|| encode(&plain[..1 << 20], &options).unwrap());
    assert!(peak < 4 << 20, "{peak}");

    let limited = options.clone().with_max_memory(LIMIT as u64).unwrap();
    let (peak, _) = peak_of(|| encode(&plain, &limited).unwrap());
    assert!(peak <= LIMIT + FRAMING, "{peak}");
    for (options, decoding) in
        [(limited, within(LIMIT)), (options, within(LIMIT).with_window_file(tempfile::tempfile))]
    {
        let coded = frame::compress_with(&plain, &options).unwrap();
        assert!(coded.len() < (9 << 20) + 9000);
        let (peak, _) = peak_of(|| decode(&coded, decoding).unwrap());
        assert!(peak <= LIMIT + FRAMING, "{peak}");
    }
}
