//! The specs, beyond each method's default, whose streams are pinned.

use anyhow::{Result, bail};
use frame::{Parameter, Pipeline, SpecError, methods};

/// A range of up to this many integers is pinned whole. Of a wider one, only the ends are.
const NARROW_RANGE: u64 = 16;

/// Options that act only together, and ordinary values from the middle of wide ranges.
const COMBINATIONS: &[&str] = &[
    "bilevel:width=100",
    "lzrw1:split=32K",
    "lzrw1a:split=32K",
    "lzss:window=16,length=8",
    "lzss:window=8,length=1",
    "lzss:fill=0,start=4080",
    "lzss:parser=optimal,finder=tree",
    "lzs:packet=1500",
    "lzs:packet=1500,history=on",
    "lzs:parser=greedy,finder=tree",
    "lzs:parser=lazy,depth=1",
    "lz78:bits=9,full=freeze",
    "lz78:bits=9,index=elias",
    "lz78:bits=9,index=fixed",
    "lzw:bits=9,full=freeze",
    "compress:bits=9,nine=narrow",
    "words:cache=100",
    "delta:stride=6,width=3,order=big",
    "samples:type=u8,channels=3,row=20",
    "samples:type=i16,order=big,channels=2",
    "ppmc:order=1",
    "ppmc:order=2",
    "ppmc:order=3",
    "ppmc:order=8",
    "ppmc:exclusion=off,update-exclusion=off",
    "ppmc:k=32",
    "ppmc:order=2,escape=d,update-exclusion=off,k=100",
    "ppm:order=2",
    "ppm:order=6",
    "ppm:order=8",
    "ppm:order=16",
    "weighted:k=32",
    "weighted:g=b2,k=32",
    "weighted:select=complete,skip=64",
    "weighted:select=complete,alpha=0.5",
    "weighted:select=complete,threshold=1",
    "weighted:select=subset,skip=3",
    "weighted:select=subset,alpha=1.25",
    "weighted:select=subset,threshold=0.25",
    "weighted:g=adp,select=complete,threshold=1000",
    "weighted:g=adp,direction=forward",
    "weighted:g=b2,select=complete,direction=forward",
    "weighted:select=subset,direction=bidirectional",
    "weighted:select=complete,coder=huffman",
    "weighted:select=subset,coder=huffman",
    "weighted:select=complete,direction=forward,coder=huffman",
    "weighted:select=complete,direction=bidirectional,coder=huffman",
];

/// Each value of each option with the others at their defaults, and then [`COMBINATIONS`].
pub(super) fn pipelines() -> Result<Vec<Pipeline>> {
    let mut specs = Vec::new();
    for method in methods() {
        for parameter in method.parameters() {
            let spec = |value| format!("{}:{}={value}", method.name(), parameter.key());
            let others = values(parameter).filter(|value| *value != parameter.default_value());
            specs.extend(others.map(spec));
        }
    }
    let mut pipelines = Vec::new();
    for spec in specs {
        match spec.parse() {
            // The value needs another option beside it, so it is among the combinations.
            Err(SpecError::Refused { .. }) => {}
            parsed => pipelines.push(parsed?),
        }
    }
    for spec in COMBINATIONS {
        pipelines.push(spec.parse()?);
    }
    Ok(pipelines)
}

fn values(parameter: &Parameter) -> impl Iterator<Item = String> {
    let numbers: Vec<u64> = parameter.notable_values().filter_map(|v| v.parse().ok()).collect();
    let inner = match numbers[..] {
        [min, max] if max - min < NARROW_RANGE => min + 1..max,
        _ => 0..0,
    };
    parameter.notable_values().chain(inner.map(|value| value.to_string()))
}

/// `data` without as many of its top bits as the pipeline's alphabet lacks.
pub(super) fn within_alphabet(pipeline: &Pipeline, data: &[u8]) -> Result<Vec<u8>> {
    for mask in (0..u8::BITS).map(|lost| u8::MAX >> lost) {
        if pipeline.codec().compress(&[mask]).is_ok() {
            return Ok(data.iter().map(|byte| byte & mask).collect());
        }
    }
    bail!("{pipeline} takes no byte")
}
