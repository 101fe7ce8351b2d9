//! PPMC with counts that fade.

use codec::contract::{self, samples};
use ppm::ppmc::{Model, Options};
use ppm::{Coder, Escape, Predict};

fn model(order: usize, escape: Escape, half_life: u16) -> Model {
    let mut options = Options::default().with_order(order).unwrap();
    options.escape = escape;
    Model::new(if half_life == 0 { options } else { options.with_half_life(half_life).unwrap() })
}

#[test]
fn keeps_the_contract() {
    let samples: Vec<_> =
        samples::standard().into_iter().filter(|sample| sample.data.len() < 20_000).collect();
    for (escape, half_life) in [(Escape::C, 1), (Escape::D, 50), (Escape::A, 1024)] {
        contract::check_with(|| Coder::new(model(2, escape, half_life)), &samples);
    }
}

#[test]
fn a_weight_halves_in_k_uses() {
    let mut model = model(0, Escape::C, 20);
    model.prime(&[[b'a'; 20], [b'b'; 20]].concat()).unwrap();
    let distribution = model.distribution();
    let ratio = distribution[usize::from(b'b')] / distribution[usize::from(b'a')];
    // The first "b" is an escape, and so no use of the counts.
    assert!((ratio - 2f64.powf(19.0 / 20.0)).abs() < 0.02, "{ratio}");
}

#[test]
fn it_follows_a_source_that_changes() {
    let drifting: Vec<_> = samples::noise(20_000, 1)
        .into_iter()
        .zip(0..)
        .map(|(byte, at): (u8, u32)| byte % 4 + (at / 1000) as u8)
        .collect();
    let bits = |half_life| model(0, Escape::C, half_life).score(&drifting).unwrap();
    assert!(bits(50) < 0.7 * bits(0));
}
