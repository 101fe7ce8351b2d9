use codec::contract::samples;
use mixing::additive::{FlagModel, NibbleModel, NumberModel, Precision, Rate};
use mixing::logistic::{NAT, squash};
use mixing::{BitCoder, BitEncoder, Output, RangeDecoder, RangeEncoder, Result};

/// Adds up the bits that a perfect coder would take.
struct Ideal(f64);

impl BitCoder for Ideal {
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        let one = f64::from(one) / 65_536.0;
        self.0 -= if bit { one } else { 1.0 - one }.log2();
        Ok(bit)
    }
}

fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + (-logit).exp())
}

#[test]
fn squash_is_the_logistic_function() {
    for logit in i16::MIN..=i16::MAX {
        let exact = 65_536.0 * logistic(f64::from(logit) / f64::from(NAT));
        assert!(
            (f64::from(squash(logit)) - exact).abs() <= 4.0 + exact.min(65_536.0 - exact) / 200.0,
            "{logit}"
        );
    }
}

/// Flags whose logit is the sum of one term for each of two contexts, with those contexts; and their entropy.
fn flags() -> (Vec<([u64; 2], bool)>, f64) {
    let mut entropy = 0.0;
    let flag = |word: u64| {
        let contexts = [word % 7, (word >> 8) % 5];
        let one = logistic(contexts[0] as f64 - 1.5 * contexts[1] as f64);
        entropy -= one * one.log2() + (1.0 - one) * (1.0 - one).log2();
        (contexts, ((word >> 32) as f64) < one * 2f64.powi(32))
    };
    (samples::random(1).take(100_000).map(flag).collect(), entropy)
}

#[test]
fn flags_cost_little_more_than_their_entropy() -> Result<()> {
    let (flags, entropy) = flags();
    let mut model = FlagModel::new(1 << 12, [80; 2])?;
    let mut bits = Ideal(0.0);
    flags
        .iter()
        .try_for_each(|(contexts, flag)| model.code(&mut bits, contexts, 0, *flag).map(drop))?;
    assert!((0.98..1.03).contains(&(bits.0 / entropy)), "{}", bits.0 / entropy);
    Ok(())
}

#[test]
fn nibbles_cost_little_more_than_their_entropy() -> Result<()> {
    let (flags, entropy) = flags();
    let mut model = NibbleModel::new(1 << 12, [Rate::new(1000, 20, 10); 2])?;
    let mut bits = Ideal(0.0);
    flags.iter().try_for_each(|(contexts, flag)| {
        model.code(&mut bits, contexts, 0, if *flag { 5 } else { 10 }, 4).map(drop)
    })?;
    // Three of the four decisions are certain, which gradient descent is slow to believe.
    assert!((0.98..1.1).contains(&(bits.0 / entropy)), "{}", bits.0 / entropy);
    Ok(())
}

#[test]
fn numbers_of_every_size_come_back() -> Result<()> {
    let others = samples::random(2).take(2000).map(|word| word as i64 >> (word % 64));
    let numbers: Vec<_> = [0, 1, -1, i64::MIN, i64::MAX].into_iter().chain(others).collect();
    for (least_class, nibbles) in [(0, 0), (0, 5), (20, 2), (255, 255)] {
        let precision = Precision { least_class, nibbles };
        let new = || NumberModel::new(64, [Rate::new(u16::MAX, u16::MAX, 0)]);
        let coded = Output::collect(usize::MAX, |output| {
            let mut coder = BitEncoder::new(RangeEncoder::default(), output);
            let mut model = new()?;
            numbers.iter().try_for_each(|&number| {
                model.code(&mut coder, &[0], precision, number).map(drop)
            })?;
            coder.finish()
        })?;
        let mut coder = RangeDecoder::new(&coded, 0)?;
        let mut model = new()?;
        numbers
            .iter()
            .for_each(|&number| assert_eq!(model.code(&mut coder, &[0], precision, 0), Ok(number)));
    }
    Ok(())
}
