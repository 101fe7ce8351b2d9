use bitio::{Lsb, Msb};
use codec::contract::{self, samples, samples::Sample};
use compcol::vec::{compress_to_vec, decompress_to_vec};
use lz_family::a1::{self, A1};
use lz_family::doublespace::{self, DoubleSpace, Version};
use lz_family::lzs::{self, History, Lzs};
use lz_family::lzss::{self, Lzss};
use lz_family::{Codec, Error, Finder, Parser, Search, Token};

use crate::{few_samples, pack};

const ANY: usize = usize::MAX;

fn searches() -> impl Iterator<Item = Search> {
    [Parser::Fast, Parser::Greedy, Parser::Lazy, Parser::Optimal].into_iter().flat_map(|parser| {
        [Finder::HashChain, Finder::BinaryTree].map(|finder| {
            let mut search = Search::with_parser(parser);
            (search.finder, search.depth) = (finder, u16::MAX);
            search
        })
    })
}

fn lzs_with(search: Search) -> Lzs {
    Lzs::new(lzs::Options::default().with_search(search))
}

#[test]
fn every_format_keeps_the_contract() {
    contract::check_one_pass(Lzss::default);
    contract::check_one_pass(Lzs::default);
    contract::check_one_pass(A1::default);
    contract::check_one_pass(DoubleSpace::default);
}

#[test]
fn every_search_keeps_the_contract() {
    for search in searches() {
        contract::check_with(
            || Lzss::new(lzss::Options::default().with_search(search)),
            &few_samples(),
        );
        contract::check_with(|| lzs_with(search), &few_samples());
        contract::check_with(|| A1::new(search), &few_samples());
        contract::check_with(|| DoubleSpace::new(Version::Mof, search), &few_samples());
    }
}

#[test]
fn other_rings_and_packets_keep_the_contract() {
    for (window, length) in [(8, 1), (8, 7), (11, 4), (16, 8)] {
        contract::check_one_pass_with(
            || Lzss::new(lzss::Options::new(window, length).unwrap()),
            &few_samples(),
        );
    }
    assert!(
        [(8, 8), (7, 2), (17, 4), (12, 0)]
            .iter()
            .all(|&(window, length)| lzss::Options::new(window, length).is_err())
    );
    assert!(lzss::Options::default().with_start(4096).is_err());
    for history in [History::Reset, History::Kept] {
        let options = lzs::Options::default().with_packets(1500, history).unwrap();
        contract::check_one_pass_with(|| Lzs::new(options), &few_samples());
    }
}

#[test]
fn compcol_agrees_both_ways() {
    for Sample { name, data } in samples::standard() {
        let length = (data.len() as u64).to_le_bytes();
        let ours = [&length[..], &lzs::compress(&data).unwrap()].concat();
        assert!(decompress_to_vec::<compcol::lzs::Lzs>(&ours).unwrap() == data, "{name}");
        let theirs = compress_to_vec::<compcol::lzs::Lzs>(&data).unwrap();
        assert!(lzs::decompress(&theirs[8..], ANY).unwrap() == data, "{name}");

        let ours = [&length[..4], &lzss::compress(&data).unwrap()].concat();
        assert!(decompress_to_vec::<compcol::lzss::Lzss>(&ours).unwrap() == data, "{name}");
        let theirs = compress_to_vec::<compcol::lzss::Lzss>(&data).unwrap();
        assert!(lzss::decompress(&theirs[4..], ANY).unwrap() == data, "{name}");
    }
}

/// The length of the match at each distance, by trying them all.
fn matches(text: &[u8], at: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..=at).map(move |back| {
        (back, text[at..].iter().zip(&text[at - back..]).take_while(|(a, b)| a == b).count())
    })
}

#[test]
fn both_finders_give_the_longest_match_and_optimal_is_the_fewest_bits() {
    contract::property(check as fn(Vec<u8>));
    fn check(bytes: Vec<u8>) {
        let text: Vec<_> = bytes.iter().flat_map(|byte| [byte % 3, byte / 128]).collect();
        // From the end, the fewest bits of LZS and the fewest bytes of A1, by the formats' tables.
        let (mut bits, mut bytes) = (vec![0; text.len() + 1], vec![0; text.len() + 1]);
        for at in (0..text.len()).rev() {
            bits[at] = 9 + bits[at + 1];
            bytes[at] =
                (1..=16.min(text.len() - at)).map(|run| 1 + run + bytes[at + run]).min().unwrap();
            for (back, length) in matches(&text, at)
                .flat_map(|(back, longest)| (2..=longest).map(move |length| (back, length)))
            {
                let length_bits = if length < 5 { 2 } else { 4 + (length + 7) / 15 * 4 };
                bits[at] =
                    bits[at].min(if back < 128 { 9 } else { 13 } + length_bits + bits[at + length]);
                bytes[at] = bytes[at].min(2 + bytes[at + length.min(16)]);
            }
        }
        for search in searches() {
            let stream = lzs_with(search).compress(&text).unwrap();
            if search.parser == Parser::Optimal {
                assert_eq!(stream.len(), (bits[0] + 9usize).div_ceil(8));
                assert_eq!(A1::new(search).compress(&text).unwrap().len(), bytes[0]);
            } else if search.parser == Parser::Greedy {
                Lzs::default().tokens(&stream, ANY).unwrap().into_iter().fold(0, |at, token| {
                    let best = matches(&text, at)
                        .filter(|found| found.1 >= 2)
                        .min_by_key(|found| !found.1);
                    assert_eq!(
                        token,
                        best.map_or(Token::Literal(text[at]), |(distance, length)| Token::Copy {
                            distance,
                            length
                        })
                    );
                    at + best.map_or(1, |found| found.1)
                });
            }
        }
    }
}

