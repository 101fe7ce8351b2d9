use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(Huffman::default);
}

#[test]
fn the_tuned_method_caps_deep_trees_at_little_cost() {
    let skewed: Vec<u8> =
        samples::random(1).take(32_768).map(|word| word.trailing_zeros() as u8).collect();
    let (_, lengths) = Huffman::segments(&skewed).next().unwrap();
    let counts: Vec<u64> = (0..=255)
        .map(|byte| skewed.iter().filter(|&&other| other == byte).count() as u64)
        .collect();
    assert_eq!(lengths.iter().max(), Some(&11));
    assert!(
        cost(&counts, &lengths) * 1000
            < cost(&counts, &lengths::limited(&counts, 11).unwrap()) * 1005
    );
    assert!(decompress(&compress(&skewed).unwrap(), skewed.len()) == Ok(skewed));
}

#[test]
fn bulk_streams_are_the_canonical_codewords() {
    for plain in [samples::text(30_001), samples::noise(999, 1), b"ab".to_vec()] {
        let lengths = bulk::Lengths::from_counts(&codec::histogram(&plain));
        let code =
            Code::new(lengths.as_array(), Order::ShortestFirst, Completeness::Required).unwrap();
        let mut expected = vec![0; 8];
        for (stream, part) in plain.chunks(plain.len().div_ceil(4)).enumerate() {
            let mut writer = BitWriter::<Lsb, _>::new(Vec::new());
            part.iter().for_each(|&byte| code.write(&mut writer, byte.into()).unwrap());
            let bytes = writer.finish().unwrap();
            expected[2 * stream..][..2].copy_from_slice(&(bytes.len() as u16).to_le_bytes());
            expected.extend(bytes);
        }
        let mut coded = vec![0; expected.len()];
        assert_eq!(
            bulk::Encoder::new(&lengths).encode_into(&plain, &mut coded),
            Ok(expected.len())
        );
        assert!(coded == expected);
    }
}

#[test]
fn bulk_takes_data_that_does_not_suit_the_code() {
    let halving: Vec<f64> = (0..12).map(|byte| 0.5f64.powi(byte)).collect();
    let lengths = bulk::Lengths::from_probabilities(&halving).unwrap();
    let encoder = bulk::Encoder::new(&lengths);
    let mut plain = vec![11; 100_000];
    let mut coded = vec![0; bulk::Encoder::max_len(plain.len())];
    let len = encoder.encode_into(&plain, &mut coded).unwrap();
    let mut restored = vec![0; plain.len()];
    assert_eq!(bulk::Decoder::new(&lengths).decode_into(&coded, &mut restored), Ok(len));
    assert!(restored == plain);

    plain[77_777] = 12;
    let lone = bulk::Encoder::new(&bulk::Lengths::from_counts(&codec::histogram(&[11])));
    for encoder in [encoder, lone] {
        assert!(matches!(
            encoder.encode_into(&plain, &mut coded),
            Err(Error::InvalidInput { offset: 77_777, .. })
        ));
    }
    assert!(bulk::Lengths::new([9; 256]).is_err());
    assert!(bulk::Lengths::new([0; 256]).is_err());
}
