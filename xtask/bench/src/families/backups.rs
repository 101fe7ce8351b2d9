//! Repeats far apart, and folders as archives.

use std::path::Path;
use std::process::Command;
use std::{fs, slice};

use anyhow::{Result, ensure};

use crate::contender::PRESS;
use crate::harness::{File, grouped};
use crate::{Bench, Contender};

pub fn run(bench: &mut Bench) -> Result<()> {
    let Some(backups) = bench.backups else { return Ok(()) };
    bench.text(
        "These are whole processes on one thread. `backups.tar` holds three releases of Django.",
    );
    let zstd = |flags: &str| {
        let name = format!("zstd {flags} --long=27");
        Contender::process(&name, &format!("{name} -T1"), "zstd -d")
    };
    let contenders = vec![
        zstd("-3"),
        zstd("-9"),
        Contender::process("xz -9", "xz -9 -T1", "xz -d -T1"),
        Contender::press("-3", 1),
        Contender::press("-8", 1).versus("xz -9"),
        Contender::press("-8 --long=0", 1).versus("press -8 -T1"),
    ];
    bench.compare("Three versions in one tar", slice::from_ref(backups), contenders)?;

    let contenders = ["-3 --long=0", "-3", "-8 --long=0", "-8"].map(|flags| {
        let level = flags.split(' ').next().unwrap_or_default();
        Contender::press(flags, 1).versus(&format!("press {level} --long=0 -T1"))
    });
    let title = "The mixed corpus as one file, which has no far repeats";
    bench.compare(title, &[File::joined(bench.mixed)], contenders.into())?;
    folders(bench, backups)
}

/// Runs `script` in `folder`, and returns the length of the file `out` that it makes there.
fn size_after(folder: &Path, script: &str) -> Result<usize> {
    let mut shell = Command::new("sh");
    let status = shell.args(["-ec", script]).env("PRESS", PRESS).current_dir(folder).status()?;
    ensure!(status.success(), "`{script}` failed");
    let len = fs::metadata(folder.join("out"))?.len();
    fs::remove_file(folder.join("out"))?;
    Ok(len.try_into()?)
}

fn folders(bench: &mut Bench, backups: &File) -> Result<()> {
    const TITLE: &str = "Folders, in bytes";

    if !bench.wants(TITLE) {
        return Ok(());
    }
    let scratch = tempfile::tempdir()?;
    let root = scratch.path();
    for (name, files) in [("packed", bench.packed), ("mixed", bench.mixed)] {
        fs::create_dir(root.join(name))?;
        files
            .iter()
            .try_for_each(|file| fs::write(root.join(name).join(&file.name), &file.data))?;
    }
    fs::write(root.join("out"), &backups.data)?;
    size_after(
        root,
        "mkdir backups; tar -xf out -C backups; cp -a backups/$(ls backups | head -1) django",
    )?;
    let mut rows = Vec::new();
    for (name, label) in [
        ("backups", "Three releases of Django"),
        ("django", "One of them"),
        ("packed", "The packed corpus"),
        ("mixed", "The mixed corpus"),
    ] {
        let scripts = [
            format!("$PRESS -a {name} -o out; $PRESS -x out -C back; diff -r {name} back/{name}"),
            format!("tar -I $PRESS -cf out {name}"),
            format!("7z a out.7z {name} > /dev/null; mv out.7z out"),
        ];
        let sizes = scripts.iter().map(|script| size_after(root, script).map(grouped));
        rows.push([Ok(label.into())].into_iter().chain(sizes).collect::<Result<_>>()?);
    }
    bench.table(TITLE, &["", "`press -a`", "`tar -I press`", "`7z a`"], &rows);
    Ok(())
}
