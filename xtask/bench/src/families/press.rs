//! `press` beside other programs, as whole processes.

use std::process::{Command, Stdio};
use std::{io::Write, time::Duration};

use anyhow::Result;
use frame::{EncodeOptions, Level};

use crate::contender::PRESS;
use crate::{Bench, Contender, File};

/// A short range of a file of 100 blocks, beside the whole.
fn range(bench: &mut Bench, plain: &[u8]) -> Result<()> {
    const TITLE: &str = "Restoring 4 KiB from the end of 100 blocks";
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let mut rows = Vec::new();
    for level in [Level::all().next().unwrap_or_default(), Level::DEFAULT] {
        let options = EncodeOptions::level(level)?.with_block_size(plain.len().div_ceil(100))?;
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(&frame::compress_with(plain, &options)?)?;
        let restore = |flags: &[&str]| {
            let mut command = Command::new(PRESS);
            let status = command
                .args(["-dc", "-T1"])
                .args(flags)
                .arg(file.path())
                .stdout(Stdio::null())
                .status();
            assert!(status.is_ok_and(|status| status.success()), "press failed");
        };
        let range = format!("{}:4K", plain.len().saturating_sub(4096));
        let [whole, part, start] =
            bench.race([&mut || restore(&[]), &mut || restore(&["--range", &range]), &mut || {
                restore(&["--version"])
            }]);
        let millis = |time: Duration| format!("{:.1}", time.as_secs_f64() * 1e3);
        let share = format!("{:.1} %", 100.0 * part.div_duration_f64(whole));
        let name = format!("press -{}", level.number());
        rows.push(vec![name, millis(whole), millis(part), share, millis(start)]);
    }
    bench.table(
        TITLE,
        &["", "The whole, ms", "The range, ms", "Share", "Starting the process, ms"],
        &rows,
    );
    Ok(())
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let field = || {
        let peers = ["bzip3 -e", "gzip -6", "zstd -3", "bzip2 -9", "xz -6"].map(Contender::program);
        let levels = Level::all().map(|level| Contender::press(&format!("-{}", level.number()), 1));
        peers.into_iter().chain(levels).collect()
    };
    bench.compare("Levels, one thread", bench.files, field())?;
    bench.compare("Levels on the Calgary corpus", bench.calgary, field())?;

    let default = format!("-{}", Level::DEFAULT.number());
    let joined = File::joined(bench.files).data;
    range(bench, &joined)?;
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
