//! The models and the range coder, with exact intervals as the oracle.

use codec::contract::{property, samples};
use entropy_arith::exact::{self, Fraction};
use entropy_arith::message::{self, End};
use entropy_arith::models::*;
use entropy_arith::{Error, Output, RangeDecoder, RangeEncoder, Result, runs};

/// The message's interval, which must also decode.
fn interval(model: impl Model + Clone, alphabet: &str, text: &str) -> [Fraction; 2] {
    let symbols: Vec<_> = text.chars().map(|letter| alphabet.find(letter).unwrap()).collect();
    let last = exact::encode(model.clone(), symbols.clone()).unwrap().pop().unwrap();
    assert_eq!(exact::decode(model, &last.low, symbols.len()), Ok(symbols));
    [last.low.clone(), last.high()]
}

#[test]
fn textbook_intervals() -> Result<()> {
    let paper = interval(Fixed::new(&[2, 3, 1, 2, 1, 1])?, "aeiou!", "eaii!");
    assert_eq!(paper, [Fraction::new(23_354, 100_000)?, Fraction::new(2336, 10_000)?]);
    assert_eq!(
        interval(Fixed::new(&[1, 1, 2])?, "BIL", "BILL").map(|end| end.to_string()),
        ["7/64", "1/8"]
    );
    assert_eq!(
        interval(Fenwick::new(3)?, "abc", "bccb").map(|end| end.to_string()),
        ["23/36", "13/20"]
    );
    let p6 = interval(Fixed::new(&[67, 11, 7, 6, 5, 4])?, "ABCDEF", "ABAAAEAABA");
    assert_eq!(p6.map(|end| format!("{:.8}", end.to_f64())), ["0.46940461", "0.46944128"]);
    Ok(())
}

/// The spans must tile the total throughout, and the size must be the message's information.
fn check(model: impl Model + Clone, alphabet: usize, symbols: &[usize]) {
    let mut live = model.clone();
    let mut bits = 0.0;
    for (at, &symbol) in symbols.iter().enumerate() {
        if at % 997 == 0 {
            assert_eq!(
                (0..=alphabet).map(|symbol| live.span(symbol).size).sum::<u32>(),
                live.total()
            );
            for (symbol, span) in (0..alphabet).map(|symbol| (symbol, live.span(symbol))) {
                assert_eq!(
                    [span.start, span.start + span.size - 1].map(|count| live.find(count)),
                    [(symbol, span); 2]
                );
            }
        }
        bits += (f64::from(live.total()) / f64::from(live.span(symbol).size)).log2();
        live.update(symbol);
    }
    let coded = message::encode(model.clone(), symbols.iter().copied()).unwrap();
    assert!(
        (bits..bits + 65.0 + symbols.len() as f64 / 50.0).contains(&(8.0 * coded.len() as f64))
    );
    assert!(
        message::decode(model, &coded, End::Length(symbols.len()), symbols.len()).unwrap()
            == symbols
    );
}

#[test]
fn every_model_drives_the_coder() -> Result<()> {
    for bytes in [samples::text(40_000), samples::noise(9000, 1), vec![255; 70_000], vec![255]] {
        let below = |alphabet: usize| {
            bytes.iter().map(|&byte| usize::from(byte) * 257 % alphabet).collect::<Vec<_>>()
        };
        check(Fixed::english(), 257, &below(256));
        check(Fixed::scaled(&[1, 1, u32::MAX], 12)?, 3, &below(3));
        check(FrequencyOrdered::new(300)?, 300, &below(300));
        check(Fenwick::new(5000)?, 5000, &below(5000));
        check(Contexts::new(Fenwick::new(5)?, 5, 3)?, 5, &below(5));
        check(BitModel::default(), 2, &below(2));
        check(Periodic::default(), 256, &below(256));
        check(Nibbles::default(), 256, &below(256));
    }
    Ok(())
}

#[test]
fn fenwick_counts_halve_at_their_limit() -> Result<()> {
    let mut model = Fenwick::new(3)?;
    (0..(1 << 24) - 2).for_each(|_| model.update(1));
    assert_eq!(model.total(), (1 << 23) + 2);
    assert_eq!(model.span(2), Span { start: (1 << 23) + 1, size: 1 });
    Ok(())
}

