//! `press` beside other programs, as whole processes.

use anyhow::Result;
use frame::Level;

use crate::{Bench, Contender, File};

pub fn run(bench: &mut Bench) -> Result<()> {
    let field = || {
        let peers = ["bzip3 -e", "gzip -6", "zstd -3", "bzip2 -9", "xz -6"].map(Contender::program);
        let levels = Level::all().map(|level| Contender::press(&format!("-{}", level.number()), 1));
        peers.into_iter().chain(levels).collect()
    };
    bench.compare("Levels, one thread", bench.files, field())?;
    bench.compare("Levels on the Calgary corpus", bench.calgary, field())?;

    let default = format!("-{}", Level::DEFAULT.number());
    let joined: Vec<u8> = bench.files.iter().flat_map(|file| &file.data).copied().collect();
    let one = |data| [File { name: "the corpus joined".into(), data }];
    let blocks = format!("{default} -B2M");
    let contenders = vec![Contender::press(&blocks, 1), Contender::press(&blocks, 2)];
    bench.compare("Threads, many blocks", &one(joined.clone()), contenders)?;
    let contenders = vec![Contender::press(&default, 1), Contender::press(&default, 2)];
    bench.compare("Threads, one block a file", bench.files, contenders)?;

    let long = one(joined.iter().copied().cycle().take(200_000_000).collect());
    let contenders =
        vec![Contender::program("lz4 -1"), Contender::press("-1", 2), Contender::press("-1", 1)];
    bench.compare("The corpus repeated to 200 MB", &long, contenders)
}
