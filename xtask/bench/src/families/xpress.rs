//! The Windows formats at each effort, beside compcol.

use anyhow::Result;

use super::compcol::contender;
use crate::{Bench, Contender};

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("These are of the corpus and the mixed corpus together.");
    for (method, title, peer) in [
        ("lznt1", "LZNT1", contender::<compcol::lznt1::Lznt1>()),
        ("xpress", "Plain Xpress", contender::<compcol::xpress::Xpress>()),
        (
            "xpress-huffman",
            "Xpress with Huffman codes",
            contender::<compcol::xpress_huffman::XpressHuffman>(),
        ),
    ] {
        let ours = ["fast", "normal", "best"]
            .map(|effort| Contender::method(&format!("{method}:effort={effort}")));
        let contenders = [Ok(peer)].into_iter().chain(ours).collect::<Result<_>>()?;
        bench.compare(title, bench.both, contenders)?;
    }
    Ok(())
}
