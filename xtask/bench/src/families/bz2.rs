//! .bz2 beside the `bzip2` crate, and as a process beside bzip2 and lbzip2.

use anyhow::Result;
use bzip2::{Action, Compress, Compression, Decompress};
use codec::contract::samples::fibonacci_word;

use crate::harness::speed;
use crate::{Bench, Contender, File};

fn peer() -> Contender {
    let encode = |plain: &[u8], coded: &mut Vec<u8>| {
        let mut encoder = Compress::new(Compression::best(), 0);
        encoder.compress(plain, coded, Action::Finish)?;
        Ok(encoder.total_out() as usize)
    };
    Contender::new("the `bzip2` crate", encode, |coded, plain| {
        let mut decoder = Decompress::new(false);
        decoder.decompress(coded, plain)?;
        Ok(decoder.total_out() as usize)
    })
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.text("The first two tables are of the corpus and the mixed corpus together.");
    bench.compare("In one process", bench.both, vec![peer(), Contender::method("bzip2")?])?;

    let mut programs = Vec::new();
    for threads in [1, 2] {
        let peer = format!("lbzip2 -9 -n{threads}");
        programs.push(
            Contender::process(&peer, &peer, &format!("lbzip2 -d -n{threads}")).versus(&peer),
        );
        programs.push(Contender::press("--raw -m bzip2", threads).versus(&peer));
    }
    bench.compare("As processes", bench.both, programs)?;

    const TITLE: &str = "Runs and periods";
    if bench.wants(TITLE) {
        let text = &bench.files[0];
        let len = text.data.len().min(4 << 20);
        let cycled = |period: &[u8]| period.iter().copied().cycle().take(len).collect();
        let inputs = [
            (&*text.name, text.data[..len].to_vec()),
            ("one byte", cycled(&[0])),
            ("runs of four", cycled(b"aaaabbbb")),
            ("a period of 2", cycled(b"ab")),
            ("a period of 7", cycled(b"abcdefg")),
            ("a period of 1,001", cycled(&text.data[..len.min(1001)])),
            ("a Fibonacci word", fibonacci_word(len)),
        ];
        let mut rows = Vec::new();
        for (name, data) in inputs {
            let score = bench
                .measure(&[File { name: name.into(), data }], &mut [Contender::method("bzip2")?])?
                [0];
            rows.push(vec![name.into(), speed(len, score.encode), speed(len, score.decode)]);
        }
        bench.table(TITLE, &["", "Encode MB/s", "Decode MB/s"], &rows);
    }
    Ok(())
}
