//! Format 2: copies from far back, and metadata.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use codec::contract::kinds;
use codec::contract::samples::{noise, random, text};
use frame::{DecodeOptions, Decoder, EncodeOptions, Encoder, Error, Loss, SeekDecoder, Threads};

const BLOCK_SIZE: usize = 20_000;
const WINDOW: u64 = 1 << 20;

fn options() -> EncodeOptions {
    let options = EncodeOptions::new("lz-huffman".parse().unwrap());
    options.with_block_size(BLOCK_SIZE).unwrap().with_window(WINDOW).unwrap()
}

/// Each version is the last with a few changes, so the later ones are copies of copies.
fn versions(len: usize, count: usize) -> Vec<u8> {
    let mut version: Vec<u8> = noise(len, 1).iter().map(|byte| b'a' + byte % 26).collect();
    let mut places = random(2).map(|number| number as usize % (len / 2));
    let mut all = Vec::new();
    for number in 0..count {
        all.extend(&version);
        for at in places.by_ref().take(5) {
            version.splice(at..at + 30, noise(at % 60, number as u64 + 10));
        }
    }
    all
}

fn read_all(coded: &[u8], options: DecodeOptions) -> io::Result<Vec<u8>> {
    let mut plain = Vec::new();
    Decoder::new(coded, options).read_to_end(&mut plain).map(|_| plain)
}

fn seeker(coded: &[u8], options: DecodeOptions) -> SeekDecoder<Cursor<&[u8]>> {
    SeekDecoder::new(Cursor::new(coded), options).unwrap()
}

fn copy_range(coded: &[u8], options: DecodeOptions, range: Range<usize>) -> io::Result<Vec<u8>> {
    let mut plain = Vec::new();
    let range = range.start as u64..range.end as u64;
    seeker(coded, options).copy_range(range, &mut plain).map(|_| plain)
}

/// The example of `docs/format.md`, which was put together from that page and not by our encoder.
const EXAMPLE: &str = "\
    89 50 57 0A 02 01 01 01 40 C0 8B 49 92 \
    B7 00 19 14 07 0D 32 2F 28 AB BB 97 75 21 F1 2A \
    0D 0C 1A 37 FC 4E A6 \
    61 62 63 64 65 66 67 68 69 6A 6B 6C 2D \
    A8 19 64 02 AC 2A 93 D8 D5 02 68 69 \
    E4 58 21 9C 83";

#[test]
fn the_example_of_the_specification_decodes() {
    let bytes = EXAMPLE.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap());
    let coded: Vec<u8> = bytes.collect();
    assert_eq!(frame::decompress(&coded, 25).unwrap(), b"abcdefghijkl-abcdefghijkl");
    let metadata = seeker(&coded, DecodeOptions::default()).metadata(100).unwrap();
    assert_eq!(metadata, [(25, b"hi".to_vec())]);
    assert_eq!(frame::summarize(&coded[..]).unwrap()[0].window, 64);
}

fn varints(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| codec::varint::bytes(number as u64)).collect()
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(bytes).to_le_bytes()
}

/// A frame that is written straight from the specification, with copies that our encoder would never choose.
struct Handmade {
    coded: Vec<u8>,
    plain: Vec<u8>,
    /// For each plain byte, the block that keeps it or its first source.
    origins: Vec<usize>,
    /// For each block, the place of its last kept byte in the frame.
    kept_places: Vec<usize>,
}

impl Handmade {
    /// Each block has a gap, a length and a distance for each copy.
    fn new(window: usize, blocks: &[Vec<(u8, u16, u32)>]) -> Self {
        let mut coded = [&b"\x89PW\n\x02\x01\x01\x01"[..], &varints(&[window])].concat();
        coded.extend(checksum(&coded));
        let mut frame =
            Self { coded, plain: Vec::new(), origins: Vec::new(), kept_places: Vec::new() };
        let checks: Vec<_> =
            blocks.iter().flat_map(|copies| frame.add_block(window, copies)).collect();
        frame.coded.push(0xE4);
        frame.coded.extend(checksum(&checks));
        frame
    }

