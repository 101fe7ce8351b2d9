//! Recovery from damaged frames.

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