/// A quadratic search would take hours on these.
#[test]
fn runs_and_periods_are_quick() {
    let broken_runs = [vec![0; 200], vec![1]].concat().repeat(1500);
    for text in [
        vec![0; 1 << 19],
        b"abcdefg".repeat(1 << 16),
        samples::fibonacci_word(1 << 19),
        broken_runs,
    ] {
        for mut search in searches() {
            search.depth = Search::default().depth;
            let stream = lzs_with(search).compress(&text).unwrap();
            assert!(
                (stream.len() < text.len() / 16 || search.parser == Parser::Fast)
                    && lzs::decompress(&stream, ANY).unwrap() == text
            );
        }
    }
}

#[test]
fn lzs_vectors() {
    let qic_122 = [0x20, 0x90, 0x88, 0x38, 0x1C, 0x21, 0xE2, 0x5C, 0x15, 0x80];
    assert_eq!(lzs::decompress(&qic_122, ANY).unwrap(), b"ABAAAAAACABABABA");
    assert_eq!(
        lzs_with(Search::with_parser(Parser::Greedy)).compress(b"ABAAAAAACABABABA").unwrap(),
        qic_122
    );
    assert_eq!(lzs::compress(b"").unwrap(), [0xC0, 0]);

    let (a, short, long, end) = ((97, 9), (0b11 << 7 | 1, 9), (0b10 << 11 | 1, 13), (0b11 << 7, 9));
    for (length, code) in
        [(2, (0, 2)), (4, (2, 2)), (7, (14, 4)), (8, (0xF0, 8)), (22, (0xFE, 8)), (23, (0xFF0, 12))]
    {
        let text = vec![b'a'; 1 + length];
        assert_eq!(
            lzs_with(Search::with_parser(Parser::Greedy)).compress(&text).unwrap(),
            pack::<Msb>([a, short, code, end])
        );
        // The long form of a short distance, and padding of ones.
        assert_eq!(
            lzs::decompress(&pack::<Msb>([a, long, code, end, (!0, 30)]), ANY).unwrap(),
            text
        );
    }
    let very_long =
        pack::<Msb>([a, short].into_iter().chain([(15, 4); 10_001]).chain([(3, 4), end]));
    let copy = Token::Copy { distance: 1, length: 150_011 };
    assert_eq!(Lzs::default().tokens(&very_long, ANY).unwrap(), [Token::Literal(b'a'), copy]);
    assert!(lzs::decompress(&very_long, ANY).unwrap() == [b'a'; 150_012]);

    assert_eq!(
        lzs::decompress(&pack::<Msb>([a, (0b10 << 11, 13), end]), ANY),
        Err(Error::corrupt(1, "a copy has distance zero"))
    );
    assert_eq!(lzs::decompress(&qic_122[..9], ANY), Err(Error::truncated(9)));
}

#[test]
fn lzs_history_is_kept_only_on_request() {
    let (mut sender, mut receiver) =
        (lzs::Sender::new(Search::with_parser(Parser::Fast)), lzs::Receiver::default());
    let text = samples::text(9000);
    let packets: Vec<_> = text.chunks(500).map(|packet| sender.compress(packet).unwrap()).collect();
    for (packet, plain) in packets.iter().zip(text.chunks(500)) {
        assert_eq!(receiver.decompress(packet, 499), Err(Error::OutputLimit { limit: 499 }));
        assert_eq!(receiver.decompress(packet, 500).unwrap(), plain);
    }
    let row = |history| Lzs::new(lzs::Options::default().with_packets(500, history).unwrap());
    assert_eq!(row(History::Kept).compress(&text).unwrap(), packets.concat());
    assert!(matches!(
        row(History::Reset).decompress(&packets.concat(), ANY),
        Err(Error::Corrupt { .. })
    ));
    sender.reset();
    receiver.reset();
    assert_eq!(sender.compress(&text[..500]).unwrap(), packets[0]);
    assert!(receiver.decompress(&packets[1], 500).is_err());
}