    fn add_block(&mut self, window: usize, copies: &[(u8, u16, u32)]) -> [u8; 4] {
        /// So much pays for an entry in the list.
        const MIN_LEN: usize = 16;

        let start = self.plain.len();
        let mut kept = Vec::new();
        let mut list = Vec::new();
        let mut last_distance = 0;
        for (index, &(gap, len, distance)) in [(0, 0, 0)].iter().chain(copies).enumerate() {
            let gap = usize::from(gap % 8) + if index == 0 { MIN_LEN } else { 0 };
            let fresh = noise(gap, self.plain.len() as u64 + 1);
            self.origins.extend(fresh.iter().map(|_| self.kept_places.len()));
            self.plain.extend(&fresh);
            kept.extend(fresh);
            let distance =
                MIN_LEN + distance as usize % (window.min(self.plain.len()) - MIN_LEN + 1);
            let len = MIN_LEN + usize::from(len) % (distance - MIN_LEN + 1);
            let change = codec::varint::zigzag(distance as i64 - last_distance);
            last_distance = distance as i64;
            list.extend(varints(&[gap, len, change as usize]));
            let source = self.plain.len() - distance;
            self.plain.extend_from_within(source..source + len);
            self.origins.extend_from_within(source..source + len);
        }
        list.extend(checksum(&list));
        let plain = &self.plain[start..];
        let sizes = varints(&[start, plain.len(), list.len() + kept.len(), list.len(), kept.len()]);
        let header = [&[0xB7][..], &sizes, &checksum(&kept), &checksum(plain)].concat();
        self.coded.extend([&header[..], &checksum(&header)[..2], &list, &kept].concat());
        self.kept_places.push(self.coded.len() - 1);
        checksum(plain)
    }
}

#[test]
fn every_reader_follows_any_copies_as_a_plain_reference_does() {
    fn check(blocks: Vec<Vec<(u8, u16, u32)>>, window: u32, choice: u32) {
        let blocks = &blocks[..blocks.len().min(12)];
        let Handmade { mut coded, plain, origins, kept_places } =
            Handmade::new(16 + window as usize % 100_000, blocks);
        let options = DecodeOptions::default();
        assert!(read_all(&coded, options).unwrap() == plain);
        let Some(damaged) = (choice as usize).checked_rem(blocks.len()) else { return };
        coded[kept_places[damaged]] ^= 1;
        for start in random(choice.into()).take(5).map(|number| number as usize % plain.len()) {
            let range = start..plain.len().min(start + 1 + start % 300);
            let is_spoilt = origins[range.clone()].contains(&damaged);
            let found = copy_range(&coded, options, range.clone()).ok();
            assert!(found.as_deref() == (!is_spoilt).then_some(&plain[range]));
        }
        let mut saved = Vec::new();
        frame::recover(&coded, &mut saved, options).unwrap();
        let intact = plain.iter().zip(origins).filter(|&(_, origin)| origin != damaged);
        assert!(saved.iter().eq(intact.map(|(byte, _)| byte)));
    }
    codec::contract::property(check as fn(_, _, _));
}

#[test]
fn a_field_from_the_future_is_refused_by_name() {
    let mut header = b"\x89PW\n\x02\x01\x01\x05\x40\x07".to_vec();
    header.extend(crc32fast::hash(&header).to_le_bytes());
    assert!(frame::decompress(&header, 9).unwrap_err().to_string().contains("newer decoder"));
}

#[test]
fn versions_cost_little_however_the_input_comes() {
    let plain = versions(100_000, 12);
    let coded = frame::compress_with(&plain, &options()).unwrap();
    assert!(coded.len() < 70_000, "{}", coded.len());
    for (threads, piece_len) in [(1, 999), (3, 70_000)] {
        let threads = Threads::new(threads);
        let mut encoder = Encoder::new(Vec::new(), options().with_threads(threads));
        plain.chunks(piece_len).for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(encoder.finish().unwrap() == coded);
        assert!(read_all(&coded, DecodeOptions::default().with_threads(threads)).unwrap() == plain);
    }
    let mut encoder = Encoder::new(Vec::new(), options());
    assert_eq!(encoder.copy_from(&plain[..]).unwrap(), plain.len() as u64);
    assert!(encoder.finish().unwrap() == coded);
    assert!(frame::decompress(&coded, plain.len()).unwrap() == plain);
    assert!(frame::decompress(&coded, plain.len() - 1).is_err());
}

