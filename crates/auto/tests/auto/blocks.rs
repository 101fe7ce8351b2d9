//! Wrappers that go on from one block into the next.

use auto::{Auto, Codec, Cutter};
use codec::contract::{kinds, samples};

use crate::packers::{Png, base64, deflate, gzip, photograph, zip_member};

const BLOCK_SIZE: usize = 512 << 10;

/// The stream of each block, which must come back alone and within the block size.
fn blocks(mut plain: &[u8], block_size: usize) -> Vec<Vec<u8>> {
    let mut cutter = Cutter::new(Auto::default(), block_size);
    let mut streams = Vec::new();
    while !plain.is_empty() {
        let mut cut = cutter.cut(&plain[..plain.len().min(block_size)]).unwrap();
        let block = plain.split_off(..cut.len).unwrap();
        let stream = cut.codec.compress(block).unwrap();
        assert!(
            Auto::default().within_extent(block_size).decompress(&stream, block.len()).as_deref()
                == Ok(block)
        );
        streams.push(stream);
    }
    streams
}

fn total(plain: &[u8]) -> usize {
    blocks(plain, BLOCK_SIZE).concat().len()
}

/// In such small blocks, the 32 KiB that each repeats are a large share.
#[track_caller]
fn check_gain(packed: &[u8], contents: &[u8], percent: usize) {
    assert!(blocks(packed, BLOCK_SIZE).len() > 1);
    assert!(
        total(packed) * 100 < total(contents) * percent,
        "{} against {}",
        total(packed),
        total(contents)
    );
}

#[test]
fn a_long_stream_keeps_its_gain() {
    let log = kinds::log(1_400_000);
    check_gain(&gzip(&log), &log, 112);
}

#[test]
fn so_does_one_inside_others() {
    let text = samples::text(1_200_000);
    let mail = base64(&zip_member(8, &deflate(&text)), 76, "\r\n");
    check_gain(&mail, &text, 112);
    check_gain(&gzip(&mail), &text, 135);
}

#[test]
fn so_does_a_picture() {
    let pixels = photograph(1500);
    let file = Png::RGB.file(&pixels);
    let whole = auto::compress(&file).unwrap().len();
    assert!(total(&file) * 100 < whole * 112, "{} against {whole}", total(&file));
}

#[test]
fn data_with_nothing_to_open_fills_whole_blocks() {
    let plain = samples::noise(2 * BLOCK_SIZE, 1);
    let mut cutter = Cutter::new(Auto::default(), BLOCK_SIZE);
    for block in plain.chunks(BLOCK_SIZE) {
        assert_eq!(cutter.cut(block).unwrap().len, BLOCK_SIZE);
    }
}

#[test]
fn a_bomb_gets_only_a_few_blocks() {
    let bomb = gzip(&vec![0; 1 << 20]).repeat(300);
    assert!(blocks(&bomb, BLOCK_SIZE).len() <= 8);
    assert!(blocks(&gzip(&bomb), BLOCK_SIZE).len() == 1);
}

#[test]
fn a_block_ends_before_a_jpeg_that_it_would_cut() {
    let start = BLOCK_SIZE - crate::packed::PHOTO.len() / 2;
    let plain = [&samples::noise(start, 2), crate::packed::PHOTO].concat();
    assert_eq!(
        Cutter::new(Auto::default(), BLOCK_SIZE).cut(&plain[..BLOCK_SIZE]).unwrap().len,
        start
    );
}
