//! The weighted stage after a whole-file BWT: its speed beside `wnc`, and its sizes.

use anyhow::Result;
use codec::Codec;

use crate::{Bench, Contender, File, harness::grouped};

pub fn run(bench: &mut Bench) -> Result<()> {
    let sort = |file: &File| {
        Ok(File { name: file.name.clone(), data: bwt_mtf::bwt::compress(&file.data)? })
    };
    let sorted = bench.both.iter().map(sort).collect::<Result<Vec<_>>>()?;
    let all = "weighted:k=32";
    let complete = "weighted:k=32,select=complete,skip=64";
    let contenders = vec![
        Contender::method("wnc")?,
        Contender::method("weighted")?,
        Contender::method(all)?,
        Contender::method(complete)?.versus(all),
        Contender::method("weighted:k=32,select=subset,skip=64")?.versus(complete),
    ];
    bench.compare("The stage alone, on both corpora after BWT", &sorted, contenders)?;

    if bench.wants("Sizes") {
        let files: Vec<_> =
            sorted.iter().filter(|file| ["dickens", "dna"].contains(&&*file.name)).collect();
        let mut rows = Vec::new();
        for options in [
            "k=8",
            "k=16",
            "k=32",
            "k=64",
            "k=256",
            "k=16,select=complete,skip=4",
            "k=16,select=complete,skip=16",
        ] {
            let mut codec = format!("weighted:{options}").parse::<frame::Pipeline>()?.codec();
            let sizes = files
                .iter()
                .map(|file| Ok(grouped(Codec::compress(&mut *codec, &file.data)?.len())));
            rows.push([Ok(options.into())].into_iter().chain(sizes).collect::<Result<_>>()?);
        }
        let columns: Vec<_> =
            [""].into_iter().chain(files.iter().map(|file| &*file.name)).collect();
        bench.table("Sizes of b-w after BWT", &columns, &rows);
    }
    Ok(())
}
