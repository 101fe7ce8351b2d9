//! Integer codes in bulk, beside `dsi-bitstream`.

use std::time::Duration;

use anyhow::{Result, ensure};
use codec::contract::samples::random;
use dsi_bitstream::codes::delta::{DeltaReadParam, DeltaWriteParam};
use dsi_bitstream::codes::gamma::{GammaReadParam, GammaWriteParam};
use dsi_bitstream::prelude::*;
use intcodes::{Code, Lsb, Msb, Zeros};

use crate::{Bench, harness::ratio};

const COUNT: usize = 1 << 19;

fn nanoseconds(time: Duration) -> String {
    format!("{:.2}", time.as_secs_f64() * 1e9 / COUNT as f64)
}

/// The best times to write and to read `values`.
fn ours<O: intcodes::BitOrder>(
    bench: &Bench,
    code: &impl Code,
    values: &[u64],
) -> Result<[Duration; 2]> {
    let bytes = code.encode::<O>(values)?;
    let mut decoded = vec![0; COUNT];
    let mut buffer = bytes.clone();
    let times = bench
        .race([&mut || assert!(code.encode_into::<O>(values, &mut buffer).is_ok()), &mut || {
            assert!(code.decode_into::<O>(&bytes, &mut decoded).is_ok())
        }]);
    ensure!(decoded == values && buffer == bytes, "the round trip differs");
    Ok(times)
}

/// A row for each bit order. The peer counts from zero, and is timed in each listed form, with
/// and without its tables; its best time counts.
macro_rules! rows {
    ($bench:ident, $values:ident, $name:expr, $code:expr, $forms:tt) => {
        [
            rows!($bench, $values, format!("{}, MSB first", $name), $code, Msb, BE, $forms),
            rows!($bench, $values, format!("{}, LSB first", $name), $code, Lsb, LE, $forms),
        ]
    };
    ($bench:ident, $values:ident, $name:expr, $code:expr, $order:ty, $endian:ty,
     [$($write:ident $read:ident <$($table:literal),*> ($($parameter:expr)?)),*]) => {{
        let mut theirs = [Duration::MAX; 2];
        $(
let mut words = vec![0u64; 2 * COUNT];
let mut decoded = vec![0; COUNT];
            let [write] = $bench.race([&mut || {
                let sink = MemWordWriterSlice::new(&mut words[..]);
                let mut writer = BufBitWriter::<$endian, _>::new(sink);
                for value in &$values {
                    writer.$write::<$($table),*>(value - 1 $(, $parameter)?).unwrap();
                }
            }]);
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_ne_bytes()).collect();
            let halves: Vec<_> = bytes.as_chunks().0.iter().map(|&b| u32::from_ne_bytes(b)).collect();
            let [read] = $bench.race([&mut || {
                let mut reader = BufBitReader::<$endian, _>::new(MemWordReader::new(&halves[..]));
                for value in &mut decoded {
                    *value = reader.$read::<$($table),*>($($parameter)?).unwrap() + 1;
                }
            }]);
            ensure!(decoded == $values, "the peer's round trip differs");
            theirs = [theirs[0].min(write), theirs[1].min(read)];
        )*
        let [write, read] = ours::<$order>($bench, &$code, &$values)?;
        let ratios = [ratio(theirs[0], write), ratio(theirs[1], read)];
        [[$name].into(), [write, read].map(nanoseconds).to_vec(), ratios.into()].concat()
    }};
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let uniform =
        || random(1).take(COUNT).map(|word| ((word >> 11) + 1) as f64 / (1u64 << 53) as f64);
    let zipf: Vec<_> = uniform().map(|u| (1e6f64.powf(u) as u64).max(1)).collect();
    let geometric: Vec<_> = uniform().map(|u| 1 + (-20.0 * u.ln()) as u64).collect();
    for (title, values) in [
        ("Zipf values, exponent 1, up to a million", zipf),
        ("Geometric values, mean 20", geometric),
    ] {
        let golomb = intcodes::Golomb::for_data(&values, Zeros)?;
        let b = golomb.divisor();
        let k = golomb.divisor().ilog2();
        let rows = [
            rows!(bench, values, "γ", intcodes::Gamma::<Zeros>::default(), [
                write_gamma_param read_gamma_param <false> (),
                write_gamma_param read_gamma_param <true> ()
            ]),
            rows!(bench, values, "δ", intcodes::Delta::<Zeros>::default(), [
                write_delta_param read_delta_param <false, false> (),
                write_delta_param read_delta_param <false, true> (),
                write_delta_param read_delta_param <true, true> ()
            ]),
            rows!(bench, values, "Golomb", golomb, [write_golomb read_golomb <> (b)]),
            rows!(bench, values, "Rice", intcodes::Rice::new(k, Zeros)?, [
                write_rice read_rice <> (k as usize)
            ]),
        ];
        let mut rows = rows.concat();
        let [write, read] = ours::<Lsb>(bench, &intcodes::Fibonacci1, &values)?.map(nanoseconds);
        rows.push(vec!["Fibonacci 1, LSB first".into(), write, read, String::new(), String::new()]);
        let columns =
            ["", "Write, ns", "Read, ns", "Write against dsi-bitstream", "Read against it"];
        bench.table(title, &columns, &rows);
    }
    Ok(())
}
