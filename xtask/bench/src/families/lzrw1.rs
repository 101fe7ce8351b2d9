//! LZRW1 beside a byte-at-a-time version and `lz4_flex`.

#[path = "../../../../crates/lzrw1/tests/reference/mod.rs"]
mod reference;

use anyhow::Result;

use crate::{Bench, Contender};

pub fn run(bench: &mut Bench) -> Result<()> {
    let plain = Contender::new(
        "plain LZRW1",
        |plain, coded| Ok(reference::encode(plain, coded, 16)),
        |coded, plain| Ok(reference::decode(coded, plain, 16)),
    );
    let lz4 = Contender::new(
        "lz4_flex",
        |plain, coded| Ok(lz4_flex::block::compress_into(plain, coded)?),
        |coded, plain| Ok(lz4_flex::block::decompress_into(coded, plain)?),
    );
    let contenders = vec![
        plain,
        lz4,
        Contender::method("lzrw1")?,
        Contender::method("lzrw1a")?,
        Contender::method("lzrw1:effort=fast")?.versus("lz4_flex"),
        Contender::method("lzrw1a:effort=fast")?.versus("lz4_flex"),
        Contender::method("lzrw1:split=32K")?.versus("lz4_flex"),
        Contender::method("lzrw1a:split=32K")?.versus("lz4_flex"),
    ];
    bench.compare("Whole files of both corpora", bench.both, contenders)?;

    let packets = || bench.both.iter().flat_map(|file| file.data.chunks_exact(100).take(2000));
    let mut ours = [0; 256];
    let mut theirs = [0; 256];
    let times = bench.race([
        &mut || packets().for_each(|p| assert!(lzrw1::compress_into(p, &mut ours).is_ok())),
        &mut || {
            packets().for_each(|p| assert!(lz4_flex::block::compress_into(p, &mut theirs).is_ok()))
        },
    ]);
    let row = |(name, time): (&str, std::time::Duration)| {
        vec![name.into(), (time.as_nanos() / packets().count().max(1) as u128).to_string()]
    };
    let rows: Vec<_> = ["lzrw1", "lz4_flex"].into_iter().zip(times).map(row).collect();
    bench.table(
        "Encoding 100-byte packets, from the start of each file",
        &["", "ns a packet"],
        &rows,
    );
    Ok(())
}
