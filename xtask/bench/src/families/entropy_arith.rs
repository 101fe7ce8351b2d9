//! The arithmetic coders beside `constriction` and a bit-by-bit version of the 1987 program.

#[path = "../../../../crates/entropy-arith/tests/reference/mod.rs"]
mod reference;

use anyhow::{Result, anyhow};
use constriction::stream::model::{
    SmallContiguousCategoricalEntropyModel as Table, SmallContiguousLookupDecoderModel as Lookup,
};
use constriction::stream::queue::{SmallRangeDecoder, SmallRangeEncoder};
use constriction::stream::{Decode, Encode};

use crate::{Bench, Contender, harness::grouped};

/// Its fastest static range coder: 12-bit probabilities and a look-up decoder. The counts go first.
fn constriction() -> Contender {
    let encode = |plain: &[u8], coded: &mut Vec<u8>| {
        let mut counts = [0u32; 256];
        plain.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let model = Table::from_floating_point_probabilities_fast(&counts.map(f64::from), None)
            .map_err(|_| anyhow!("no model"))?;
        let mut encoder = SmallRangeEncoder::new();
        encoder.encode_iid_symbols(plain.iter().map(|&byte| usize::from(byte)), &model)?;
        coded.clear();
        coded.extend(counts.iter().flat_map(|count| count.to_le_bytes()));
        coded.extend(encoder.into_compressed()?.into_iter().flat_map(u16::to_le_bytes));
        Ok(coded.len())
    };
    let decode = |coded: &[u8], plain: &mut Vec<u8>| {
        let (counts, words) = coded.split_at(1024);
        let counts: Vec<f64> =
            counts.as_chunks().0.iter().map(|&count| u32::from_le_bytes(count).into()).collect();
        let model = Lookup::from_floating_point_probabilities_fast(&counts, None)
            .map_err(|_| anyhow!("no model"))?;
        let words: Vec<_> =
            words.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word)).collect();
        let mut decoder = SmallRangeDecoder::from_compressed(words)?;
        for byte in plain.iter_mut() {
            *byte = decoder.decode_symbol(&model)? as u8;
        }
        Ok(plain.len())
    };
    Contender::new("constriction", encode, decode)
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.compare(
        "Static coding",
        bench.files,
        vec![constriction(), Contender::method("range")?],
    )?;
    if bench.wants("Static coding") {
        let bits = bench
            .files
            .iter()
            .map(|file| infotheory::empirical_entropy(&file.data, 0) * file.data.len() as f64);
        bench.text(&format!(
            "The files' order-0 entropy is {} bytes.",
            grouped(bits.sum::<f64>() as usize / 8)
        ));
    }

    let appending = |code: fn(&[u8], &mut Vec<u8>)| {
        move |input: &[u8], output: &mut Vec<u8>| {
            output.clear();
            code(input, output);
            Ok(output.len())
        }
    };
    let mut contenders = vec![Contender::new(
        "plain 1987",
        appending(reference::encode),
        appending(reference::decode),
    )];
    for spec in ["wnc", "arith", "arith:order=1", "arith:order=2"] {
        contenders.push(Contender::method(spec)?);
    }
    bench.compare("Adaptive coding", bench.files, contenders)?;

    let pic =
        bench.calgary.iter().find(|file| file.name == "pic").map_or(&[][..], std::slice::from_ref);
    bench.compare(
        "Calgary's pic",
        pic,
        vec![Contender::method("wnc")?, Contender::method("bilevel")?],
    )
}
