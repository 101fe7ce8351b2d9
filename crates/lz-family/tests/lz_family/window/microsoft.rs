use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(DoubleSpace::default);
}

#[test]
fn doublespace_marks_its_sectors() {
    let header = (0x0200_5344, 32);
    let sync = (0x7FFF, 15);
    let a = (0x61 << 2 | 2, 9);
    let back_one = (1 << 2, 8);
    let length_511 = (254 << 9 | 1 << 8, 17);
    let length_512 = (255 << 9 | 1 << 8, 17);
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
