//! Frames inside other programs: the cores, single frames, ranges, seeking, and the writers' ends.

use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::net::{TcpListener, TcpStream};

use codec::contract::samples;
use frame::{
    DecodeOptions, Decoder, EncodeOptions, Encoder, Error, Input, Process, SeekDecoder, Status,
    Streams, Threads, cores,
};

const BLOCK: usize = 1000;

fn options() -> EncodeOptions {
    EncodeOptions::new("lzrw1".parse().unwrap()).with_block_size(BLOCK).unwrap()
}

fn framed(plain: &[u8]) -> Vec<u8> {
    frame::compress_with(plain, &options()).unwrap()
}

fn first() -> DecodeOptions {
    DecodeOptions::default().with_streams(Streams::First)
}

fn error_of<T: std::fmt::Debug>(outcome: io::Result<T>) -> Error {
    outcome.unwrap_err().downcast().unwrap()
}

/// Frames of coded and of stored blocks, an empty frame, and padding; and their data.
fn joined() -> (Vec<u8>, Vec<u8>) {
    let parts = [samples::text(20_500), vec![], samples::noise(2001, 1), samples::text(7)];
    let frames = parts.iter().flat_map(|part| [framed(part), vec![0; part.len() % 999]].concat());
    (frames.collect(), parts.concat())
}

/// Runs a core to its end in small pieces, and returns the output and the input that is left.
fn pump(
    mut core: impl Process<Error = Error>,
    mut input: &[u8],
    piece: usize,
) -> Result<(Vec<u8>, &[u8]), Error> {
    let mut output = Vec::new();
    let mut buffer = vec![0; piece];
    loop {
        let kind = if input.is_empty() { Input::Last } else { Input::Partial };
        let progress = core.process(&input[..piece.min(input.len())], kind, &mut buffer)?;
        input = &input[progress.consumed..];
        output.extend(&buffer[..progress.produced]);
        if progress.status == Status::Finished {
            return Ok((output, input));
        }
    }
}

#[test]
fn the_cores_give_the_same_bytes_in_any_pieces() {
    let plain = samples::text(9000);
    let coded = framed(&plain);
    let followed = [&coded[..], b"\0\0more"].concat();
    for (piece, threads) in [(1, 1), (7, 3), (999, 2), (100_000, 1)] {
        let threads = Threads::new(threads);
        assert!(
            pump(cores::Encoder::new(options().with_threads(threads)), &plain, piece).unwrap().0
                == coded
        );
        let decoder = || cores::Decoder::new(first().with_threads(threads));
        assert!(pump(decoder(), &followed, piece) == Ok((plain.clone(), b"\0\0more")));
        let cut = &coded[..coded.len() - 9];
        assert_eq!(pump(decoder(), cut, piece).err(), frame::decompress(cut, 9000).err());
    }
    assert!(
        frame::decompress_first(&followed, DecodeOptions::default()) == Ok((plain, b"\0\0more"))
    );
}

#[test]
fn a_single_frame_ends_on_an_open_socket() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let plain = samples::text(5000);
    for (threads, after) in [(1, &b""[..]), (3, b""), (3, b"next request")] {
        let mut sender = TcpStream::connect(listener.local_addr()?)?;
        let socket = listener.accept()?.0;
        // A decoder that waited for more would fail here, and not hang.
        socket.set_read_timeout(Some(std::time::Duration::from_secs(20)))?;
        sender.write_all(&[&framed(&plain), after].concat())?;

        let mut decoder = Decoder::new(socket, first().with_threads(Threads::new(threads)));
        let mut restored = Vec::new();
        decoder.read_to_end(&mut restored)?;
        assert!(restored == plain);
        assert_eq!(decoder.total_in(), framed(&plain).len() as u64);
        drop(sender);
        let (mut socket, mut rest) = decoder.into_parts();
        socket.read_to_end(&mut rest)?;
        assert_eq!(rest, after);
    }
    Ok(())
}