#[test]
fn a_repeat_is_found_up_to_the_window_and_no_further() {
    let size = |window: u64| {
        let plain = noise(300_000, 1).repeat(4);
        let coded = frame::compress_with(&plain, &options().with_window(window).unwrap()).unwrap();
        assert!(read_all(&coded, DecodeOptions::default()).unwrap() == plain);
        coded.len()
    };
    assert!(size(300_000) < 301_000);
    assert!(size(299_999) > 1_200_000);
}

#[test]
fn a_short_period_takes_few_copies() {
    let plain = noise(1000, 1).repeat(3000);
    let coded = frame::compress_with(&plain, &options()).unwrap();
    assert!(coded.len() < 2000, "{}", coded.len());
    assert!(frame::decompress(&coded, plain.len()).unwrap() == plain);
}

#[test]
fn format_1_is_written_where_nothing_more_is_needed() {
    let version =
        |len: usize, options: &EncodeOptions| frame::compress_with(&text(len), options).unwrap()[4];
    let independent = options().with_window(0).unwrap();
    assert_eq!(version(0, &options()), 1);
    assert_eq!(version(BLOCK_SIZE, &options().with_metadata()), 1);
    assert_eq!(version(BLOCK_SIZE + 1, &options()), 2);
    assert_eq!(version(BLOCK_SIZE + 1, &independent), 1);
    // The limit leaves no room for a window.
    let limit = options().pipeline().memory(BLOCK_SIZE as u64);
    assert_eq!(version(BLOCK_SIZE + 1, &options().with_max_memory(limit).unwrap()), 1);
}

#[test]
fn any_mixture_of_repeats_and_flushes_comes_back() {
    fn check(steps: Vec<(u16, u16, u8)>, block_size: u16, window: u32) -> bool {
        let options = options().with_block_size(64 + usize::from(block_size)).unwrap();
        let options = options.with_window(u64::from(window % 200_000)).unwrap();
        let mut encoder = Encoder::new(Vec::new(), options);
        let mut plain = noise(700, 1);
        let mut written = 0;
        for (distance, len, action) in steps.into_iter().take(30) {
            let distance = 1 + usize::from(distance) % plain.len();
            let len = usize::from(len) >> (action % 8);
            if action % 3 == 0 {
                plain.extend(noise(len, distance as u64));
            } else {
                (0..len).for_each(|_| plain.push(plain[plain.len() - distance]));
            }
            encoder.write_all(&plain[written..]).unwrap();
            written = plain.len();
            if action % 7 == 0 {
                encoder.flush().unwrap();
            }
        }
        plain.truncate(written);
        let coded = encoder.finish().unwrap();
        let part = written / 2..written * 3 / 4;
        read_all(&coded, DecodeOptions::default()).unwrap() == plain
            && copy_range(&coded, DecodeOptions::default(), part.clone()).unwrap() == plain[part]
    }
    codec::contract::property(check as fn(_, _, _) -> _);
}

#[test]
fn every_reader_gives_any_range() {
    let first = versions(60_000, 20);
    let independent = options().with_window(0).unwrap();
    let frames = [(&first, &options()), (&text(50_000), &independent), (&first, &options())];
    let plain = frames.map(|(plain, _)| &plain[..]).concat();
    let coded =
        frames.map(|(plain, options)| frame::compress_with(plain, options).unwrap()).concat();
    let threaded = DecodeOptions::default().with_threads(Threads::new(3));
    let index = seeker(&coded, threaded).save_index().unwrap();
    let mut decoder = SeekDecoder::with_index(Cursor::new(&coded), &index, threaded).unwrap();
    for (number, shift) in random(3).zip(0..40) {
        let start = number as usize % plain.len();
        let range = start..plain.len().min(start + (1 << (shift % 22)));
        let wanted = &plain[range.clone()];
        assert!(copy_range(&coded, threaded, range.clone()).unwrap() == wanted);
        let ranged = threaded.with_range(start as u64..range.end as u64);
        assert!(read_all(&coded, ranged).unwrap() == wanted);
        assert!(frame::decompress_with(&coded, ranged).unwrap() == wanted);
        let mut found = vec![0; wanted.len()];
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        found.chunks_mut(5000).for_each(|piece| decoder.read_exact(piece).unwrap());
        assert!(found == wanted);
    }
}

