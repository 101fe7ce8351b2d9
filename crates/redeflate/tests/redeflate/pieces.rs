//! Streams that come a piece at a time, that are cut short, or that go on in another buffer.

use codec::contract::samples;
use redeflate::{Joiner, Output, Scanner, Splitter, Stop};

use crate::deflated;

/// Has stored and dynamic blocks.
fn mixed(len: usize) -> Vec<u8> {
    [samples::text(len), samples::noise(len, 1), samples::text(len)].concat()
}

/// Splits and joins `stream`, with at least `step` bytes at hand each time. Returns the bytes of corrections.
fn in_pieces(stream: &[u8], plain: &[u8], step: usize) -> usize {
    let mut splitter = Splitter::new().unwrap();
    let mut joiner = Joiner::new().unwrap();
    let mut all_plain = Vec::new();
    let mut corrections_len = 0;
    let mut start = 0;
    let mut end = 0;
    let restored = Output::collect(usize::MAX, |output| {
        loop {
            end = stream.len().min(end.max(start) + step);
            let piece = splitter.split_piece(&stream[start..end])?;
            assert!(piece.plain.len() <= 512 << 10);
            joiner.join_piece(&piece.plain, &piece.corrections, output)?;
            start += piece.len;
            assert_eq!(output.len(), start);
            corrections_len += piece.corrections.len();
            all_plain.extend(piece.plain);
            if piece.is_end {
                return Ok::<_, redeflate::Error>(());
            }
        }
    });
    assert!(restored.as_deref() == Ok(stream));
    assert!(all_plain == plain);
    corrections_len
}

#[test]
fn input_may_come_in_pieces_of_any_size() {
    let plain = mixed(3000);
    for level in [0, 1, 6] {
        for step in [1, 7, 1000] {
            in_pieces(&deflated(&plain, level), &plain, step);
        }
    }
}

#[test]
fn large_pieces_cost_little() {
    let plain = mixed(600_000);
    let stream = deflated(&plain, 6);
    assert!(in_pieces(&stream, &plain, 64 << 10) * 1000 < stream.len());
}

#[test]
fn a_stream_that_is_cut_short_gives_its_sound_part() {
    let plain = mixed(20_000);
    let stream = deflated(&plain, 6);
    for cut in (0..80).chain((80..stream.len()).step_by(1999)) {
        let split = redeflate::split(&stream[..cut], usize::MAX).unwrap();
        assert!(!split.is_end);
        assert!(plain.starts_with(&split.plain));
        // At most a block's header is left over.
        assert!(cut - split.len < 100, "{cut}");
        assert!(
            redeflate::join(&split.plain, &split.corrections, cut).as_deref()
                == Ok(&stream[..split.len])
        );
    }
}

#[test]
fn what_follows_a_stream_is_left_alone() {
    let stream = deflated(b"abcabcabc", 6);
    let split = redeflate::split(&[&stream[..], b"trailer"].concat(), 9).unwrap();
    assert_eq!((split.len, split.is_end), (stream.len(), true));
}

#[test]
fn a_lead_makes_a_stream_of_the_rest() {
    let plain = mixed(45_000);
    for stream in [deflated(&plain, 1), deflated(&plain, 6)] {
        for cut in (0..80).chain((80..stream.len()).step_by(997)) {
            let mut scanner = Scanner::default();
            let mut scan = |input: &[u8]| {
                let mut result = None;
                let text = Output::collect(usize::MAX, |text| {
                    scanner.scan(input, text).map(|scan| result = Some(scan))
                });
                (text.unwrap(), result.unwrap())
            };
            let (first_text, first) = scan(&stream[..cut]);
            let (second_text, second) = scan(&[&first.lead.unwrap(), &stream[cut..]].concat());
            assert_eq!(second.stop, Stop::End, "{cut}");
            assert!(second_text == plain[first_text.len() - first.lead_text_len..], "{cut}");
        }
    }
}
