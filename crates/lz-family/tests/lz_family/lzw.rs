use bitio::{Lsb, Msb};
use codec::contract::{self, samples, samples::Sample};
use compcol::vec::{compress_to_vec, decompress_to_vec};
use lz_family::lzw::gif::{self, Gif};
use lz_family::lzw::pdf::{self, Pdf, Widening};
use lz_family::lzw::tiff::{self, Tiff};
use lz_family::lzw::unix::{self, Compress, NineBits};
use lz_family::lzw::{self, Lzw, Meaning};
use lz_family::{Alphabet, Codec, Error, WhenFull};
use weezl::{BitOrder, decode::Decoder, encode::Encoder};

use crate::{few_samples, pack};

const ANY: usize = usize::MAX;

fn over(letters: &[u8]) -> Lzw {
    Lzw::new(lzw::Options::default().with_alphabet(Alphabet::new(letters).unwrap()))
}

fn compress_with(bits: u32, nine_bits: NineBits) -> Compress {
    Compress::new(unix::Options::default().with_nine_bits(nine_bits).with_bits(bits).unwrap())
}

fn masked(samples: Vec<Sample>, bits: u32) -> Vec<Sample> {
    let mask = |byte: &u8| (u32::from(*byte) % (1 << bits)) as u8;
    samples
        .into_iter()
        .map(|Sample { name, data }| Sample::new(name, data.iter().map(mask).collect::<Vec<_>>()))
        .collect()
}

/// CLEAR and then `codes`, as an image's 8-bit dialect widens them, with no further CLEAR.
fn image_fields(codes: &[u64], early: usize) -> Vec<(u64, u32)> {
    let width = |sent: usize| ((257 + sent + early).ilog2() + 1).min(12);
    [(256, 9)]
        .into_iter()
        .chain(codes.iter().enumerate().map(|(sent, &code)| (code, width(sent))))
        .collect()
}

#[test]
fn every_dialect_keeps_the_contract() {
    contract::check_one_pass(Lzw::default);
    contract::check_one_pass(Gif::default);
    contract::check_one_pass(Tiff::default);
    contract::check_one_pass(Compress::default);
    for widening in [Widening::OnTime, Widening::Early] {
        contract::check_one_pass_with(|| Pdf::new(widening), &few_samples());
    }
}

#[test]
fn small_tables_and_alphabets_keep_the_contract() {
    for (bits, nine) in [(9, NineBits::Wide), (9, NineBits::Narrow), (12, NineBits::Wide)] {
        contract::check_one_pass_with(|| compress_with(bits, nine), &few_samples());
    }
    for bits in [1, 2, 11] {
        contract::check_one_pass_with(|| Gif::new(bits).unwrap(), &masked(few_samples(), bits));
    }
    for (when_full, bits) in [(WhenFull::Reset, 0), (WhenFull::Freeze, 1), (WhenFull::Reset, 8)] {
        let options = lzw::Options::default().when_full(when_full).with_bits(9).unwrap();
        let options = options.with_alphabet(Alphabet::up_to(((1 << bits) - 1) as u8));
        contract::check_one_pass_with(|| Lzw::new(options), &masked(few_samples(), bits));
    }
}

#[test]
fn published_codes() {
    let codes = over(b"_abow").codes(b"wabba_wabba_wabba_wabba_woo_woo").unwrap();
    let (end, phrases) = codes.split_last().unwrap();
    let values: Vec<_> = phrases.iter().map(|code| code.value).collect();
    assert_eq!(values, [4, 1, 2, 2, 1, 0, 5, 7, 9, 11, 8, 10, 6, 15, 4, 3, 3, 10, 20]);
    assert_eq!(phrases[9].meaning, Meaning::Phrase { len: 3, entry: Some(14) });
    assert_eq!(end.meaning, Meaning::End);
    let text = over(b"abc").expand(&[0, 1, 3, 2, 4, 7, 0, 9, 10, 0], ANY);
    assert_eq!(text.unwrap(), b"ababcbababaaaaaaa");
    assert!(over(b"abc").expand(&[0, 4], ANY).is_err());
    assert!(over(b"abc").expand(&[900], ANY).is_err());
    assert!(matches!(over(b"abc").compress(b"abd"), Err(Error::InvalidInput { offset: 2, .. })));

    let iso_32000 = [0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85, 0x01];
    assert_eq!(pdf::compress(b"-----A---B").unwrap(), iso_32000);
    assert_eq!(pdf::decompress(&iso_32000, ANY).unwrap(), b"-----A---B");
    assert_eq!(unix::compress(b"").unwrap(), [0x1F, 0x9D, 0x90]);
}