/// Three stored blocks, then a copy of the first and the last of them, and then a copy of all five. The second value is a place
/// in the frame where damage spoils the block with that index.
fn three_blocks_and_their_copies(damaged: usize) -> (Vec<u8>, Vec<u8>) {
    let [first, second, third] = [1, 2, 3].map(|seed| noise(BLOCK_SIZE, seed));
    let plain = [&first[..], &second, &third, &first, &third].concat().repeat(2);
    let mut encoder = Encoder::new(Vec::new(), options());
    for block in plain.chunks(BLOCK_SIZE) {
        encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
    }
    let mut coded = encoder.finish().unwrap();
    assert!(coded.len() < 3 * BLOCK_SIZE + 500);
    coded[damaged * BLOCK_SIZE + BLOCK_SIZE / 2] ^= 1;
    (plain, coded)
}

#[test]
fn a_seek_decodes_only_the_blocks_that_it_needs() {
    let (plain, coded) = three_blocks_and_their_copies(1);
    let options = DecodeOptions::default();
    let mut decoder = seeker(&coded, options);
    for (index, wanted) in plain.chunks(BLOCK_SIZE).enumerate() {
        let is_spoilt = index % 5 == 1;
        let start = index * BLOCK_SIZE;
        let found = copy_range(&coded, options, start..start + BLOCK_SIZE).ok();
        assert!(found.as_deref() == (!is_spoilt).then_some(wanted), "{index}");
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        assert_eq!(decoder.read_exact(&mut [0; BLOCK_SIZE]).is_err(), is_spoilt, "{index}");
    }
}

#[test]
fn recovery_loses_a_damaged_block_and_its_copies_and_no_more() {
    let (plain, coded) = three_blocks_and_their_copies(2);
    let mut saved = Vec::new();
    let losses = frame::recover(&coded, &mut saved, DecodeOptions::default()).unwrap();
    let lost = [2, 4, 7, 9];
    let size = BLOCK_SIZE as u64;
    assert_eq!(
        losses,
        lost.map(|index| Loss::Range { frame: 1, start: index * size, end: (index + 1) * size })
    );
    let intact = (0..).zip(plain.chunks(BLOCK_SIZE)).filter(|(index, _)| !lost.contains(index));
    assert!(saved == intact.flat_map(|(_, block)| block).copied().collect::<Vec<_>>());
}

#[test]
fn any_damage_is_an_error_and_recovery_gives_only_true_bytes() {
    let plain = versions(3000, 8);
    let mut encoder =
        Encoder::new(Vec::new(), options().with_block_size(1000).unwrap().with_metadata());
    encoder.write_all(&plain).and_then(|()| encoder.write_metadata(200, b"about")).unwrap();
    let sound = encoder.finish().unwrap();
    let mut partly_saved = 0;
    for at in 0..sound.len() {
        let mut flipped = sound.clone();
        flipped[at] ^= 0x10;
        for coded in [&flipped[..], &sound[..at]] {
            let whole = frame::decompress(coded, plain.len());
            assert!(whole.as_ref().map_or(true, |whole| *whole == plain), "{at}");
            let tail = copy_range(coded, DecodeOptions::default(), 20_000..21_000);
            assert!(tail.map_or(true, |tail| tail == plain[20_000..21_000]), "{at}");
            let mut saved = Vec::new();
            let Ok(losses) = frame::recover(coded, &mut saved, DecodeOptions::default()) else {
                continue;
            };
            assert_eq!(losses.is_empty(), whole.is_ok(), "{at}");
            let mut expected = plain.clone();
            for loss in losses.iter().rev() {
                match *loss {
                    Loss::Range { start, end, .. } => {
                        drop(expected.drain(start as usize..end as usize));
                    }
                    Loss::Tail { start, .. } => expected.truncate(start as usize),
                    _ => {}
                }
            }
            assert!(saved == expected, "{at}");
            partly_saved += usize::from(losses.len() > 3);
        }
    }
    assert!(partly_saved > 1000);
}

