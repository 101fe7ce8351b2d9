//! Particular calls, and what both libraries answer.

use std::fmt::Debug;
use std::io::{self, BufRead, Read, Write};
use std::mem::MaybeUninit;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use codec::contract::samples;

/// What a scenario saw, line by line.
#[derive(Default)]
struct Log(Vec<String>);

impl Log {
    fn see(&mut self, what: &str, value: impl Debug) {
        self.0.push(format!("{what}: {value:?}"));
    }

    fn see_io<T: Debug>(&mut self, what: &str, outcome: io::Result<T>) {
        self.see(what, outcome.map_err(|error| error.kind()));
    }
}

fn is_shareable<T: Send + Sync + Debug + Unpin + UnwindSafe + RefUnwindSafe>() {}

crate::for_both! {
    use library::{
        Compress, Compression, Crc, CrcReader, CrcWriter, Decompress, FlushCompress, FlushDecompress, GzBuilder, GzHeader,
        bufread, read, write,
    };

    fn zlib(plain: &[u8]) -> Vec<u8> {
        let mut coded = Vec::new();
        // Dropping it ends the stream.
        write::ZlibEncoder::new(&mut coded, Compression::default()).write_all(plain).unwrap();
        coded
    }

    fn gzip(builder: GzBuilder, plain: &[u8]) -> Vec<u8> {
        let mut coded = Vec::new();
        builder.read(plain, Compression::none()).read_to_end(&mut coded).unwrap();
        coded
    }

    pub(super) fn statuses_of_an_encoder(log: &mut Log) {
        use FlushCompress::{Finish, None, Sync};

        is_shareable::<Compress>();
        let mut encoder = Compress::new(Compression::default(), true);
        let calls: [(&[u8], _, _); _] = [
            (b"abc", 0, None), (b"", 99, None), (b"", 99, None), (b"abc", 99, None), (b"", 99, Sync), (b"", 99, Sync),
            (b"", 1, Finish), (b"", 99, Finish), (b"", 99, Finish), (b"abc", 99, Finish), (b"", 99, None),
        ];
        for (input, room, flush) in calls {
            let status = encoder.compress_uninit(input, &mut vec![MaybeUninit::uninit(); room], flush);
            log.see_io("status", status.map_err(io::Error::from));
            log.see("totals", (encoder.total_in(), encoder.total_out()));
        }
    }

    pub(super) fn statuses_of_a_decoder(log: &mut Log) {
        use FlushDecompress::{Finish, None};

        is_shareable::<Decompress>();
        let coded = [&zlib(b"abcdef")[..], b"more"].concat();
        let mut decoder = Decompress::new(true);
        for (len, room, flush) in [(0, 9, None), (1, 9, None), (1, 9, Finish), (99, 6, Finish), (4, 9, None)] {
            let rest = &coded[decoder.total_in() as usize..];
            let status = decoder.decompress(&rest[..len.min(rest.len())], &mut vec![0; room], flush);
            log.see("status", status.ok());
            log.see("totals", (decoder.total_in(), decoder.total_out()));
        }
        decoder.reset(false);
        log.see("as raw", decoder.decompress(&coded[2..], &mut [0; 6], None).ok());
        let mut narrow = Decompress::new_with_window_bits(true, 9);
        log.see_io("too wide", narrow.decompress(&coded, &mut [0; 9], None).map_err(io::Error::from));
        log.see("8 bits", catch_unwind(|| Decompress::new_gzip(8)).is_err());
    }

    pub(super) fn dictionaries(log: &mut Log) {
        let mut coded = Vec::with_capacity(99);
        let mut encoder = Compress::new(Compression::default(), true);
        log.see("id", encoder.set_dictionary(b"a dictionary").ok());
        encoder.compress_vec(b"a dictionary!", &mut coded, FlushCompress::None).unwrap();
        log.see("too late", encoder.set_dictionary(b"another").is_err());
        encoder.compress_vec(&[], &mut coded, FlushCompress::Finish).unwrap();

        let mut plain = Vec::with_capacity(99);
        let mut decoder = Decompress::new(true);
        log.see("too early", decoder.set_dictionary(b"a dictionary").is_err());
        let error = decoder.decompress_vec(&coded, &mut plain, FlushDecompress::None).unwrap_err();
        log.see("wanted", (error.needs_dictionary(), error.message(), decoder.total_in()));
        log.see("wrong", decoder.set_dictionary(b"another").is_err());
        log.see("right", decoder.set_dictionary(b"a dictionary").ok());
        log.see("rest", decoder.decompress_vec(&coded[6..], &mut plain, FlushDecompress::None).ok());
        log.see("plain", plain);
    }

    pub(super) fn a_dictionary_after_a_flush(log: &mut Log) {
        let mut encoder = Compress::new(Compression::default(), false);
        let mut decoder = Decompress::new(false);
        for seed in 1..6 {
            let dictionary = samples::noise(30_000, seed);
            encoder.set_dictionary(&dictionary).unwrap();
            decoder.set_dictionary(&dictionary).unwrap();
            let mut coded = Vec::with_capacity(99);
            encoder.compress_vec(&dictionary[900..1000], &mut coded, FlushCompress::Sync).unwrap();
            let mut plain = Vec::with_capacity(999);
            decoder.decompress_vec(&coded, &mut plain, FlushDecompress::Sync).unwrap();
            log.see("is found", coded.len() < 20);
            log.see("plain", plain);
        }
    }

    pub(super) fn headers(log: &mut Log) {
        let builder = GzBuilder::new().filename("name").comment("words").extra([1, 0, 3]).mtime(9).operating_system(3);
        let coded = gzip(builder, b"abc");
        log.see("bytes", &coded);
        let decoder = bufread::GzDecoder::new(&coded[..]);
        log.see("left", decoder.get_ref().len());
        for header in [decoder.header().unwrap(), &GzHeader::default()] {
            log.see("strings", (header.filename(), header.comment(), header.extra()));
            log.see("system", header.operating_system());
            log.see("time", (header.mtime(), header.mtime_as_datetime()));
        }
        for level in 0..10 {
            let mut start = [0; 99];
            log.see_io("alone", read::GzEncoder::new(&b"abc"[..], Compression::new(level)).read(&mut start));
            log.see("start", start);
        }
        for len in [65_535, 65_536] {
            let coded = gzip(GzBuilder::new().comment(vec![b'a'; len]), b"abc");
            log.see_io("long", read::GzDecoder::new(&coded[..]).read(&mut [0; 9]));
        }
        log.see("zero", catch_unwind(|| GzBuilder::new().filename("a\0b")).is_err());
    }

    pub(super) fn faults_in_the_framing(log: &mut Log) {
        let good = gzip(GzBuilder::new(), b"abc");
        let mut wrong_sum = good.clone();
        wrong_sum[good.len() - 6] ^= 1;
        for coded in [&[][..], b"no", b"this is not gzip", &wrong_sum, &good[..good.len() - 1]] {
            let mut reader = read::MultiGzDecoder::new(coded);
            (0..3).for_each(|_| log.see_io("read", reader.read(&mut [0; 9])));
            let mut writer = write::GzDecoder::new(Vec::new());
            log.see_io("write", writer.write_all(coded));
            log.see_io("finish", writer.finish());
        }
    }

    pub(super) fn resets_and_totals(log: &mut Log) {
        let coded = zlib(b"abc");
        let mut reader = read::ZlibDecoder::new_with_buf(&coded[..], vec![0; 4]);
        let mut writer = write::ZlibDecoder::new(Vec::new());
        let mut encoder = write::DeflateEncoder::new(Vec::new(), Compression::fast());
        for _ in 0..2 {
            log.see_io("empty read", reader.read(&mut []));
            log.see_io("read", io::read_to_string(&mut reader));
            log.see("totals", (reader.total_in(), reader.total_out()));
            log.see("old", reader.reset(&coded[..]));
            log.see_io("write", writer.write(&coded));
            log.see("totals", (writer.total_in(), writer.total_out()));
            log.see_io("beyond", writer.write(b"more"));
            log.see_io("old", writer.reset(Vec::new()));
            log.see_io("write", encoder.write(b"abc"));
            log.see_io("old", encoder.reset(Vec::new()));
        }
        log.see_io("left open", encoder.flush_finish());
    }

    pub(super) fn resets_of_decoders(log: &mut Log) {
        let coded = zlib(b"abcdef");
        let mut writer = write::ZlibDecoder::new(Vec::new());
        for start in [&[][..], &coded[..6]] {
            writer.write_all(start).unwrap();
            log.see_io("incomplete", writer.reset(Vec::new()));
        }
        log.see_io("corrupt", writer.write_all(b"no zlib"));
        log.see_io("finish", writer.finish());

        let member = gzip(GzBuilder::new(), b"abc");
        for mut decoder in [Decompress::new_gzip(15), Decompress::new_with_window_bits(false, 9)] {
            for (zlib_header, stream) in [(true, &member[..]), (false, &coded[2..]), (true, &member), (true, &coded)] {
                decoder.reset(zlib_header);
                log.see("status", decoder.decompress(stream, &mut [0; 9], FlushDecompress::None).ok());
            }
        }
    }

    pub(super) fn a_read_of_the_exact_size_takes_the_whole_stream(log: &mut Log) {
        for len in [0, 1, 32_768, 32_800, 65_600] {
            let pack = [zlib(&vec![0; len]), b"next".to_vec()].concat();
            let mut decoder = bufread::ZlibDecoder::new(&pack[..]);
            log.see_io("read", decoder.read(&mut vec![0; len]));
            log.see("rest", decoder.into_inner());
        }
    }

    pub(super) fn empty_messages(log: &mut Log) {
        use FlushCompress::{Full, None, Sync};

        let mut encoder = Compress::new(Compression::default(), false);
        let mut coded = Vec::with_capacity(99);
        for flush in [Sync, Sync, None, Sync, Full, Full, Sync] {
            log.see("status", encoder.compress_vec(&[], &mut coded, flush).ok());
            log.see("coded", &coded);
        }
        let mut writer = write::DeflateEncoder::new(Vec::new(), Compression::default());
        writer.flush().and_then(|()| writer.flush()).unwrap();
        log.see("flushed twice", writer.get_ref());
    }

    pub(super) fn checksums(log: &mut Log) {
        let mut reader = CrcReader::new(&b"123456789"[..]);
        reader.consume(2);
        reader.read_exact(&mut [0; 3]).unwrap();
        let mut writer = CrcWriter::new(Vec::new());
        writer.write_all(reader.get_ref()).unwrap();
        let mut whole = Crc::new();
        whole.combine(reader.crc());
        whole.combine(writer.crc());
        // The check value that catalogues of CRCs give.
        assert_eq!(whole.sum(), 0xCBF4_3926);
        log.see("amount", whole.amount());
        writer.reset();
        log.see("reset", (writer.crc().sum(), writer.crc().amount()));
    }
}

macro_rules! compared {
    ($($scenario:ident),*) => {$(
        #[test]
        fn $scenario() {
            let mut our_log = Log::default();
            let mut their_log = Log::default();
            ours::$scenario(&mut our_log);
            theirs::$scenario(&mut their_log);
            assert_eq!(our_log.0, their_log.0);
        }
    )*};
}

compared!(
    statuses_of_an_encoder,
    statuses_of_a_decoder,
    dictionaries,
    a_dictionary_after_a_flush,
    headers,
    faults_in_the_framing,
    resets_and_totals,
    resets_of_decoders,
    a_read_of_the_exact_size_takes_the_whole_stream,
    empty_messages,
    checksums
);
