//! The arithmetic coders beside `constriction` and a bit-by-bit version of the 1987 program.

#[path = "../../../../crates/entropy-arith/tests/methods/reference.rs"]
mod reference;

use anyhow::{Result, anyhow};
use constriction::stream::model::{
    SmallContiguousCategoricalEntropyModel as Table, SmallContiguousLookupDecoderModel as Lookup,
};
use constriction::stream::queue::{SmallRangeDecoder, SmallRangeEncoder};
use constriction::stream::stack::SmallAnsCoder;
use constriction::stream::{Decode, Encode};

use crate::{Bench, Contender, harness::grouped};

const COUNTS_LEN: usize = 256 * size_of::<u32>();

/// One of its static coders at its fastest: 12-bit probabilities and a look-up decoder. The counts go
/// first.
fn constriction(
    name: &str,
    encode: fn(&[u8], &Table) -> Result<Vec<u16>>,
    decode: fn(Vec<u16>, &Lookup, &mut [u8]) -> Result<()>,
) -> Contender {
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        let counts = codec::histogram(plain).map(|count| count as u32);
        let model = Table::from_floating_point_probabilities_fast(&counts.map(f64::from), None)
            .map_err(|_| anyhow!("no model"))?;
        coded.clear();
        coded.extend(counts.iter().flat_map(|count| count.to_le_bytes()));
        coded.extend(encode(plain, &model)?.into_iter().flat_map(u16::to_le_bytes));
        Ok(coded.len())
    };
    let decode = move |coded: &[u8], plain: &mut Vec<u8>| {
        let (counts, words) = coded.split_at(COUNTS_LEN);
        let counts: Vec<f64> =
            counts.as_chunks().0.iter().map(|&count| u32::from_le_bytes(count).into()).collect();
        let model = Lookup::from_floating_point_probabilities_fast(&counts, None)
            .map_err(|_| anyhow!("no model"))?;
        let words = words.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word)).collect();
        decode(words, &model, plain).map(|()| plain.len())
    };
    Contender::new(name, encode, decode)
}

fn ans() -> Contender {
    constriction(
        "constriction, ANS",
        |plain, model| {
            let mut coder = SmallAnsCoder::new();
            coder.encode_iid_symbols_reverse(plain.iter().map(|&byte| usize::from(byte)), model)?;
            Ok(coder.into_compressed()?)
        },
        |words, model, plain| {
            let mut coder =
                SmallAnsCoder::from_compressed(words).map_err(|_| anyhow!("no stream"))?;
            plain.iter_mut().try_for_each(|byte| {
                Ok(coder.decode_symbol(model).map(|symbol| *byte = symbol as u8)?)
            })
        },
    )
}

fn range_coder() -> Contender {
    constriction(
        "constriction, range",
        |plain, model| {
            let mut encoder = SmallRangeEncoder::new();
            encoder.encode_iid_symbols(plain.iter().map(|&byte| usize::from(byte)), model)?;
            Ok(encoder.into_compressed()?)
        },
        |words, model, plain| {
            let mut decoder = SmallRangeDecoder::from_compressed(words)?;
            plain.iter_mut().try_for_each(|byte| {
                Ok(decoder.decode_symbol(model).map(|symbol| *byte = symbol as u8)?)
            })
        },
    )
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.compare(
        "Static coding",
        bench.files,
        vec![ans(), range_coder(), Contender::method("range")?, Contender::method("rans")?],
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