#[test]
fn long_carries_are_settled() -> Result<()> {
    // These symbols close in on one half from below, until the last one lands on either side.
    let model = Fixed::new(&[1, 1, 1])?;
    for start in [[0x80, 0x00], [0x7F, 0xFF]] {
        let number = [&start[..1], &[start[1]; 200], &samples::noise(100, 1)].concat();
        let symbols = message::decode(model.clone(), &number, End::Length(1300), 1300)?;
        let coded = message::encode(model.clone(), symbols.clone())?;
        assert_eq!(coded[..201], number[..201]);
        assert_eq!(message::decode(model.clone(), &coded, End::Length(1300), 1300)?, symbols);
    }
    Ok(())
}

#[test]
fn a_symbol_of_zero_probability_is_refused() -> Result<()> {
    let error = Some(Error::invalid_input(1, "the symbol has zero probability"));
    for symbol in [1, 3, usize::MAX] {
        assert_eq!(message::encode(Fixed::new(&[4, 0, 1])?, [0, symbol]).err(), error);
        assert_eq!(exact::encode(Fixed::new(&[4, 0, 1])?, [0, symbol]).err(), error);
    }
    assert!(Fixed::new(&[0]).is_err());
    assert!(Fixed::new(&[u32::MAX, 1]).is_err());
    assert!(Fixed::scaled(&[1; 5], 2).is_err());
    Ok(())
}

#[test]
fn the_applications_round_trip_under_exact_limits() {
    fn holds(bytes: Vec<u8>, bits: Vec<bool>, integers: Vec<(u64, u8)>) -> Result<()> {
        let symbols: Vec<_> = bytes.iter().map(|&byte| usize::from(byte)).collect();
        let ended = message::encode(Fixed::english(), symbols.iter().copied().chain([256]))?;
        let counted = message::encode_counted(&bytes)?;
        let run_coded = runs::encode(&bits)?;
        for short in [0, 1] {
            let limit = |len: usize| len.saturating_sub(short);
            let decoded =
                message::decode(Fixed::english(), &ended, End::Symbol(256), limit(bytes.len()));
            assert_eq!(decoded.as_ref() == Ok(&symbols), short == 0 || bytes.is_empty());
            assert_eq!(
                message::decode_counted(&counted, limit(bytes.len())).as_ref() == Ok(&bytes),
                short == 0 || bytes.is_empty()
            );
            assert_eq!(
                runs::decode(&run_coded, limit(bits.len())).as_ref() == Ok(&bits),
                short == 0 || bits.is_empty()
            );
        }

        let values =
            integers.iter().map(|&(value, shift)| value >> (shift % 64)).chain([0, u64::MAX]);
        let mut encoder = RangeEncoder::default();
        let mut model = IntegerModel::default();
        let coded = Output::collect(usize::MAX, |output| {
            values.clone().try_for_each(|value| model.encode(&mut encoder, value, output))?;
            encoder.finish(output)
        })?;
        let mut decoder = RangeDecoder::new(&coded, 0)?;
        let mut model = IntegerModel::default();
        values.for_each(|value| assert_eq!(model.decode(&mut decoder), Ok(value)));
        assert_eq!(decoder.position(), coded.len());
        Ok(())
    }
    property(holds as fn(_, _, _) -> _);
}

#[test]
fn the_exact_decoder_refuses_a_count_that_it_could_never_reach() {
    let model = Fixed::new(&[1, 2]).unwrap();
    let refusal = exact::decode(model, &0.into(), usize::MAX);
    assert!(matches!(refusal, Err(Error::TooLarge { .. })));
}

#[test]
fn a_lent_model_keeps_what_it_learnt() -> Result<()> {
    let mut model = Fenwick::new(3)?;
    let coded = message::encode(&mut model, [2, 2, 2])?;
    assert_eq!(model.span(2).size, 4);
    let boxed: Box<dyn Model> = Box::new(Fenwick::new(3)?);
    assert_eq!(message::decode(boxed, &coded, End::Length(3), 3)?, [2, 2, 2]);
    Ok(())
}
