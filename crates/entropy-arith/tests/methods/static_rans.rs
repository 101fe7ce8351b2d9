use entropy_arith::rans::{self, Decoder, Encoder, Frequencies};

use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(range::Range::default);
    contract::check(rans::Rans::default);
}

#[test]
fn is_near_the_entropy() {
    let plain = samples::text(600_001);
    let ideal = |order| infotheory::empirical_entropy(&plain, order) * plain.len() as f64 / 8.0;
    let coded = range::compress(&plain).unwrap();
    assert!((coded.len() as f64) < 1.005 * ideal(0));
    assert!(range::decompress(&coded, plain.len()).as_ref() == Ok(&plain));
}

/// The format's description, with a division for each byte.
fn reference(frequencies: &[u32; 256], plain: &[u8]) -> Vec<u8> {
    let mut states = vec![1u64 << 16; plain.len().min(32)];
    let mut words = Vec::new();
    for (index, &byte) in plain.iter().enumerate().rev() {
        let state = &mut states[index % 32];
        let frequency = u64::from(frequencies[usize::from(byte)]);
        let start: u32 = frequencies[..usize::from(byte)].iter().sum();
        if *state >= frequency << 20 {
            words.push(*state as u16);
            *state >>= 16;
        }
        *state = *state / frequency * 4096 + u64::from(start) + *state % frequency;
    }
    let states = states.into_iter().flat_map(|state| (state as u32).to_le_bytes());
    states.chain(words.into_iter().rev().flat_map(u16::to_le_bytes)).collect()
}

#[test]
fn the_lanes_match_the_reference() {
    let rarest = Frequencies::from_probabilities(&[1.0, 1e-9]).unwrap();
    let mut cases = vec![(rarest, vec![1; 3001])];
    for plain in
        samples::standard().into_iter().map(|sample| sample.data).chain((0..100).map(samples::text))
    {
        cases.push((Frequencies::from_counts(&codec::histogram(&plain)), plain));
    }
    for (frequencies, plain) in cases {
        let expected = reference(frequencies.as_array(), &plain);
        assert!(expected.len() <= Encoder::max_len(plain.len()));
        let mut coded = vec![0; expected.len()];
        assert_eq!(Encoder::new(&frequencies).encode_into(&plain, &mut coded), Ok(expected.len()));
        assert!(coded == expected);
        let mut restored = vec![0; plain.len()];
        assert_eq!(
            Decoder::new(&frequencies).decode_into(&expected, &mut restored),
            Ok(expected.len())
        );
        assert!(restored == plain);
    }
}

#[test]
fn a_byte_of_frequency_zero_is_refused_wherever_it_is() {
    let encoder = Encoder::new(&Frequencies::from_probabilities(&[0.5, 0.5, 0.0]).unwrap());
    for at in [0, 31, 500, 999] {
        let mut plain = [1; 1000];
        plain[at] = 2;
        let error = encoder.encode_into(&plain, &mut [0; 2000]).unwrap_err();
        assert!(matches!(error, Error::InvalidInput { offset, .. } if offset == at as u64));
    }
}

#[test]
fn probabilities_become_frequencies() {
    let frequencies = Frequencies::from_probabilities(&[3.0, 0.0, 1.0, 1e-300]).unwrap();
    assert_eq!(frequencies.as_array()[..5], [3071, 0, 1024, 1, 0]);
    for bad in [&[][..], &[0.0], &[1.0, -0.1], &[1.0, f64::NAN], &[f64::INFINITY], &[1.0; 257]] {
        assert!(Frequencies::from_probabilities(bad).is_err(), "{bad:?}");
    }
    assert!(Frequencies::new([15; 256]).is_err());
    let fixed = entropy_arith::models::Fixed::from_probabilities(&[0.25, 0.75], 4);
    assert_eq!(fixed, entropy_arith::models::Fixed::new(&[4, 12]));
    let mut position = 9;
    assert!(Frequencies::read(&[], &mut position).is_err());
}