#[test]
fn the_codes_listed_cover_the_text_and_the_stream() {
    let text = &few_samples()[2].data;
    let frozen =
        Lzw::new(lzw::Options::default().when_full(WhenFull::Freeze).with_bits(9).unwrap());
    let lists = [
        Tiff::default().codes(text),
        frozen.codes(text),
        compress_with(10, NineBits::Wide).codes(text),
    ]
    .map(Result::unwrap);
    for codes in &lists {
        let len =
            |code: &lzw::Code| if let Meaning::Phrase { len, .. } = code.meaning { len } else { 0 };
        assert_eq!(codes.iter().map(len).sum::<usize>(), text.len());
    }
    assert_eq!(
        pack::<Msb>(lists[0].iter().map(|code| (code.value.into(), code.width))),
        tiff::compress(text).unwrap()
    );
    assert!(
        lists[2].iter().any(|code| code.meaning == Meaning::Clear),
        "noise after text must reset the table"
    );
}

#[test]
fn weezl_agrees_both_ways() {
    fn cross(mut ours: impl Codec, mut encoder: Encoder, mut decoder: Decoder, data: &[u8]) {
        assert!(decoder.decode(&ours.compress(data).unwrap()).unwrap() == data);
        assert!(ours.decompress(&encoder.encode(data).unwrap(), ANY).unwrap() == data);
    }
    let msb = BitOrder::Msb;
    let lsb = BitOrder::Lsb;
    // Among these lengths, the end code falls on each side of a change of width and of a full table.
    let lengths =
        (250..262).chain(3930..4000).map(|len| Sample::new("noise", samples::noise(len, 5)));
    for Sample { data, .. } in samples::standard().into_iter().chain(lengths) {
        cross(
            Tiff::default(),
            Encoder::with_tiff_size_switch(msb, 8),
            Decoder::with_tiff_size_switch(msb, 8),
            &data,
        );
        cross(Pdf::new(Widening::OnTime), Encoder::new(msb, 8), Decoder::new(msb, 8), &data);
        cross(Gif::default(), Encoder::new(lsb, 8), Decoder::new(lsb, 8), &data);
        let old_style = Encoder::new(lsb, 8).encode(&data).unwrap();
        assert!(tiff::decompress(&old_style, ANY).unwrap() == data);
    }
    for bits in [2, 5, 11] {
        for Sample { data, .. } in masked(few_samples(), bits.into()) {
            cross(
                Gif::new(bits.into()).unwrap(),
                Encoder::new(lsb, bits),
                Decoder::new(lsb, bits),
                &data,
            );
        }
    }
}

#[test]
fn compcol_agrees_both_ways() {
    let long = [samples::text(600_000), samples::noise(200_000, 1), samples::text(50_000)].concat();
    for data in samples::standard().into_iter().map(|sample| sample.data).chain([long]) {
        assert!(
            decompress_to_vec::<compcol::lzw::Lzw>(&unix::compress(&data).unwrap()).unwrap()
                == data
        );
        assert!(
            unix::decompress(&compress_to_vec::<compcol::lzw::Lzw>(&data).unwrap(), ANY).unwrap()
                == data
        );
    }
}

