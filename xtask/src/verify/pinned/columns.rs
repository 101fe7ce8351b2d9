//! Arrays that between them take every step of `samples`' columns, and every coder of their bins.

use codec::contract::samples::random;

use super::Case;

const LEN: usize = 6000;

fn draws(seed: u64, bound: u64) -> impl Iterator<Item = i64> {
    random(seed).take(LEN).map(move |word| ((word >> 20) % bound) as i64)
}

fn sums(steps: impl Iterator<Item = i64>) -> impl Iterator<Item = i64> {
    steps.scan(0, |sum, step| {
        *sum += step;
        Some(*sum)
    })
}

fn integers(numbers: impl Iterator<Item = i64>) -> Vec<u8> {
    numbers.flat_map(i64::to_le_bytes).collect()
}

fn cents() -> impl Iterator<Item = i64> {
    sums(draws(1, 9).map(|step| step - 4))
}

pub(super) fn cases() -> Vec<Case> {
    type Input = (&'static str, &'static str, fn() -> Vec<u8>);

    let inputs: [Input; _] = [
        ("times", "i64", || integers(sums(draws(2, 20)).map(|millis| 1_000_000 * millis + 7))),
        // It spans two columns, and has enough bins for rANS.
        ("days", "u64", || integers((0..300_000).map(|row| row / 977 + i64::from(row % 131 == 0)))),
        ("skewed", "i64", || {
            integers(random(3).take(60_000).map(|word| (word | 1 << 63).trailing_zeros().into()))
        }),
        ("palette", "i64", || integers(draws(4, 9).map(|index| (index + 2).pow(18)))),
        ("wide", "i64", || {
            integers(random(5).take(400).map(|word| (word >> (word % 2 * 60)) as i64))
        }),
        ("cycle", "i64", || {
            integers(
                sums(draws(6, 50).map(|draw| 1 + i64::from(draw == 0))).map(|turn| turn * 7 % 13),
            )
        }),
        ("resonance", "i64", || {
            let swing = |state: &mut [i64; 2], push: i64| {
                *state = [state[1], state[1] * 15 / 8 - state[0] * 63 / 64 + push - 8];
                Some(state[1])
            };
            integers(draws(7, 17).scan([0; 2], swing))
        }),
        ("prices", "f64", || {
            let price = |(cents, draw)| if draw == 0 { f64::NAN } else { cents as f64 / 100.0 };
            cents().zip(draws(8, 99)).map(price).flat_map(f64::to_le_bytes).collect()
        }),
        ("products", "f64", || {
            cents().flat_map(|cents| (cents as f64 * 0.01).to_le_bytes()).collect()
        }),
        ("short-prices", "f32", || {
            cents().flat_map(|cents| (cents as f32 / 100.0).to_le_bytes()).collect()
        }),
        ("short-products", "f32", || {
            cents().flat_map(|cents| (cents as f32 * 0.01).to_le_bytes()).collect()
        }),
    ];
    let at_each_effort = |(name, sample, input): Input| {
        ["normal", "fast"].map(|effort| Case {
            name: format!("samples-{name}-{effort}"),
            spec: format!("samples:type={sample},effort={effort}"),
            input: Box::new(input),
        })
    };
    inputs.into_iter().flat_map(at_each_effort).collect()
}
