use codec::contract::{kinds, samples};
use filters::planes::Planes;

fn split(byte: u8, plain: &[u8]) -> Vec<u8> {
    let mut planes = vec![0; plain.len()];
    Planes::from_byte(byte).unwrap().split(plain, &mut planes);
    planes
}

#[test]
fn worked_examples() {
    // Big-endian 16-bit numbers after one byte: 0x0102, 0x0100 and 0x0300, and a byte left over.
    assert_eq!(split(5 << 2 | 1, &[9, 1, 2, 1, 0, 3, 0, 7]), [9, 0x82, 0x7E, 0x80, 1, 0, 2, 7]);
    // Two pixels, of which the second is brighter by 5 in every colour.
    assert_eq!(split(1 << 2, &[10, 20, 30, 15, 25, 35]), [0x8A, 0x8A, 0x8A, 0x85, 0x80, 0x80]);
}

#[test]
fn every_layout_is_undone_at_every_length() {
    let layouts: Vec<_> = (0..=255).filter_map(Planes::from_byte).collect();
    assert_eq!(layouts.len(), 27);
    for planes in layouts {
        for len in (0..30).chain([5001]) {
            let plain = samples::noise(len, 1);
            let mut restored = vec![0; len];
            planes.join(&split(planes.to_byte(), &plain), &mut restored);
            assert_eq!(restored, plain, "{planes:?}");
        }
    }
}

#[test]
fn sound_gets_a_suggestion_and_text_none() {
    // A frame of two 16-bit numbers, or one of 32 bits, which gives each channel planes of its own.
    assert!(matches!(Planes::suggest(&kinds::sound(50_000)).unwrap().0.to_byte() >> 2, 4 | 10));
    assert_eq!(Planes::suggest(&samples::text(50_000)), None);
}