#[test]
fn lzss_copies_from_its_fill() {
    let from_pylzss = [0x0E, 0xDC, 0xFF, 0x61, 0x62, 0x63];
    let text = [&[b' '; 18][..], b"abc"].concat();
    assert_eq!(lzss::decompress(&from_pylzss, ANY).unwrap(), text);
    assert_eq!(lzss::compress(&text).unwrap().len(), from_pylzss.len());
    let zeros = Lzss::new(lzss::Options::default().with_fill(0)).decompress(&from_pylzss, ANY);
    assert_eq!(zeros.unwrap(), [&[0; 18][..], b"abc"].concat());
    let mut szdd = Lzss::new(lzss::Options::default().with_start(4080).unwrap());
    assert_eq!(szdd.decompress(&[0b01, b'x', 0xF0, 0xF0], ANY).unwrap(), b"xxxx");
    assert_eq!(lzss::compress(b"").unwrap(), b"");
    for len in [1, 2, 3, 5] {
        assert_eq!(lzss::decompress(&from_pylzss[..len], ANY), Err(Error::truncated(len)));
    }
    assert_eq!(Lzss::default().decompress_exact(&[0xFF, b'x'], 1).unwrap(), b"x");
}

#[test]
fn a1_interrupts_a_run_only_for_three_bytes() {
    assert_eq!(a1::compress(b"abxab").unwrap(), b"\x04abxab");
    assert_eq!(a1::compress(b"abcabcab").unwrap(), b"\x02abc\x40\x02");
    assert_eq!(a1::compress(b"abcdabccd").unwrap(), b"\x03abcd\x20\x03\x10\x04");
    assert_eq!(a1::decompress(b"\x02ab", ANY), Err(Error::truncated(3)));
}

#[test]
fn doublespace_marks_its_sectors() {
    let (header, sync, a) = ((0x0200_5344, 32), (0x7FFF, 15), (0x61 << 2 | 2, 9));
    let (back_one, length_511, length_512) =
        ((1 << 2, 8), (254 << 9 | 1 << 8, 17), (255 << 9 | 1 << 8, 17));
    let two_sectors =
        pack::<Lsb>([header, a, back_one, length_511, sync, back_one, length_512, sync]);
    assert_eq!(doublespace::compress(&[b'a'; 1024]).unwrap(), two_sectors);
    assert_eq!(doublespace::compress(b"").unwrap(), pack::<Lsb>([header, sync]));
    assert_eq!(doublespace::compress(b"a").unwrap(), pack::<Lsb>([header, a, sync, (0, 8)]));
    assert_eq!(doublespace::decompress(&pack::<Lsb>([header, (1, 9), sync]), ANY).unwrap(), [0x80]);

    let early_mark = pack::<Lsb>([header, a, sync, a, sync]);
    assert_eq!(DoubleSpace::default().decompress_exact(&early_mark, 1).unwrap(), b"a");
    let faults = [
        early_mark,
        pack::<Lsb>([header, a, (0, 8), (1, 1), sync]),
        pack::<Lsb>([header, a, back_one, (0, 9), sync]),
        b"JM\0\0\xFF\x7F".to_vec(),
    ];
    assert!(
        faults.iter().all(|stream| matches!(
            doublespace::decompress(stream, ANY),
            Err(Error::Corrupt { .. })
        ))
    );
    assert_eq!(
        DoubleSpace::default().decompress_exact(&pack::<Lsb>([header, a]), 1),
        Err(Error::truncated(6))
    );
}

#[test]
fn a_copy_before_the_start_gives_its_offset() {
    let fault = |offset| Err(Error::corrupt(offset, "a copy starts before the data"));
    assert_eq!(lzs::decompress(&pack::<Msb>([(97, 9), (0b11 << 7 | 2, 9), (0, 2)]), ANY), fault(1));
    assert_eq!(a1::decompress(b"\x00a\x20\x01", ANY), fault(2));
    assert_eq!(doublespace::decompress(b"DS\0\0\x04\x01", ANY), fault(4));
    assert_eq!(lz_family::lz77::decompress(b"\x05\x00\x11a", ANY), fault(4));
}

/// RFC 1974, section 2.2.
#[test]
fn an_lzs_packet_may_lack_its_last_zero_byte() {
    assert_eq!(lzs::Receiver::default().decompress(&[0x30, 0xE0], ANY).unwrap(), b"a");
    assert_eq!(lzs::Receiver::default().decompress(&[0x30, 0xE1], ANY), Err(Error::truncated(2)));
}

#[test]
fn a_known_size_ends_a_padded_stream() {
    let text = b"hello hello hello\n";
    let codecs: [&mut dyn Codec; 3] =
        [&mut Lzss::default(), &mut A1::default(), &mut Lzs::default()];
    for codec in codecs {
        let padded = [codec.compress(text).unwrap(), vec![0; 4]].concat();
        for size in [text.len(), 10] {
            assert_eq!(codec.decompress_exact(&padded, size).unwrap(), text[..size]);
        }
    }
}
