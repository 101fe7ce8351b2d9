//! Level 9 beside zpaq.

use std::process::{Command, Stdio};
use std::{fs, path::Path};

use anyhow::{Result, ensure};

use crate::{Bench, Contender, File};

/// zpaq is an archiver, so it needs files with names.
fn zpaq(
    folder: &Path,
    from: &str,
    input: &[u8],
    arguments: &[&str],
    to: &str,
    output: &mut Vec<u8>,
) -> Result<usize> {
    fs::write(folder.join(from), input)?;
    let status = Command::new("zpaq")
        .args(arguments)
        .arg("-t1")
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()?;
    ensure!(status.success(), "zpaq failed");
    *output = fs::read(folder.join(to))?;
    Ok(output.len())
}

fn peer() -> Contender {
    Contender::new(
        "zpaq -m5",
        |plain, coded| {
            zpaq(
                tempfile::tempdir()?.path(),
                "a",
                plain,
                &["add", "a.zpaq", "a", "-m5"],
                "a.zpaq",
                coded,
            )
        },
        |coded, plain| {
            zpaq(tempfile::tempdir()?.path(), "a.zpaq", coded, &["extract", "a.zpaq"], "a", plain)
        },
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    /// zpaq takes some seconds for each megabyte, each way.
    const SAMPLE_LEN: usize = 1_500_000;

    let default = || Contender::press("-8", 1);
    let best = |threads| Contender::press("-9", threads);
    for (name, files) in [("corpus", bench.files), ("mixed corpus", bench.mixed)] {
        let middle = |file: &File| {
            let data = file.data[file.data.len().saturating_sub(SAMPLE_LEN) / 2..]
                .iter()
                .copied()
                .take(SAMPLE_LEN)
                .collect();
            File { name: file.name.clone(), data }
        };
        let samples: Vec<_> = files.iter().map(middle).collect();
        bench.compare(
            &format!("1.5 MB from the middle of each file of the {name}"),
            &samples,
            vec![peer(), best(1)],
        )?;
    }
    bench.compare("The whole corpus", bench.files, vec![default(), best(1)])?;
    let joined = File::joined(bench.mixed);
    bench.compare("The mixed corpus as one file", &[joined], vec![best(1), best(2)])?;
    let models = ["ppmc", "context", "ctw", "cm"].map(Contender::method);
    bench.compare(
        "The classic models, on the Calgary corpus",
        bench.calgary,
        models.into_iter().collect::<Result<_>>()?,
    )
}
