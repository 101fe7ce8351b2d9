//! PPM beside ppmd-rust.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use anyhow::Result;
use ppm::Predict;
use ppmd_rust::{Ppmd8Decoder, Ppmd8Encoder, RestoreMethod};

use crate::{Bench, Contender, File};

/// PPMd clears all its memory for each file, so it gets what the file needs and no more: the least
/// power of two with which its model is never restarted, up to the 192 MiB that ours has.
fn memory_for(order: u32, plain: &[u8]) -> Result<u32> {
    const MOST: u32 = 192 << 20;
    let size = |memory| {
        let mut coded = Vec::new();
        encode(order, memory, plain, &mut coded)
    };
    let unrestarted = size(MOST)?;
    for memory in
        (17..MOST.ilog2()).map(|bits| 1 << bits).filter(|&memory| memory as usize > plain.len())
    {
        if size(memory)? <= unrestarted {
            return Ok(memory);
        }
    }
    Ok(MOST)
}

fn encode(order: u32, memory: u32, plain: &[u8], coded: &mut Vec<u8>) -> Result<usize> {
    coded.clear();
    let mut encoder = Ppmd8Encoder::new(coded, order, memory, RestoreMethod::Restart)?;
    encoder.write_all(plain)?;
    Ok(encoder.finish(false)?.len())
}

fn ppmd(order: u32, files: &[File]) -> Result<Contender> {
    let sized = files.iter().map(|file| Ok((file.data.len(), memory_for(order, &file.data)?)));
    let memories: BTreeMap<usize, u32> = sized.collect::<Result<_>>()?;
    let for_decoder = memories.clone();
    Ok(Contender::new(
        &format!("PPMd I, order {order}"),
        move |plain, coded| encode(order, memories[&plain.len()], plain, coded),
        move |coded, plain| {
            let memory = for_decoder[&plain.len()];
            Ppmd8Decoder::new(coded, order, memory, RestoreMethod::Restart)?.read_exact(plain)?;
            Ok(plain.len())
        },
    ))
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text(
        "PPMd gets, for each file, the least memory with which it codes that file at its best.",
    );
    let tables = [
        ("Both corpora", bench.both, &["ppm:memory=192M", "ppm:order=4,memory=192M"][..]),
        (
            "The Calgary corpus",
            bench.calgary,
            &["ppm", "ppm:order=12", "ppmc", "ppmc:order=3", "ppm-star"],
        ),
    ];
    for (title, files, specs) in tables {
        if bench.wants(title) {
            let peers = [ppmd(6, files)].into_iter();
            let ours = specs.iter().map(|spec| Contender::method(spec));
            bench.compare(title, files, peers.chain(ours).collect::<Result<_>>()?)?;
        }
    }
    bench.messages(
        "Messages of 100 bytes, after priming",
        &bench.files[0],
        100,
        &[0, 1 << 20],
        |past| {
            let mut model = ppm::Model::default();
            model.prime(past)?;
            Ok(ppm::Ppm::new(model))
        },
    )
}
