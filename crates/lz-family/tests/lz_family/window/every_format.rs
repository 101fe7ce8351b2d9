use super::*;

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

#[test]
fn a_copy_before_the_start_gives_its_offset() {
    let fault = |offset| Err(Error::corrupt(offset, "a copy starts before the data"));
    assert_eq!(lzs::decompress(&pack::<Msb>([(97, 9), (0b11 << 7 | 2, 9), (0, 2)]), ANY), fault(1));
    assert_eq!(a1::decompress(b"\x00a\x20\x01", ANY), fault(2));
    assert_eq!(doublespace::decompress(b"DS\0\0\x04\x01", ANY), fault(4));
    assert_eq!(lz_family::lz77::decompress(b"\x05\x00\x11a", ANY), fault(4));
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