#[test]
fn a_window_that_does_not_fit_goes_to_a_file() {
    let plain = versions(500_000, 8);
    let coded = frame::compress_with(&plain, &options()).unwrap();
    let limit = options().pipeline().decoding_memory(BLOCK_SIZE as u64);
    let limited = DecodeOptions::default().with_max_memory(limit).with_threads(Threads::new(3));
    assert!(matches!(frame::decompress_with(&coded, limited), Err(Error::MemoryLimit { .. })));
    assert!(read_all(&coded, limited.with_max_memory(limit + 2 * WINDOW)).unwrap() == plain);

    let spilling = limited.with_window_file(tempfile::tempfile);
    assert!(frame::decompress_with(&coded, spilling).unwrap() == plain);
    assert!(read_all(&coded, spilling).unwrap() == plain);
    assert!(
        copy_range(&coded, spilling, 3_000_000..3_900_000).unwrap() == plain[3_000_000..3_900_000]
    );
    let mut saved = Vec::new();
    assert_eq!(
        frame::recover(&coded, &mut saved, spilling.with_max_memory(limit + 9000)).unwrap(),
        []
    );
    assert!(saved == plain);

    let failing = limited.with_window_file(|| Err(io::Error::other("no room")));
    assert_eq!(frame::decompress_with(&coded, failing), Err(Error::WindowFile("no room".into())));
}

#[test]
fn metadata_is_found_by_its_tag_and_is_no_part_of_the_data() {
    for window in [0, WINDOW] {
        let mut encoder =
            Encoder::new(Vec::new(), options().with_window(window).unwrap().with_metadata());
        encoder.write_metadata(200, b"first").unwrap();
        encoder.write_all(b"data").unwrap();
        encoder.write_metadata(201, b"other").unwrap();
        encoder.write_metadata(200, b"").unwrap();
        let coded = encoder.finish().unwrap();
        assert_eq!(read_all(&coded, DecodeOptions::default()).unwrap(), b"data");
        let metadata = seeker(&coded, DecodeOptions::default()).metadata(200).unwrap();
        assert_eq!(metadata, [(0, b"first".to_vec()), (4, Vec::new())]);
    }
    assert!(Encoder::new(Vec::new(), options()).write_metadata(200, b"").is_err());
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(plain).and_then(|()| encoder.finish()).unwrap()
}

fn default_size(plain: &[u8], window: u64) -> usize {
    let options = EncodeOptions::default().with_block_size(1 << 20).unwrap();
    let coded = frame::compress_with(plain, &options.with_window(window).unwrap()).unwrap();
    assert!(frame::decompress(&coded, plain.len()).unwrap() == plain);
    coded.len()
}

#[test]
fn a_repeated_stream_is_a_copy_even_in_one_block() {
    let stream = gzip(&kinds::log(600_000));
    assert!(default_size(&stream.repeat(3), WINDOW) < default_size(&stream, 0) + 200);
}

#[test]
fn stray_repeats_do_not_break_up_what_has_a_model() {
    for whole in [gzip(&kinds::log(900_000)), kinds::sound(900_000), kinds::csv(900_000)] {
        // The earlier block has the start of the data, and two pieces from further on.
        let mut plain = [0, 1, 2].map(|third| &whole[whole.len() / 3 * third..][..1001]).concat();
        plain.resize(1 << 20, 0);
        plain.extend(&whole);
        assert!(default_size(&plain, 4 * WINDOW) <= default_size(&plain, 0) + 10);
    }
}
