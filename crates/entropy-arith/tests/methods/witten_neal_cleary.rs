use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(wnc::Wnc::default);
}

#[test]
fn gives_the_published_sizes() {
    let size = |period: &[u8]| wnc::compress(&period.repeat(10_000)[..100_000]).unwrap().len();
    assert_eq!([size(b"abcdefghijklmnopqrstuvwxyz"), size(b"aaaabaaaac")], [59_292, 12_092]);
}

#[test]
fn gives_the_worked_bytes() {
    assert_eq!(wnc::compress(b"").unwrap(), [0x00, 0x02]);
    assert_eq!(
        wnc::compress(b"abracadabra").unwrap(),
        b"\x79\xbf\x2d\xdc\xbc\x90\xc3\xe5\x99\xe7\xd1\x01"
    );
    let bits: u32 =
        wnc::steps(b"abracadabra").iter().map(|step| step.settled + step.deferred).sum();
    assert_eq!((bits + 2) / 8 + 1, 12);
}

#[test]
fn matches_the_reference() {
    fn holds(plain: Vec<u8>) {
        let mut coded = Vec::new();
        let mut decoded = Vec::new();
        reference::encode(&plain, &mut coded);
        reference::decode(&coded, &mut decoded);
        assert!(decoded == plain);
        assert!(wnc::compress(&plain).as_ref() == Ok(&coded));
        // Whatever follows the stream may be read ahead, and must not matter.
        for junk in [0x00, 0xFF] {
            assert!(
                wnc::decompress(&[&coded[..], &[junk; 3]].concat(), plain.len()).as_ref()
                    == Ok(&plain)
            );
        }
    }
    samples::standard().into_iter().for_each(|sample| holds(sample.data));
    contract::property(holds as fn(_));
}
