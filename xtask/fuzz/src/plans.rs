//! The plans of `auto`, which it makes only for blocks that are longer and more regular than a fuzzer's inputs.

use std::sync::LazyLock;

use auto::{Auto, Codec, Effort};
use codec::contract::{kinds, samples::Sample};

/// Just long enough to have a plan.
const SAMPLE_LEN: usize = 9000;
const EFFORTS: [Effort; 4] = [Effort::Fastest, Effort::VeryFast, Effort::Faster, Effort::Normal];
const MAX_EDITS: usize = 32;

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    // The JSON has escapes, so in UTF-16 it is one wrapper inside another.
    let nested: Vec<u8> = kinds::json(SAMPLE_LEN).into_iter().flat_map(|byte| [byte, 0]).collect();
    // These blocks of it hold an interlaced PNG, and a compressed mail with an archive in it.
    let archive = include_bytes!("../../../fixtures/deflated/packed.tar");
    let packed = &archive[101 * 512..127 * 512];
    [kinds::all(SAMPLE_LEN), vec![Sample::new("nested", nested), Sample::new("packed", packed)]]
        .concat()
});

/// Two bytes pick an effort and a kind of data. The rest are edits: a place, a length, and that many bytes to put there.
pub(crate) fn round_trip(input: &[u8]) {
    let Some((&[effort, kind], mut edits)) = input.split_first_chunk() else { return };
    let mut block = SAMPLES[usize::from(kind) % SAMPLES.len()].data.clone();
    for _ in 0..MAX_EDITS {
        let Some((&[low, high, len], rest)) = edits.split_first_chunk() else { break };
        let at = usize::from(u16::from_le_bytes([low, high])) % block.len();
        let (bytes, rest) = rest.split_at(usize::from(len / 2).min(rest.len()));
        // The length's lowest bit says whether they replace bytes, which keeps records in line.
        let replaced = if len % 2 == 0 { 0 } else { bytes.len().min(block.len() - at) };
        block.splice(at..at + replaced, bytes.iter().copied());
        edits = rest;
    }
    let mut codec = Auto::new(EFFORTS[usize::from(effort) % EFFORTS.len()]);
    let coded = codec.compress(&block).unwrap();
    assert!(coded.len() <= codec.compress_bound(block.len()), "over the bound");
    assert!(codec.decompress(&coded, block.len()).unwrap() == block, "other data");
}
