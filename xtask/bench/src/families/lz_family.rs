//! The dictionary methods beside weezl, ncompress and compcol.

use anyhow::Result;
use weezl::{BitOrder, LzwStatus, decode, encode};

use super::compcol::contender;
use crate::{Bench, Contender};

/// weezl from slice to slice, with its tables reused.
fn weezl(name: &str, mut encoder: encode::Encoder, mut decoder: decode::Decoder) -> Contender {
    fn drive(
        input: &[u8],
        output: &mut [u8],
        mut step: impl FnMut(&[u8], &mut [u8]) -> weezl::BufferResult,
    ) -> Result<usize> {
        let mut read = 0;
        let mut written = 0;
        loop {
            let result = step(&input[read..], &mut output[written..]);
            read += result.consumed_in;
            written += result.consumed_out;
            if !matches!(result.status?, LzwStatus::Ok) {
                return Ok(written);
            }
        }
    }
    Contender::new(
        name,
        move |plain, coded| {
            encoder.reset();
            encoder.finish();
            drive(plain, coded, |input, output| encoder.encode_bytes(input, output))
        },
        move |coded, plain| {
            decoder.reset();
            drive(coded, plain, |input, output| decoder.decode_bytes(input, output))
        },
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let msb = BitOrder::Msb;
    let lsb = BitOrder::Lsb;
    let contenders = vec![
        weezl(
            "weezl TIFF",
            encode::Encoder::with_tiff_size_switch(msb, 8),
            decode::Decoder::with_tiff_size_switch(msb, 8),
        ),
        Contender::method("lzw-tiff")?,
        weezl("weezl GIF", encode::Encoder::new(lsb, 8), decode::Decoder::new(lsb, 8))
            .versus("weezl GIF"),
        Contender::method("lzw-gif")?.versus("weezl GIF"),
    ];
    bench.compare("LZW for images", bench.files, contenders)?;

    let contenders = vec![
        Contender::process("ncompress", "compress -c", "compress -d -c"),
        Contender::process("press --raw -m compress", "press --raw -m compress", "press -d"),
    ];
    bench.compare(".Z files, as whole processes", bench.files, contenders)?;

    let peers =
        [("lzs", contender::<compcol::lzs::Lzs>()), ("lzss", contender::<compcol::lzss::Lzss>())];
    for (method, peer) in peers {
        let options = [
            ":parser=fast",
            ":parser=greedy",
            ":parser=lazy",
            ":parser=optimal",
            ":parser=optimal,finder=tree",
        ];
        let ours = options.map(|options| Contender::method(&format!("{method}{options}")));
        let contenders = [Ok(peer)].into_iter().chain(ours).collect::<Result<_>>()?;
        bench.compare(
            &format!("{} with each parser", method.to_uppercase()),
            bench.files,
            contenders,
        )?;
    }
    Ok(())
}