#[test]
fn clear_codes_may_come_anywhere() {
    let clear = 256;
    let end = 257;
    let cases: [(&[u64], &[u8]); 4] = [
        (&[97, 98, 258, end], b"abab"),
        (&[clear, clear, 97, clear, clear, 98, 258, end], b"abbb"),
        (&[clear, end], b""),
        (&[clear, 97, clear, end], b"a"),
    ];
    for (codes, text) in cases {
        let fields = || codes.iter().map(|&code| (code, 9));
        assert_eq!(gif::decompress(&pack::<Lsb>(fields()), ANY).unwrap(), text);
        assert_eq!(tiff::decompress(&pack::<Msb>(fields()), ANY).unwrap(), text);
    }
}

#[test]
fn a_full_table_stays_in_use() {
    let mut text = samples::noise(5000, 1);
    let codes: Vec<_> = text.iter().map(|&byte| byte.into()).chain([4095, 258, 257]).collect();
    text.extend([text[3837], text[3838], text[0], text[1]]);
    assert!(gif::decompress(&pack::<Lsb>(image_fields(&codes, 0)), ANY).unwrap() == text);
    assert!(tiff::decompress(&pack::<Msb>(image_fields(&codes, 1)), ANY).unwrap() == text);
}

#[test]
fn a_known_size_forgives_the_end() {
    let text = samples::noise(254, 1);
    let fields = image_fields(&text.iter().map(|&byte| byte.into()).collect::<Vec<_>>(), 1);
    // No end code; junk; an end code one bit short; surplus pixels.
    for tail in [&[][..], &[(1023, 10), (777, 10)], &[(257, 9)], &[(258, 10), (257, 10)]] {
        let strip = pack::<Msb>([&fields, tail].concat());
        assert_eq!(Tiff::default().decompress_exact(&strip, 254).unwrap(), text);
        assert!(tiff::decompress(&strip, 254).is_err());
    }
    let file = unix::compress(&text).unwrap();
    assert_eq!(
        Compress::default().decompress_exact(&file, 253),
        Err(Error::OutputLimit { limit: 253 })
    );
}

#[test]
fn one_bit_symbols_widen_after_the_first_code() {
    let stream = pack::<Lsb>([(2, 2), (1, 2), (0, 3), (4, 3), (3, 3)]);
    assert_eq!(Gif::new(1).unwrap().decompress(&stream, ANY).unwrap(), [1, 0, 1, 0]);
    assert_eq!(Gif::new(1).unwrap().compress(&[1, 0, 1, 0]).unwrap(), stream);
}

fn dot_z(flags: u8, fields: impl IntoIterator<Item = (u64, u32)>) -> Vec<u8> {
    [vec![0x1F, 0x9D, flags], pack::<Lsb>(fields)].concat()
}

#[test]
fn dot_z_pads_its_groups() {
    let codes = [97, 98, 256, 511, 511, 511, 511, 511, 99, 257];
    assert_eq!(unix::decompress(&dot_z(0x90, codes.map(|code| (code, 9))), ANY).unwrap(), b"abccc");

    // Without block mode, 256 is an entry, and 7 slots follow the 257 nine-bit codes.
    let text = samples::noise(257, 1);
    let fields = text.iter().map(|&byte| (byte.into(), 9)).chain([(511, 9); 7]).chain([(256, 10)]);
    assert_eq!(unix::decompress(&dot_z(0x0C, fields), ANY).unwrap(), [&text, &text[..2]].concat());
}

#[test]
fn nine_bit_files_have_two_dialects() {
    let text = samples::noise(400, 1);
    for (dialect, late_width) in [(NineBits::Wide, 10), (NineBits::Narrow, 9)] {
        let width = |at| if at < 256 { 9 } else { late_width };
        let file = dot_z(0x89, text.iter().enumerate().map(|(at, &byte)| (byte.into(), width(at))));
        assert_eq!(compress_with(16, dialect).decompress(&file, ANY).unwrap(), text);
    }
    let narrow = compress_with(9, NineBits::Narrow).compress(&text).unwrap();
    assert!(unix::decompress(&narrow, ANY).unwrap_err().to_string().contains("nine=narrow"));
}

