use codec::contract::{self, kinds, samples};
use mixing::cm::{Cm, Memory, Model};
use mixing::{Codec, History};

fn short_samples() -> Vec<samples::Sample> {
    samples::standard().into_iter().filter(|sample| sample.data.len() < 5000).collect()
}

#[test]
fn keeps_the_contract() {
    contract::check_with(Cm::default, &short_samples());
}

#[test]
fn long_texts_of_any_alphabet_come_back() {
    let bases =
        samples::noise(140_000, 1).into_iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    let mixed = [samples::text(70_000), kinds::sound(70_000), vec![255]].concat();
    for (plain, most) in
        [(vec![0; 140_000], 60), (vec![200; 140_000], 60), (bases, 35_500), (mixed, 90_000)]
    {
        let mut codec = Cm::new(Memory::new(1 << 20).unwrap());
        let coded = codec.compress(&plain).unwrap();
        assert!(coded.len() < most, "{}", coded.len());
        assert!(codec.decompress(&coded, plain.len()) == Ok(plain));
    }
}

#[test]
fn a_score_is_the_coded_size() {
    let text = samples::text(20_000);
    let bits = Model::new(Memory::default(), text.len()).unwrap().score(&text);
    let bytes = mixing::cm::compress(&text).unwrap().len() as f64;
    assert!((0.0..12.0).contains(&(bytes - bits / 8.0)), "{bytes} bytes, {bits} bits");
}

#[test]
fn priming_shortens_a_message_and_shapes_the_distribution() {
    let mut model = Model::new(Memory::default(), 10_000).unwrap();
    model.prime(&b"the quick brown fox. ".repeat(50));
    let message = b"the quick brown fox. the quick brown dog. ";
    let mut codec = Cm::primed(model.clone());
    let coded = codec.compress(message).unwrap();
    assert!(coded.len() < mixing::cm::compress(message).unwrap().len() * 2 / 3);
    assert_eq!(codec.decompress(&coded, 99).unwrap(), message);

    model.prime(b"the qui");
    let distribution = model.distribution();
    assert!((distribution.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    assert!(distribution[usize::from(b'c')] > 0.9);
    assert_eq!(model.distribution(), distribution);
}

#[test]
fn a_history_counts_exactly_at_first_and_forgets_after_a_surprise() {
    let after = |bits: &[(bool, usize)]| {
        let mut history = History::default();
        bits.iter().flat_map(|&(bit, count)| vec![bit; count]).for_each(|bit| history.update(bit));
        history
    };
    assert_eq!(after(&[(true, 2), (false, 2)]).counts(), [2, 2]);
    assert_ne!(after(&[(true, 1), (false, 1)]), after(&[(false, 1), (true, 1)]));
    assert_eq!(after(&[(true, 100)]).counts(), [0, 40]);
    assert_eq!(after(&[(true, 100), (false, 1)]).counts(), [1, 7]);
}

#[test]
fn a_short_stream_cannot_claim_a_vast_text() {
    let stream = [0x80, 0x80, 0x80, 0x80, 0x04, 0, 0, 0, 0, 0, 0, 0, 0];
    assert_eq!(
        mixing::cm::decompress(&stream, usize::MAX),
        Err(mixing::Error::truncated(stream.len()))
    );
}

#[test]
fn the_highest_ratio_comes_back() {
    let plain = vec![0; 12 << 20];
    let mut codec = Cm::new(Memory::new(1 << 20).unwrap());
    let coded = codec.compress(&plain).unwrap();
    assert!(plain.len() / coded.len() > 70_000, "{}", coded.len());
    assert!(codec.decompress(&coded, plain.len()) == Ok(plain));
}
