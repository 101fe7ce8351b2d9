//! The frame readers, and the parser of specs.

use std::io::{Cursor, Read};

use frame::{DecodeOptions, Decoder, Pipeline, SeekDecoder};

/// All the readers must agree, on the input as it is and with its headers' checks made right.
pub(crate) fn frame(limit: usize, input: &[u8]) {
    for input in [Some(input.to_vec()), with_sound_headers(input)].into_iter().flatten() {
        let options = DecodeOptions::default().with_max_output(limit as u64);
        let whole = frame::decompress(&input, limit).ok();
        let mut streamed = Vec::new();
        let mut recovered = Vec::new();
        let read = Decoder::new(&input[..], options).read_to_end(&mut streamed);
        assert!(read.ok().map(|_| streamed) == whole, "the reader differs");
        let mut sought = Vec::new();
        let copied = SeekDecoder::new(Cursor::new(&input), options)
            .unwrap()
            .copy_range(0..u64::MAX, &mut sought);
        // It alone passes over metadata unread.
        let may_have_metadata = input.windows(5).any(|start| start == b"\x89PW\n\x02");
        if whole.is_some() || !may_have_metadata {
            assert!(copied.ok().map(|_| sought) == whole, "the seeking reader differs");
        }
        _ = SeekDecoder::with_index(Cursor::new(&input), &as_index(&input), options);
        let losses = frame::recover(&input, &mut recovered, options);
        let summary = frame::summarize(&input[..]);
        assert!(recovered.len() <= limit, "recovery passed the limit");
        if let Some(whole) = whole {
            assert!(losses.unwrap().is_empty(), "recovery differs");
            assert!(recovered == whole, "recovery differs");
            assert_eq!(
                summary.unwrap().iter().map(|frame| frame.plain_len).sum::<u64>(),
                whole.len() as u64
            );
        }
    }
}

/// The input as the body of a saved index, with a sound checksum.
fn as_index(input: &[u8]) -> Vec<u8> {
    let body = [b"\x89PWI\x01", input].concat();
    [&body[..], &crc32fast::hash(&body).to_le_bytes()].concat()
}

/// A fuzzer would never guess a checksum, and so never get past a changed header.
fn with_sound_headers(input: &[u8]) -> Option<Vec<u8>> {
    let mut frame = input.to_vec();
    let mut at = 6;
    let skip_varints = |at: &mut usize, count: u8| {
        (0..count).try_for_each(|_| codec::varint::read(input, at).map(drop)).ok()
    };
    for _ in 0..*input.get(5)? {
        at += 1;
        if *input.get(at - 1)? >= 0x80 {
            let count = *input.get(at)?;
            at += 1;
            skip_varints(&mut at, count)?;
        }
    }
    if input[4] == 2 {
        let flags = *input.get(at)?;
        at += 1;
        skip_varints(&mut at, flags.count_ones() as u8)?;
    }
    frame.get_mut(at..at + 4)?.copy_from_slice(&crc32fast::hash(&input[..at]).to_le_bytes());
    let block = at + 4;
    at = block + 1;
    let (numbers, more_checks) = match input.get(block)? {
        0xB7 => (5, 4),
        0xC1 | 0xA8 => (3, 0),
        _ => (2, 0),
    };
    skip_varints(&mut at, numbers)?;
    at += more_checks;
    frame
        .get_mut(at + 4..at + 6)?
        .copy_from_slice(&crc32fast::hash(input.get(block..at + 4)?).to_le_bytes()[..2]);
    Some(frame)
}

/// What parses must print as itself, and survive a header.
pub(crate) fn spec(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    frame::parse_size(&text);
    match text.parse::<Pipeline>() {
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control), "a message steers the terminal")
        }
        Ok(pipeline) => {
            for printed in [format!("{pipeline}"), format!("{pipeline:#}")] {
                assert_eq!(printed.parse().as_ref(), Ok(&pipeline));
            }
            let empty =
                frame::compress_with(&[], &frame::EncodeOptions::new(pipeline.clone())).unwrap();
            assert_eq!(frame::summarize(&empty[..]).unwrap()[0].pipeline, pipeline);
        }
    }
}