#[test]
fn a_flush_makes_all_so_far_decodable_and_a_drop_can_finish() -> io::Result<()> {
    let plain = samples::text(4321);
    let mut coded = Vec::new();
    let mut encoder =
        Encoder::new(&mut coded, options().with_threads(Threads::new(2))).auto_finish();
    encoder.write_all(&plain)?;
    encoder.flush()?;
    let mut decoder = cores::Decoder::new(DecodeOptions::default().with_threads(Threads::new(2)));
    let mut restored = [0; 5000];
    let mut len = decoder.process(encoder.get_ref(), Input::Partial, &mut restored)?.produced;
    assert!(decoder.input_stalled());
    len += decoder.process(&[], Input::Partial, &mut restored[len..])?.produced;
    assert!(restored[..len] == plain);
    drop(encoder);
    assert!(frame::decompress(&coded, plain.len())? == plain);

    let mut coded = Vec::new();
    let work = std::panic::AssertUnwindSafe(|| {
        let _encoder = Encoder::new(&mut coded, options()).auto_finish();
        std::panic::resume_unwind(Box::new(()));
    });
    assert!(std::panic::catch_unwind(work).is_err());
    assert!(frame::decompress(&coded, 9).is_err());
    Ok(())
}

#[test]
fn every_way_to_a_range_gives_its_bytes() -> io::Result<()> {
    let (coded, plain) = joined();
    let len = plain.len();
    let mut seeker = SeekDecoder::new(
        Cursor::new(&coded),
        DecodeOptions::default().with_threads(Threads::new(3)),
    )?;
    let starts = [len, 20_499, 0, 1000, 999, 22_501, 7, len - 1];
    for (start, count) in
        starts.into_iter().flat_map(|start| [0, 1, 1000, 3000, 99_999].map(|count| (start, count)))
    {
        let expected = &plain[start..len.min(start + count)];
        let range = start as u64..(start + count) as u64;
        let options = DecodeOptions::default()
            .with_range(range.clone())
            .with_max_output(expected.len() as u64);
        assert!(frame::decompress_with(&coded, options)? == expected);
        assert!(pump(cores::Decoder::new(options), &coded, 77)?.0 == expected);

        let mut part = Vec::new();
        seeker.seek(SeekFrom::Start(range.start))?;
        seeker.by_ref().take(count as u64).read_to_end(&mut part)?;
        assert!(part == expected);
        part.clear();
        assert_eq!(seeker.copy_range(range, &mut part)?, expected.len() as u64);
        assert!(part == expected);
    }

    let beyond = len as u64 + 1..u64::MAX;
    let error = Error::RangeBeyondEnd { start: beyond.start, len: len as u64 };
    assert_eq!(error_of(seeker.copy_range(beyond.clone(), io::sink())), error);
    assert_eq!(
        frame::decompress_with(&coded, DecodeOptions::default().with_range(beyond)),
        Err(error)
    );
    assert_eq!(seeker.seek(SeekFrom::End(5))?, len as u64 + 5);
    assert_eq!(seeker.read(&mut [0])?, 0);
    assert!(seeker.seek(SeekFrom::Current(-99_999)).is_err());
    Ok(())
}

#[test]
fn damage_spoils_only_the_reads_that_touch_it() -> io::Result<()> {
    let plain = samples::noise(9000, 1);
    let mut coded = framed(&plain);
    coded[2500] ^= 1;
    coded.truncate(8500);
    let mut seeker = SeekDecoder::new(
        Cursor::new(&coded),
        DecodeOptions::default().with_threads(Threads::new(2)),
    )?;
    for block in [3, 2, 8, 7, 2, 0] {
        let mut part = [0; BLOCK];
        let outcome =
            seeker.seek(SeekFrom::Start(block * 1000)).and_then(|_| seeker.read_exact(&mut part));
        assert_eq!(outcome.is_ok(), ![2, 8].contains(&block));
        assert!(outcome.is_err() || part == plain[block as usize * BLOCK..][..BLOCK]);
    }
    for (range, intact) in [(0..9000, 0..2000), (3000..9000, 3000..8000)] {
        let mut part = Vec::new();
        assert!(seeker.copy_range(range, &mut part).is_err());
        assert!(part == plain[intact]);
    }
    assert!(seeker.seek(SeekFrom::End(0)).is_err());
    let options = DecodeOptions::default().with_range(3000..8000);
    assert!(frame::decompress_with(&coded, options)? == plain[3000..8000]);
    Ok(())
}

