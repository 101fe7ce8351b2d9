use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(Lzs::default);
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

    let a = (97, 9);
    let short = (0b11 << 7 | 1, 9);
    let long = (0b10 << 11 | 1, 13);
    let end = (0b11 << 7, 9);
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
    let mut sender = lzs::Sender::new(Search::with_parser(Parser::Fast));
    let mut receiver = lzs::Receiver::default();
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

/// RFC 1974, section 2.2.
#[test]
fn an_lzs_packet_may_lack_its_last_zero_byte() {
    assert_eq!(lzs::Receiver::default().decompress(&[0x30, 0xE0], ANY).unwrap(), b"a");
    assert_eq!(lzs::Receiver::default().decompress(&[0x30, 0xE1], ANY), Err(Error::truncated(2)));
}
