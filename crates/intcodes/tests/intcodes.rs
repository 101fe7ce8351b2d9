//! Codewords worked from the definitions, properties, and `dsi-bitstream` as a second opinion.

use codec::contract::{property, samples};
use intcodes::*;

#[track_caller]
fn check(code: impl Code, values: impl IntoIterator<Item = u64>, expected: &str) {
    let spell = |value| {
        let bytes = code.encode::<Msb>(&[value]).unwrap();
        let bits: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
        bits[..code.length(value).unwrap() as usize].to_owned()
    };
    assert_eq!(values.into_iter().map(spell).collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn codewords() -> Result<()> {
    let gamma = Gamma::<Ones>::default();
    let delta = Delta::<Ones>::default();
    check(Unary(Ones), 1..=3, "0 10 110");
    check(ZeroBased(Unary(Zeros)), 0..=2, "1 01 001");
    check(Fixed::new(5)?, 1..=5, "000 001 010 011 100");
    check(MinimalBinary::new(5)?, 1..=5, "00 01 10 110 111");
    check(gamma, [1, 2, 4, 25, 50], "0 100 11000 111101001 11111010010");
    check(Gamma::<Zeros>::default(), [5], "00101");
    check(delta, [2, 4, 8, 25], "1000 10100 11000000 110011001");
    check(Omega, [1, 2, 4, 16], "0 100 101000 10100100000");
    check(Golomb::new(5, Ones)?, [9], "10110");
    check(Rice::new(2, Ones)?, [9], "11000");
    check(Fibonacci1, 1..=10, "11 011 0011 1011 00011 10011 01011 000011 100011 010011");
    check(Fibonacci2, 1..=5, "1 101 1001 10001 10101");
    let billion = 1_000_000_000;
    let lengths = [
        gamma.length(billion)?,
        delta.length(billion)?,
        Epsilon::<Ones>::default().length(billion)?,
    ];
    assert_eq!(lengths, [59, 38, 38]);
    assert_eq!([0, -1, 1, i64::MIN].map(zigzag), [0, 1, 2, u64::MAX]);
    assert_eq!([0, 1, 2, u64::MAX].map(unzigzag), [0, -1, 1, i64::MIN]);
    Ok(())
}

fn every_code<P: Polarity>(p: P) -> Vec<AnyCode<P>> {
    let mut codes = vec![
        AnyCode::Unary(Unary(p)),
        AnyCode::Gamma(Elias::default()),
        AnyCode::Delta(Elias::default()),
        AnyCode::Epsilon(Elias::default()),
        AnyCode::Omega(Omega),
        AnyCode::Fibonacci1(Fibonacci1),
        AnyCode::Fibonacci2(Fibonacci2),
    ];
    for n in [1, 5, 64, 1_000_003, (1 << 31) - 1, (1 << 60) + 1, 1 << 63, u64::MAX] {
        codes.push(AnyCode::Fixed(Fixed::new(n).unwrap()));
        codes.push(AnyCode::MinimalBinary(MinimalBinary::new(n).unwrap()));
        codes.push(AnyCode::Golomb(Golomb::new(n, p).unwrap()));
        codes.push(AnyCode::Rice(Rice::new(n.ilog2(), p).unwrap()));
    }
    codes
}

fn round_trip<O: BitOrder>(code: &(impl Code + std::fmt::Debug), values: &[u64]) {
    let values: Vec<_> =
        values.iter().copied().filter(|&v| code.length(v).is_ok_and(|len| len < 999)).collect();
    let bytes = code.encode::<O>(&values).unwrap();
    let mut decoded = vec![0; values.len()];
    code.decode_into::<O>(&bytes, &mut decoded).unwrap();
    assert_eq!(decoded, values, "{code:?}");

    let mut writer = BitWriter::<O, _>::new(Vec::new());
    let mut reader = BitReader::<O, _>::new(&bytes).zero_padded();
    for &value in &values {
        code.write(&mut writer, value).unwrap();
        assert_eq!(code.read(&mut reader), Ok(value), "{code:?}");
    }
    assert_eq!(Ok(writer.position()), code.total_length(&values), "{code:?}");
    assert_eq!(writer.finish(), Ok(bytes), "{code:?}");
}

#[test]
fn any_values_round_trip() {
    fn holds(draws: Vec<(u64, u8)>) {
        let values: Vec<_> = draws.iter().map(|&(value, shift)| value >> (shift % 64)).collect();
        every_code(Ones).iter().for_each(|code| round_trip::<Msb>(code, &values));
        every_code(Ones).iter().for_each(|code| round_trip::<Lsb>(&ZeroBased(*code), &values));
        every_code(Zeros).iter().for_each(|code| round_trip::<Msb>(&ZeroBased(*code), &values));
        every_code(Zeros).iter().for_each(|code| round_trip::<Lsb>(code, &values));
    }
    property(holds as fn(_));
    holds((0..64).flat_map(|shift| [(u64::MAX, shift), (1 << 63, shift)]).collect());
    (0..64).for_each(|shift| holds(vec![(u64::MAX, shift)]));
}

#[test]
fn whatever_is_read_from_noise_is_a_true_codeword() {
    for code in every_code(Zeros) {
        for (seed, word) in samples::random(3).enumerate().take(300) {
            let mut bytes = samples::noise(30, word);
            bytes[..seed % 12].fill([0, 0x55, 0xFF][seed / 12 % 3]);
            let mut reader = BitReader::<Msb, _>::new(&bytes);
            if let Ok(value) = code.read(&mut reader) {
                assert_eq!(code.length(value), Ok(reader.position()), "{code:?} on {bytes:x?}");
            }
        }
    }
}

#[test]
fn faults_are_errors() -> Result<()> {
    for code in every_code(Ones) {
        let error = code.encode_into::<Lsb>(&[1, 1, 1, 0], &mut [0; 99]);
        assert_eq!(error, Err(Error::invalid_input(3, "the code starts at one")));
    }
    let is_corrupt = |result: Result<u64>| matches!(result, Err(Error::Corrupt { .. }));
    let gamma = Gamma::<Zeros>::default();
    assert!(Unary(Ones).length(MAX_RUN + 2).is_err());
    assert!(ZeroBased(gamma).length(u64::MAX).is_err());
    assert!(is_corrupt(Unary(Zeros).read(&mut BitReader::<Msb, _>::new(&[]).zero_padded())));
    assert!(is_corrupt(
        gamma.decode_into::<Msb>(&[[0; 8], [0xFF; 8], [0xFF; 8]].concat(), &mut [0])
    ));
    assert!(is_corrupt(Omega.decode_into::<Msb>(&[0xFF; 30], &mut [0])));
    assert!(is_corrupt(Fibonacci1.decode_into::<Msb>(&[0xAA; 30], &mut [0])));
    assert!(is_corrupt(Rice::new(63, Ones)?.decode_into::<Msb>(&[0xC0; 30], &mut [0])));
    assert_eq!(gamma.decode_into::<Msb>(&[1], &mut [0]), Err(Error::truncated(1)));
    assert_eq!(Fibonacci1.decode_into::<Msb>(&[1], &mut [0]), Err(Error::truncated(1)));
    Ok(())
}

#[test]
fn parameters_and_codes_are_chosen_well() -> Result<()> {
    // Golomb's paper: b is the run length whose probability is one half.
    assert_eq!(Golomb::for_geometric(1.0 - 0.5f64.powf(1.0 / 14.0), Ones)?.divisor(), 14);
    assert_eq!(Golomb::for_geometric(1.0, Ones)?.divisor(), 1);
    assert_eq!(Golomb::for_data(&[10, 30], Ones)?.divisor(), 14);
    assert_eq!(best_code(&[1, 2, 1, 1, 4], Ones)?, (AnyCode::Unary(Unary(Ones)), 9));
    assert!(matches!(
        best_code(&[1, 1, 1, 1, 1, 1 << 40], Ones)?.0,
        AnyCode::Delta(_) | AnyCode::Epsilon(_)
    ));
    assert!(best_code(&[1, 0], Ones).is_err());
    assert!(best_code(&[u64::MAX], Ones).is_ok());
    Ok(())
}

#[test]
fn gaps_must_make_a_rising_list() -> Result<()> {
    let code = Delta::<Zeros>::default();
    let mut list = [0; 3];
    assert_eq!(gaps::of(&[0, 5, 6])?, [1, 5, 1]);
    gaps::decode_into::<Lsb>(&code, &gaps::encode::<Lsb>(&code, &[0, 9, u64::MAX])?, &mut list)?;
    assert_eq!(list, [0, 9, u64::MAX]);
    assert_eq!(gaps::of(&[4, 4]), Err(Error::invalid_input(1, "the list does not rise")));
    assert!(
        gaps::decode_into::<Lsb>(&code, &code.encode::<Lsb>(&[u64::MAX; 3])?, &mut list).is_err()
    );
    Ok(())
}

#[test]
fn dsi_bitstream_writes_the_same_bits() -> Result<()> {
    use dsi_bitstream::prelude::*;

    let values: Vec<u64> =
        samples::random(1).map(|word| word >> (52 + word % 12)).take(999).collect();
    macro_rules! same {
        ($code:expr, $write:ident $(, $parameter:expr)?) => {
            same!(Msb, BE, $code, $write $(, $parameter)?;);
            same!(Lsb, LE, $code, $write $(, $parameter)?;);
        };
        ($order:ty, $endian:ty, $code:expr, $write:ident $(, $parameter:expr)?;) => {
            let mut writer = BufBitWriter::<$endian, _>::new(MemWordWriterVec::new(Vec::<u64>::new()));
            values.iter().for_each(|&value| _ = writer.$write(value $(, $parameter)?).unwrap());
            let words = writer.into_inner().unwrap().into_inner();
            let theirs: Vec<u8> = words.iter().flat_map(|word| word.to_ne_bytes()).collect();
            let ours = ZeroBased($code).encode::<$order>(&values)?;
assert!(theirs.starts_with(&ours), stringify!($write));
assert!(theirs.len() < ours.len() + 8, stringify!($write));
        };
    }
    same!(Unary(Zeros), write_unary);
    same!(Gamma::<Zeros>::default(), write_gamma);
    same!(Delta::<Zeros>::default(), write_delta);
    same!(Omega, write_omega);
    same!(Golomb::new(11, Zeros)?, write_golomb, 11);
    same!(Rice::new(3, Zeros)?, write_rice, 3);
    same!(intcodes::MinimalBinary::new(5000)?, write_minimal_binary, 5000);
    Ok(())
}

#[test]
fn a_live_source_is_asked_only_for_the_codeword() -> std::io::Result<()> {
    fn check(code: impl Code) -> std::io::Result<()> {
        let values = [1, 7, 300, 1 << 40, 2];
        let bytes = code.encode::<Msb>(&values)?;
        let source = bitio::IoSource::new(samples::stalled(&bytes));
        let mut reader = BitReader::<Msb, _>::from_source(source);
        values
            .iter()
            .try_for_each(|&value| code.read(&mut reader).map(|read| assert_eq!(read, value)))
    }
    check(Delta::<Zeros>::default())?;
    check(Omega)?;
    check(Fibonacci1)?;
    check(Rice::new(38, Ones)?)
}

#[test]
fn padding_after_the_second_fibonacci_code_is_not_counted() {
    let code = Fibonacci2;
    for values in [&[1][..], &[5, 1], &[1, u64::MAX]] {
        for padding in [0, 3] {
            let bytes = [code.encode::<Msb>(values).unwrap(), vec![0; padding]].concat();
            let mut read = vec![0; values.len()];
            assert_eq!(code.decode_into::<Msb>(&bytes, &mut read), code.total_length(values));
            assert_eq!(read, values);
        }
    }
}

#[test]
fn every_code_is_stored_and_read_back() -> Result<()> {
    let codes = [
        (AnyCode::Unary(Unary(Ones)), &[1][..]),
        (AnyCode::Fixed(Fixed::new(5)?), &[3, 5]),
        (AnyCode::MinimalBinary(MinimalBinary::new(300)?), &[5, 0xAC, 2]),
        (AnyCode::Gamma(Gamma::default()), &[7]),
        (AnyCode::Delta(Delta::default()), &[9]),
        (AnyCode::Epsilon(Epsilon::default()), &[11]),
        (AnyCode::Omega(Omega), &[13]),
        (AnyCode::Golomb(Golomb::new(6, Ones)?), &[15, 6]),
        (AnyCode::Rice(Rice::new(63, Ones)?), &[17, 63]),
        (AnyCode::Fibonacci1(Fibonacci1), &[19]),
        (AnyCode::Fibonacci2(Fibonacci2), &[21]),
    ];
    for (code, bytes) in codes {
        assert_eq!(code.to_bytes(), bytes);
        assert_eq!(AnyCode::from_bytes(&[bytes, b"data"].concat()), Ok((code, bytes.len())));
        assert!(AnyCode::<Ones>::from_bytes(&bytes[..bytes.len() - 1]).is_err());
        assert!(AnyCode::<Zeros>::from_bytes(bytes).is_err());
    }
    for bad in [[15, 0], [17, 64], [23, 0]] {
        assert!(matches!(AnyCode::<Ones>::from_bytes(&bad), Err(Error::Corrupt { .. })));
    }
    Ok(())
}

#[test]
fn every_grouping_writes_what_single_calls_do() {
    fn check<O: BitOrder>(code: impl Code) {
        // Short, medium and long stretches, each with a few values that fit no group.
        let value = |(at, word): (usize, u64)| {
            (word >> if at % 301 == 0 { 0 } else { 61 - at / 1500 * 5 }).max(1)
        };
        let values: Vec<u64> = samples::random(1).take(6003).enumerate().map(value).collect();
        let mut writer = BitWriter::<O, _>::new(Vec::new());
        values.iter().for_each(|&value| code.write(&mut writer, value).unwrap());
        let bytes = writer.finish().unwrap();
        assert!(code.encode::<O>(&values).unwrap() == bytes);
        let mut restored = vec![0; values.len()];
        assert_eq!(code.decode_into::<O>(&bytes, &mut restored), code.total_length(&values));
        assert!(restored == values);
    }
    check::<Msb>(Gamma::<Ones>::default());
    check::<Lsb>(Delta::<Zeros>::default());
    check::<Msb>(Fibonacci1);
    check::<Lsb>(Fibonacci2);
}
