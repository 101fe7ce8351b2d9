//! PPM beside ppmd-rust.

use std::io::{Read, Write};

use anyhow::Result;
use ppmd_rust::{Ppmd8Decoder, Ppmd8Encoder, RestoreMethod};

use crate::{Bench, Contender};

fn ppmd(order: u32, mebibytes: u32) -> Contender {
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        coded.clear();
        let mut encoder = Ppmd8Encoder::new(coded, order, mebibytes << 20, RestoreMethod::Restart)?;
        encoder.write_all(plain)?;
        Ok(encoder.finish(false)?.len())
    };
    Contender::new(
        &format!("PPMd I, order {order}, {mebibytes} MiB"),
        encode,
        move |coded, plain| {
            Ppmd8Decoder::new(coded, order, mebibytes << 20, RestoreMethod::Restart)?
                .read_exact(plain)?;
            Ok(plain.len())
        },
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let field = |peers: &[(u32, u32)], specs: &[&str]| {
        let ours = specs.iter().map(|spec| Contender::method(spec));
        peers
            .iter()
            .map(|&(order, memory)| Ok(ppmd(order, memory)))
            .chain(ours)
            .collect::<Result<_>>()
    };
    bench.compare(
        "The corpus",
        bench.files,
        field(&[(6, 192), (16, 192)], &["ppm:memory=192M", "ppm:order=6,memory=192M"])?,
    )?;
    // PPMd clears all its memory for each file, so on small ones it is faster with less.
    let specs = ["ppm", "ppm:order=12", "ppmc", "ppmc:order=3", "ppm-star"];
    bench.compare(
        "The Calgary corpus",
        bench.calgary,
        field(&[(6, 192), (6, 8), (16, 192)], &specs)?,
    )
}
