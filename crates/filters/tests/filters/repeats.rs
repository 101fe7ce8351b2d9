use codec::contract::{self, samples};
use filters::repeats::{LongRepeats, Repeats};
use filters::{Error, Output};

fn twice() -> Vec<u8> {
    let part = samples::noise(5000, 1);
    [&part[..], b"between", &part].concat()
}

#[test]
fn keeps_the_contract() {
    contract::check(LongRepeats::default);
    contract::check_with(LongRepeats::default, &[samples::Sample::new("twice", twice())]);
}

#[test]
fn a_copy_is_found_whole() {
    let repeats = Repeats::find(&twice()).unwrap();
    let found: Vec<_> = repeats.list().iter().map(|one| (one.gap, one.len, one.distance)).collect();
    assert_eq!(found, [(5007, 5000, 5007)]);
}

#[test]
fn a_text_of_another_length_is_refused() {
    let repeats = Repeats::find(&twice()).unwrap();
    let removal = repeats.remove(b"short", &mut Output::fixed(&mut []));
    assert!(matches!(removal, Err(Error::InvalidOption { .. })));
    assert!(matches!(repeats.restore(&mut [0; 5]), Err(Error::InvalidOption { .. })));
}
