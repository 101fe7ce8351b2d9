//! Fields of mixed widths, beside `dsi-bitstream`.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bitio::{BitReader, BitWriter, Lsb, Msb};
use codec::contract::samples::random;
use dsi_bitstream::prelude::*;

use crate::{Bench, harness::ratio};

const FIELDS: usize = 1 << 20;

/// One row for writing and one for reading. A macro, because the peer's bounds differ by order.
macro_rules! rows {
    ($bench:expr, $fields:expr, $name:expr, $order:ty, $endian:ty) => {{
        let fields: &[(u64, u32)] = $fields;
        let mut bytes = vec![0u8; 8 * FIELDS];
        let mut words = vec![0u64; FIELDS];
        let writes = $bench.race([
            &mut || {
                let mut writer = BitWriter::<$order, _>::from_slice(&mut bytes);
                fields.iter().for_each(|&(value, width)| writer.write(value, width).unwrap());
                writer.finish().unwrap();
            },
            &mut || {
                let sink = MemWordWriterSlice::new(&mut words[..]);
                let mut writer = BufBitWriter::<$endian, _>::new(sink);
                for &(value, width) in fields {
                    writer.write_bits(value, width as usize).unwrap();
                }
                writer.flush().unwrap();
            },
        ]);
        // The peer reads fastest from 32-bit words.
        let halves: Vec<_> =
            bytes.as_chunks().0.iter().map(|&half| u32::from_ne_bytes(half)).collect();
        let mut ours = 0;
        let mut theirs = 0;
        let reads = $bench.race([
            &mut || {
                let mut reader = BitReader::<$order, _>::new(black_box(&bytes));
                ours = fields.iter().fold(0, |sum, field| sum ^ reader.read(field.1).unwrap());
            },
            &mut || {
                let mut reader = BufBitReader::<$endian, _>::new(MemWordReader::new(&halves[..]));
                theirs =
                    fields.iter().fold(0, |sum, f| sum ^ reader.read_bits(f.1 as usize).unwrap());
            },
        ]);
        let expected = fields.iter().fold(0, |sum, field| sum ^ field.0);
        ensure!(ours == expected && theirs == expected, "the fields read back differ");
        [("write", writes), ("read", reads)].map(|(verb, [ours, theirs])| {
            let each = |time: std::time::Duration| {
                format!("{:.2}", time.as_secs_f64() * 1e9 / FIELDS as f64)
            };
            vec![format!("{}, {verb}", $name), each(ours), each(theirs), ratio(theirs, ours)]
        })
    }};
}

pub fn run(bench: &mut Bench) -> Result<()> {
    for widest in [12, 32, 64] {
        let field = |word: u64| {
            let width = 1 + (word % widest) as u32;
            (word >> (64 - width), width)
        };
        let fields: Vec<_> = random(widest).take(FIELDS).map(field).collect();
        let rows = [
            rows!(bench, &fields, "MSB first", Msb, BE),
            rows!(bench, &fields, "LSB first", Lsb, LE),
        ];
        let columns = ["", "bitio, ns a field", "dsi-bitstream, ns", "Speed"];
        bench.table(&format!("Random widths of 1 to {widest} bits"), &columns, &rows.concat());
    }
    Ok(())
}
