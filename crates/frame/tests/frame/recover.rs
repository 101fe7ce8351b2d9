//! Recovery from damaged frames.

use std::io::Write;

use codec::contract::samples;
use frame::{DecodeOptions, EncodeOptions, Level, Loss};

fn framed(plain: &[u8]) -> Vec<u8> {
    let options = EncodeOptions::level(Level::new(1).unwrap()).unwrap();
    frame::compress_with(plain, &options.with_block_size(500).unwrap()).unwrap()
}

fn recover(coded: &[u8]) -> (Vec<u8>, Vec<Loss>) {
    let mut plain = Vec::new();
    let losses = frame::recover(coded, &mut plain, DecodeOptions::default()).unwrap();
    (plain, losses)
}

/// The output must be the original without the ranges reported, and short by a block at most.
fn check(original: &[u8], damaged: &[u8], place: usize) {
    let (plain, losses) = recover(damaged);
    let is_lost = |at: u64| {
        losses.iter().any(|loss| match *loss {
            Loss::Range { start, end, .. } => (start..end).contains(&at),
            Loss::Tail { start, .. } => at >= start,
            _ => false,
        })
    };
    let kept: Vec<u8> =
        (0..).zip(original).filter(|&(at, _)| !is_lost(at)).map(|(_, &b)| b).collect();
    assert!(plain == kept, "at {place}: {losses:?}");
    assert!(plain.len() + 500 >= original.len(), "at {place}: {losses:?}");
    assert_eq!(losses.is_empty(), frame::decompress(damaged, usize::MAX).is_ok(), "at {place}");
}

#[test]
fn a_changed_or_missing_byte_costs_at_most_its_block() {
    let original = [samples::text(150).repeat(8), samples::noise(700, 1)].concat();
    let coded = framed(&original);
    assert_eq!(recover(&coded), (original.clone(), vec![]));
    for at in 0..coded.len() {
        let mut damaged = coded.clone();
        damaged[at] ^= 0x10;
        check(&original, &damaged, at);
        damaged.remove(at);
        check(&original, &damaged, at);
    }
}

#[test]
fn a_frame_after_a_cut_one_is_found() {
    let first = samples::noise(1200, 2);
    let second = samples::text(900);
    let (plain, losses) = recover(&[&framed(&first)[..800], &framed(&second)].concat());
    assert_eq!(plain, [&first[..500], &second].concat());
    assert_eq!(losses, [Loss::Tail { frame: 1, start: 500 }]);
    assert_eq!(losses[0].to_string(), "lost any bytes from 500 to the end");
}

#[test]
fn a_frame_inside_a_damaged_block_is_not_taken_for_data() {
    let mut original = samples::noise(1500, 3);
    let inner = framed(&samples::noise(100, 4));
    original[600..600 + inner.len()].copy_from_slice(&inner);
    let mut coded = framed(&original);
    let second_payload = coded.windows(9).position(|bytes| *bytes == original[500..509]).unwrap();
    coded[second_payload - 1] ^= 1;
    check(&original, &coded, second_payload);
}

#[test]
fn other_data_is_refused() {
    let error =
        frame::recover(b"no frame at all", Vec::new(), DecodeOptions::default()).unwrap_err();
    assert_eq!(error.downcast::<frame::Error>().unwrap(), frame::Error::NotAFrame);
}

/// Each of these would take minutes if every header were tried against all that follows it.
#[test]
fn many_overlapping_headers_take_linear_time() {
    let options = EncodeOptions::default().with_block_size(2 << 20).unwrap();
    let empty = frame::compress_with(b"", &options).unwrap();
    let (frame_header, _) = empty.split_at(empty.len() - 5);
    let long = frame::compress_with(&samples::noise(2 << 20, 1), &options).unwrap();
    let block_header = &long[frame_header.len()..long.len() - (2 << 20) - 5];
    let blocks = [frame_header, &block_header.repeat(500_000)].concat();
    let frames = [b"?", frame_header, block_header].concat().repeat(200_000);
    for hostile in [blocks, frames] {
        assert_eq!(recover(&hostile).0, b"");
    }
}

/// A finished frame, and then one whose writer flushed each of `messages`. It also gives the length after each flush.
fn crashed_log(messages: &[&[u8]]) -> (Vec<u8>, Vec<usize>) {
    let options = EncodeOptions::new("lzrw1".parse().unwrap());
    let mut encoder =
        frame::Encoder::new(frame::compress_with(b"old ", &options).unwrap(), options);
    let mut ends = vec![encoder.get_ref().len()];
    for message in messages {
        encoder.write_all(message).and_then(|()| encoder.flush()).unwrap();
        ends.push(encoder.get_ref().len());
    }
    (encoder.finish().unwrap(), ends)
}

/// What `close_unfinished` says of a file that holds `bytes`, and what that holds afterwards.
fn closed(bytes: &[u8]) -> (std::io::Result<Option<u64>>, Vec<u8>) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let outcome = frame::io::close_unfinished(file.as_file(), DecodeOptions::default());
    (outcome, std::fs::read(file.path()).unwrap())
}

#[test]
fn a_log_that_is_cut_anywhere_can_be_closed_and_appended_to() {
    let messages = [&b"first ".repeat(20)[..], b"second ", &b"third ".repeat(20)];
    let (log, ends) = crashed_log(&messages);
    for cut in ends[0]..=log.len() {
        // A power cut may leave zeros in place of the rest.
        for zeros in [0, 3000] {
            let file = [&log[..cut], &vec![0; zeros]].concat();
            let (outcome, after) = closed(&file);
            assert!(outcome.is_ok(), "{cut} and {zeros}: {outcome:?}");
            let whole = ends[1..].iter().filter(|&&end| file.starts_with(&log[..end])).count();
            let expected = [&b"old "[..], &messages[..whole].concat(), b"new"].concat();
            let appended = [after, frame::compress(b"new").unwrap()].concat();
            assert_eq!(frame::decompress(&appended, 999), Ok(expected), "{cut} and {zeros}");
        }
    }
    assert_eq!(closed(&log).0.unwrap(), None);
    assert_eq!(closed(&[]).0.unwrap(), None);
    assert_eq!(closed(&log[..ends[1] + 2]).0.unwrap(), Some(2));
}

#[test]
fn closing_leaves_other_damage_alone() {
    let (log, ends) = crashed_log(&[&[b'a'; 99], &samples::noise(999, 1)]);
    let later = frame::compress(b"appended too soon").unwrap();
    let mut flipped = log[..ends[2]].to_vec();
    flipped[ends[1] + 1] ^= 1;
    let appended = [ends[1], ends[1] + 50].map(|cut| [&log[..cut], &later].concat());
    let mut of_another_version = appended[1].clone();
    of_another_version[ends[1] + 50 + frame::MAGIC.len()] = 99;
    for file in appended.into_iter().chain([
        flipped,
        of_another_version,
        b"not a frame".to_vec(),
        vec![0; 99],
    ]) {
        let (outcome, after) = closed(&file);
        assert!(outcome.is_err());
        assert_eq!(after, file);
    }
}

#[test]
fn closing_keeps_a_last_block_that_is_damaged() {
    let (mut log, ends) = crashed_log(&[b"a message"]);
    log.truncate(ends[1]);
    log[ends[1] - 3] ^= 1;
    let (outcome, after) = closed(&log);
    assert_eq!(outcome.unwrap(), Some(0));
    assert!(after.starts_with(&log));
}
