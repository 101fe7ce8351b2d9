//! Blocks whose contents are longer than they are.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use codec::contract::{kinds, samples};
use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Error, SeekDecoder, Threads};

const BLOCK_SIZE: usize = 512 << 10;

fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
}

fn options() -> EncodeOptions {
    EncodeOptions::default().with_block_size(BLOCK_SIZE).unwrap()
}

fn read_all(coded: &[u8], options: DecodeOptions) -> std::io::Result<Vec<u8>> {
    let mut plain = Vec::new();
    Decoder::new(coded, options).read_to_end(&mut plain).map(|_| plain)
}

#[test]
fn the_blocks_are_the_same_however_the_input_comes() {
    let plain = [samples::noise(400_000, 1), gzip(&kinds::log(1_200_000))].concat();
    let coded = frame::compress_with(&plain, &options()).unwrap();
    assert!(coded.len() < 400_000 + (plain.len() - 400_000) * 2 / 3);
    let mut encoder = Encoder::new(Vec::new(), options().with_threads(Threads::new(3)));
    plain.chunks(9999).for_each(|piece| encoder.write_all(piece).unwrap());
    assert!(encoder.finish().unwrap() == coded);

    let mut decoder = SeekDecoder::new(Cursor::new(&coded), DecodeOptions::default()).unwrap();
    let mut tail = Vec::new();
    decoder.seek(SeekFrom::End(-1000)).unwrap();
    decoder.read_to_end(&mut tail).unwrap();
    assert_eq!(tail, plain[plain.len() - 1000..]);
}

#[test]
fn a_stream_that_looks_like_noise_is_opened() {
    let few_values: Vec<u8> = samples::noise(200_000, 2).iter().map(|byte| byte % 5 * 7).collect();
    let plain = gzip(&few_values);
    assert!(frame::compress(&plain).unwrap().len() < plain.len() * 95 / 100);
}

#[test]
fn a_memory_limit_counts_the_contents() {
    let plain = gzip(&kinds::log(1_200_000));
    let coded = frame::compress_with(&plain, &options()).unwrap();
    let limited = |len: usize| {
        let limit = options().pipeline().decoding_memory(len as u64);
        DecodeOptions::default().with_max_memory(limit).with_threads(Threads::new(3))
    };
    assert!(plain.len() < BLOCK_SIZE / 2);
    assert!(matches!(
        frame::decompress_with(&coded, limited(plain.len())),
        Err(Error::MemoryLimit { .. })
    ));
    assert!(read_all(&coded, limited(plain.len())).unwrap_err().to_string().contains("memory"));
    assert!(read_all(&coded, limited(BLOCK_SIZE)).unwrap() == plain);
}

#[test]
fn a_pipeline_of_several_stages_keeps_to_the_blocks_own_length() {
    let plain = [gzip(&kinds::log(2 << 20)), samples::text(400_000)].concat();
    let options = EncodeOptions::new("auto+huffman".parse().unwrap());
    let coded = frame::compress_with(&plain, &options).unwrap();
    let limit = options.pipeline().decoding_memory(plain.len() as u64);
    assert!(read_all(&coded, DecodeOptions::default().with_max_memory(limit)).unwrap() == plain);
}

/// Our own encoder wrote it, in blocks that end inside a PNG's chunks, stream and rows. It only guards against change.
#[test]
fn stored_blocks_with_leads_still_decode() {
    let plain = include_bytes!("../../../../fixtures/deflated/packed.tar");
    let coded = include_bytes!("../../../../fixtures/deflated/packed.tar.pw");
    assert!(frame::decompress(coded, plain.len()).unwrap() == plain);
}
