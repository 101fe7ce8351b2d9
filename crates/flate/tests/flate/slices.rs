//! `Compress` and `Decompress` under random calls.

use crate::cases::{Dice, Format, check};

#[derive(Clone, Debug)]
struct Setup {
    format: Format,
    window_bits: u8,
    dictionary: Option<Vec<u8>>,
}

impl Setup {
    fn plain(format: Format) -> Self {
        Self { format, window_bits: 15, dictionary: None }
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Ending {
    /// With the stream's length.
    Finished(u64),
    Starved,
    Corrupt,
}

/// What an encoder wrote.
#[derive(Default)]
struct Session {
    plain: Vec<u8>,
    coded: Vec<u8>,
    /// The lengths of both after each flush, and whether it was a full one.
    flushes: Vec<(usize, usize, bool)>,
}

crate::for_both! {
    use library::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

    /// Repeats a call until its input is taken and its flush is complete.
    fn push(encoder: &mut Compress, mut input: &[u8], flush: FlushCompress, room: usize, coded: &mut Vec<u8>) {
        loop {
            let before = encoder.total_in();
            let mut output = Vec::with_capacity(room);
            let status = encoder.compress_vec(input, &mut output, flush).unwrap();
            input = &input[(encoder.total_in() - before) as usize..];
            coded.extend(&output);
            assert_eq!(encoder.total_out(), coded.len() as u64);
            let has_room = input.is_empty() && output.len() < output.capacity();
            if status == Status::StreamEnd || (has_room && flush != FlushCompress::Finish) {
                return;
            }
        }
    }

    pub(super) fn encode(setup: &Setup, mut dice: Dice) -> Session {
        use FlushCompress::{Finish, Full, None, Partial, Sync};

        let level = |dice: &mut Dice| Compression::new(dice.pick(&[0, 1, 1, 2, 4, 6, 9]));
        let mut encoder = match setup.format {
            Format::Gzip => Compress::new_gzip(level(&mut dice), setup.window_bits),
            format => Compress::new_with_window_bits(level(&mut dice), format == Format::Zlib, setup.window_bits),
        };
        if dice.below(4) == 0 {
            push(&mut encoder, &dice.plain(), dice.pick(&[None, Sync, Finish]), 999, &mut Vec::new());
            encoder.reset();
        }
        if let Some(dictionary) = &setup.dictionary {
            encoder.set_dictionary(dictionary).unwrap();
        }
        let mut session = Session::default();
        for left in (0..dice.size(5)).rev() {
            let input = dice.plain();
            let flush = if left == 0 { Finish } else { dice.pick(&[None, None, Partial, Sync, Sync, Sync, Full]) };
            // With less room, zlib repeats the mark of a flush for ever.
            push(&mut encoder, &input, flush, 8 + dice.size(16), &mut session.coded);
            session.plain.extend(input);
            assert_eq!(encoder.total_in(), session.plain.len() as u64);
            if matches!(flush, Partial | Sync | Full) {
                session.flushes.push((session.plain.len(), session.coded.len(), flush == Full));
            }
            if flush == Sync && dice.below(4) == 0 {
                // zlib-rs may refuse for want of room, and then keeps its level.
                _ = encoder.set_level(level(&mut dice));
            }
        }
        session
    }

    pub(super) fn decode(setup: &Setup, coded: &[u8], mut dice: Dice) -> (Ending, Vec<u8>) {
        let mut decoder = match setup.format {
            Format::Gzip => Decompress::new_gzip(setup.window_bits),
            format => Decompress::new_with_window_bits(format == Format::Zlib, setup.window_bits),
        };
        if let (Format::Raw, Some(dictionary)) = (setup.format, &setup.dictionary) {
            decoder.set_dictionary(dictionary).unwrap();
        }
        let input_bits = dice.pick(&[3, 8, 17]);
        let output_bits = dice.pick(&[5, 10, 18]);
        let mut plain = Vec::new();
        loop {
            let rest = &coded[decoder.total_in() as usize..];
            let input = &rest[..rest.len().min(dice.size(input_bits) - 1)];
            let mut output = Vec::with_capacity(dice.size(output_bits) - 1);
            let outcome = decoder.decompress_vec(input, &mut output, FlushDecompress::None);
            plain.extend(&output);
            match outcome {
                Ok(Status::StreamEnd) => return (Ending::Finished(decoder.total_in()), plain),
                Ok(Status::BufError) if rest.is_empty() && output.capacity() > 0 => return (Ending::Starved, plain),
                Ok(_) => assert_eq!(decoder.total_out(), plain.len() as u64),
                Err(error) => match (error.needs_dictionary(), &setup.dictionary) {
                    (Some(id), Some(dictionary)) => assert_eq!(decoder.set_dictionary(dictionary).unwrap(), id),
                    _ => return (Ending::Corrupt, plain),
                },
            }
        }
    }
}

type Decode = fn(&Setup, &[u8], Dice) -> (Ending, Vec<u8>);

/// Checks that `decode` reads the session whole, as far as each flush, and from each full flush.
#[track_caller]
fn check_session(setup: &Setup, session: &Session, decode: Decode, dice: &Dice) {
    let (ending, plain) = decode(setup, &session.coded, dice.clone());
    assert_eq!(ending, Ending::Finished(session.coded.len() as u64));
    assert!(plain == session.plain);
    for &(plain_len, coded_len, is_full) in session.flushes.iter().rev().take(3) {
        let (ending, plain) = decode(setup, &session.coded[..coded_len], dice.clone());
        assert_eq!(ending, Ending::Starved);
        assert!(plain == session.plain[..plain_len]);
        if is_full {
            let (_, plain) =
                decode(&Setup::plain(Format::Raw), &session.coded[coded_len..], dice.clone());
            assert!(plain == session.plain[plain_len..]);
        }
    }
}

#[test]
fn each_reads_what_the_other_writes_under_the_same_calls() {
    check(200, |mut dice| {
        let format = dice.format();
        let has_dictionary = format != Format::Gzip && dice.below(2) == 0;
        let setup = Setup {
            format,
            window_bits: dice.pick(&[9, 10, 12, 15, 15, 15]),
            dictionary: has_dictionary.then(|| dice.plain()),
        };
        let our_session = ours::encode(&setup, dice.clone());
        let their_session = theirs::encode(&setup, dice.clone());
        assert!(our_session.plain == their_session.plain);
        check_session(&setup, &our_session, theirs::decode, &dice);
        check_session(&setup, &our_session, ours::decode, &dice);
        // Under about one in a hundred of these sequences, zlib-rs writes a stream that it cannot read itself.
        let (ending, plain) = theirs::decode(&setup, &their_session.coded, dice.clone());
        if ending != Ending::Corrupt && plain == their_session.plain {
            check_session(&setup, &their_session, ours::decode, &dice);
        }
    });
}

#[test]
fn both_judge_a_doubtful_stream_alike() {
    check(1000, |mut dice| {
        let setup = Setup::plain(dice.format());
        let coded = dice.doubtful_stream(setup.format);
        let (our_ending, our_plain) = ours::decode(&setup, &coded, dice.clone());
        let (their_ending, their_plain) = theirs::decode(&setup, &coded, dice);
        assert_eq!(our_ending, their_ending);
        assert!(our_plain == their_plain || our_ending == Ending::Corrupt);
    });
}
