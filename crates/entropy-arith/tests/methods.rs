//! The four methods: the contract, the paper's figures, and the plain reference version.

mod reference;

use codec::contract::{self, samples};
use entropy_arith::{Codec, Error, arith, bilevel, range, wnc};

fn arith(order: u32) -> arith::Arith {
    arith::Arith::new(arith::Options::default().with_order(order).unwrap())
}

fn bilevel(width: usize) -> bilevel::Bilevel {
    bilevel::Bilevel::new(bilevel::Options::default().with_width(width).unwrap())
}

#[test]
fn every_method_keeps_the_contract() {
    contract::check_one_pass(wnc::Wnc::default);
    (0..=2).for_each(|order| contract::check_one_pass(|| arith(order)));
    contract::check(range::Range::default);
    for width in [1, 1728] {
        contract::check(|| bilevel(width));
    }
}

#[test]
fn wnc_gives_the_published_sizes_and_worked_bytes() {
    let size = |period: &[u8]| wnc::compress(&period.repeat(10_000)[..100_000]).unwrap().len();
    assert_eq!([size(b"abcdefghijklmnopqrstuvwxyz"), size(b"aaaabaaaac")], [59_292, 12_092]);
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
fn wnc_matches_the_reference() {
    fn holds(plain: Vec<u8>) {
        let (mut coded, mut decoded) = (Vec::new(), Vec::new());
        reference::encode(&plain, &mut coded);
        reference::decode(&coded, &mut decoded);
        assert!(decoded == plain && wnc::compress(&plain).as_ref() == Ok(&coded));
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

#[test]
fn a_cut_stream_is_truncated() {
    let plain = samples::text(300);
    let codecs: [&mut dyn Codec; 5] = [
        &mut wnc::Wnc::default(),
        &mut arith(0),
        &mut arith(2),
        &mut range::Range::default(),
        &mut bilevel(16),
    ];
    for (index, codec) in codecs.into_iter().enumerate() {
        let coded = codec.compress(&plain).unwrap();
        // The last byte of a `wnc` stream may hold no bit.
        for len in 0..coded.len() - usize::from(index == 0) {
            assert_eq!(
                codec.decompress(&coded[..len], 9999),
                Err(Error::truncated(len)),
                "codec {index}"
            );
        }
    }
}

#[test]
fn sizes_are_near_the_entropy() {
    let plain = samples::text(600_001);
    let ideal = |order| infotheory::empirical_entropy(&plain, order) * plain.len() as f64 / 8.0;
    let coded = range::compress(&plain).unwrap();
    assert!((coded.len() as f64) < 1.005 * ideal(0));
    assert!(range::decompress(&coded, plain.len()).as_ref() == Ok(&plain));
    for (order, slack) in [(0, 1.01), (1, 1.04), (2, 1.08)] {
        let size = arith(order).compress(&plain).unwrap().len() as f64;
        assert!(
            size < slack * ideal(order as usize),
            "order {order}: {}",
            size / ideal(order as usize)
        );
    }
}

#[test]
fn the_template_is_the_ten_pixels_of_the_paper() {
    let image = samples::noise(40, 1);
    for width in [8, 16, 40] {
        let pixel = |x: isize, y: isize| {
            (0..width).contains(&x)
                && y >= 0
                && image[(y * width + x) as usize / 8] << (x % 8) & 0x80 != 0
        };
        let options = bilevel::Options::default().with_width(width as usize).unwrap();
        for (at, step) in (0..).zip(bilevel::steps(&image, options)) {
            let (x, y) = (at % width, at / width);
            let places = [(-2, -1..2), (-1, -2..3), (0, -2..0)]
                .into_iter()
                .flat_map(|(dy, row)| row.map(move |dx| (x + dx, y + dy)));
            assert_eq!(
                step,
                (
                    places.fold(0, |context, (x, y)| 2 * context + usize::from(pixel(x, y))),
                    pixel(x, y)
                )
            );
        }
    }
}
