use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(Lzss::default);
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