struct Counting<'a>(Cursor<&'a [u8]>, &'a Cell<usize>);

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.set(self.1.get() + count))
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_saved_index_spares_the_walk() -> io::Result<()> {
    let plain = samples::noise(300_000, 1);
    let file = [b"head", &framed(&plain)[..], b"tail"].concat();
    let count = Cell::new(0);
    let open = || {
        let mut file = Counting(Cursor::new(&file), &count);
        file.seek(SeekFrom::Start(4)).map(|_| file)
    };
    let index = SeekDecoder::new(open()?, first())?.save_index()?;
    assert!(index.len() < 300 * 17);
    count.set(0);
    let mut part = Vec::new();
    SeekDecoder::with_index(open()?, &index, first())?.copy_range(250_100..250_200, &mut part)?;
    assert!(part == plain[250_100..250_200]);
    assert!(count.get() < 10_000);
    Ok(())
}

#[test]
fn an_index_of_another_file_is_refused() -> io::Result<()> {
    let (coded, plain) = joined();
    let load = |file: &[u8], index: &[u8]| {
        let mut decoder =
            SeekDecoder::with_index(Cursor::new(file), index, DecodeOptions::default())?;
        assert!(decoder.save_index()? == index);
        let mut restored = Vec::new();
        decoder.read_to_end(&mut restored).map(|_| restored)
    };
    let index_of =
        |file: &[u8]| SeekDecoder::new(Cursor::new(file), DecodeOptions::default())?.save_index();
    let index = index_of(&coded)?;
    assert!(load(&coded, &index)? == plain);

    assert_eq!(error_of(load(&[&framed(b"more"), &coded[..]].concat(), &index)), Error::WrongIndex);
    assert_eq!(error_of(load(&coded[..coded.len() - 1], &index)), Error::WrongIndex);
    let [one, other] =
        [1, 2].map(|seed| [framed(&samples::noise(3000, seed)), framed(b"same")].concat());
    assert_eq!(error_of(load(&one, &index_of(&other)?)), Error::WrongIndex);
    for at in 0..index.len() - 4 {
        assert_eq!(error_of(load(&coded, &index[..at])), Error::WrongIndex);
        // With its checksum made right, only the checks against the format and the file are left.
        let mut forged = index[..index.len() - 4].to_vec();
        forged[at] ^= 0x11;
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        assert!(load(&coded, &forged).is_err(), "{at}");
    }
    Ok(())
}

#[test]
fn the_index_is_as_specified() -> io::Result<()> {
    let frame = framed(b"abc");
    let file = [&frame[..], &[0; 300]].concat();
    let body = [b"\x89PWI\x01", &frame[..20], &frame[23..], b"\0\xAC\x02"].concat();
    let index = SeekDecoder::new(Cursor::new(file), DecodeOptions::default())?.save_index()?;
    assert_eq!(index, [&body[..], &crc32fast::hash(&body).to_le_bytes()].concat());
    Ok(())
}

#[test]
fn a_read_into_an_empty_buffer_does_not_wait() -> io::Result<()> {
    let codec = lz_family::lzss::Lzss::default();
    assert_eq!(frame::io::Reader::encoder(samples::stalled(&[]), &codec).read(&mut [])?, 0);
    assert_eq!(Decoder::new(samples::stalled(&[]), DecodeOptions::default()).read(&mut [])?, 0);
    Ok(())
}

#[test]
fn a_write_after_the_end_is_an_error() -> io::Result<()> {
    let mut writer = frame::io::Writer::encoder(Vec::new(), &lz_family::lzss::Lzss::default());
    writer.try_finish()?;
    assert_eq!(
        writer.write(b"more").map_err(|error| error.kind()),
        Err(io::ErrorKind::InvalidInput)
    );
    writer.reset(Vec::new())?;
    writer.write_all(b"again")
}

#[test]
fn an_encoding_reader_can_flush_when_its_source_would_block() -> io::Result<()> {
    struct Idle;

    impl Read for Idle {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }

    let pipeline: frame::Pipeline = "gzip".parse().unwrap();
    let stream = |core: Option<_>| frame::Stream::new(core.unwrap(), u64::MAX);
    let encoder = frame::io::Reader::new(b"ping".chain(Idle), stream(pipeline.stream_encoder()));
    let mut decoder =
        frame::io::Reader::new(encoder.flush_when_idle(), stream(pipeline.stream_decoder()));
    let mut echo = Vec::new();
    assert_eq!(
        decoder.read_to_end(&mut echo).map_err(|error| error.kind()),
        Err(io::ErrorKind::WouldBlock)
    );
    assert_eq!(echo, b"ping");
    Ok(())
}
