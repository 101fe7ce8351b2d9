//! The tables of Witten, Neal and Cleary, and of Williams.

use anyhow::Result;

use super::{Corpus, size, williams::TABLE};
use crate::{Bench, harness::grouped};

pub fn witten_neal_cleary(page: &mut Bench, corpus: &Corpus) -> Result<()> {
    let repeated =
        |pattern: &[u8]| pattern.iter().copied().cycle().take(100_000).collect::<Vec<_>>();
    let files = [
        ("`a`…`z` repeated", repeated(b"abcdefghijklmnopqrstuvwxyz"), Some(59_292)),
        ("`aaaabaaaac` repeated", repeated(b"aaaabaaaac"), Some(12_092)),
        ("`book1`", corpus.read("book1")?, None),
        ("`pic`", corpus.read("pic")?, None),
    ];
    let mut rows = Vec::new();
    for (name, data, published) in files {
        let sizes = ["wnc", "fgk", "vitter"].map(|spec| size(spec, &data).map(grouped));
        let known = [name.into(), grouped(data.len()), published.map(grouped).unwrap_or_default()];
        rows.push(known.map(Ok).into_iter().chain(sizes).collect::<Result<_>>()?);
    }
    page.table(
        "Witten, Neal and Cleary (1987): arithmetic coding",
        &["Bytes", "Plain", "Published", "`wnc`", "`fgk`", "`vitter`"],
        &rows,
    );
    page.text(
        "The first two files are the paper's. The figures for adaptive Huffman coding are our own. A Huffman\n\
         code spends a whole bit on even the likeliest symbol, which shows on the skewed files.",
    );
    Ok(())
}

pub fn williams(page: &mut Bench, corpus: &Corpus) -> Result<()> {
    let percent = |spec: &str, data: &[u8], block_len: usize| -> Result<f64> {
        let coded: usize =
            data.chunks(block_len).map(|block| size(spec, block)).sum::<Result<_>>()?;
        Ok(100.0 * coded as f64 / data.len() as f64)
    };
    let columns =
        [("lzrw1", usize::MAX), ("lzrw1", 16 << 10), ("a1", usize::MAX), ("compress", usize::MAX)];
    let mut rows = Vec::new();
    for (name, published) in TABLE {
        let data = corpus.read(name)?;
        let mut row = vec![name.to_owned()];
        for ((spec, block_len), published) in columns.into_iter().zip(published) {
            row.extend(
                [published, percent(spec, &data, block_len)?].map(|figure| format!("{figure:.1}")),
            );
        }
        rows.push(row);
    }
    let columns = [
        "Percent left",
        "LZRW1",
        "ours",
        "16 KiB blocks",
        "ours",
        "A1",
        "ours",
        "`compress`",
        "ours",
    ];
    page.table("Williams (1991): LZRW1 on the Calgary corpus", &columns, &rows);
    page.text(&format!(
        "Each first column is published. Of 16 KiB of zeros, the paper leaves 13.4 % and we leave {:.1} %. Where we differ:\n\n\
         - The paper's figures in blocks came from an assembly version, so they need not match exactly.\n\
         - Our A1 searches its whole window, and does better than the one that Williams ran.\n\
         - Our `compress` resets its table as today's program does, which shows on the longer files.",
        percent("lzrw1", &[0; 16 << 10], usize::MAX)?
    ));
    Ok(())
}