#[test]
fn faults_give_their_offsets() {
    let beyond = |offset| Err(Error::corrupt(offset, "a code is beyond the table"));
    assert_eq!(gif::decompress(&pack::<Lsb>([(256, 9), (97, 9), (259, 9)]), ANY), beyond(2));
    assert_eq!(gif::decompress(&pack::<Lsb>([(256, 9), (258, 9)]), ANY), beyond(1));
    assert_eq!(unix::decompress(&dot_z(0x90, [(256, 9)]), ANY), beyond(3));
    assert_eq!(gif::decompress(&pack::<Lsb>([(256, 9), (97, 9)]), ANY), Err(Error::truncated(3)));
    assert!(matches!(
        Gif::new(9).unwrap().decompress(&pack::<Lsb>([(300, 10)]), ANY),
        Err(Error::Corrupt { offset: 0, .. })
    ));
    for (file, offset) in [(&b"\x1F\x8B\x90"[..], 0), (b"\x1F\x9D\x91", 2), (b"\x1F\x9D\x88", 2)] {
        assert!(
            matches!(unix::decompress(file, ANY), Err(Error::Corrupt { offset: at, .. }) if at == offset)
        );
    }
    for cut in [&b"\x1F\x9D"[..], b"\x1F\x9D\x90a"] {
        assert_eq!(unix::decompress(cut, ANY), Err(Error::truncated(cut.len())));
    }
}

/// Beyond 8 MiB of phrases, the decoder's entries become links.
#[test]
fn very_long_phrases_decode() {
    let text =
        [b"ab".repeat(5 << 20), samples::text(400_000), b"ab".repeat(1 << 20), vec![0; 100_000]]
            .concat();
    let frozen = lzw::Options::default().when_full(WhenFull::Freeze);
    for mut codec in [Lzw::default(), Lzw::new(frozen)] {
        let coded = codec.compress(&text).unwrap();
        assert!(codec.decompress(&coded, ANY).unwrap() == text);
    }
}

#[test]
fn gif_framing() {
    let codes = samples::noise(510, 1);
    let file = gif::wrap(8, &codes).unwrap();
    assert_eq!(file.len(), 514);
    assert_eq!(file[0], 8);
    assert_eq!(file[1], 255);
    assert_eq!(file[257], 255);
    assert_eq!(file[513], 0);
    let image = gif::unwrap(&[&file[..], b";"].concat()).unwrap();
    assert_eq!(image.bits, 8);
    assert_eq!(image.codes, codes);
    assert_eq!(image.len, 514);
    assert!((0..file.len()).all(|len| gif::unwrap(&file[..len]) == Err(Error::truncated(len))));
}

#[test]
fn a_pdf_stream_with_no_end_code_decodes_with_a_warning() {
    use lz_family::{OnePass, Warning, lzw::pdf::Pdf};

    let unended = pack::<Msb>([256, 97, 98, 258].map(|code| (code, 9)));
    let lenient = |stream| Pdf::default().decompress_leniently(stream, ANY);
    assert_eq!(lenient(&unended), Ok((b"abab".to_vec(), Some(Warning::MissingEnd))));
    assert_eq!(lenient(&unended[..4]), Err(Error::truncated(4)));
    assert_eq!(Pdf::default().decompress(&unended, ANY), Err(Error::truncated(5)));
}

/// The stream's 2³² bits are more than a `usize` can count here.
#[cfg(target_arch = "x86")]
#[test]
fn half_a_gibibyte_decodes_in_one_call() {
    let clears = pack::<Msb>([(256, 9); 8]);
    let mut stream = clears.repeat((1 << 29) / clears.len() + 100);
    let last = pack::<Msb>([97, 98, 258, 257].map(|code| (code, 9)));
    let start = stream.len() - clears.len();
    stream[start..start + last.len()].copy_from_slice(&last);
    assert_eq!(tiff::decompress(&stream, ANY).unwrap(), b"abab");
}
