//! Every method's bare stream, under any options.

use codec::{Error, Input, Output, Resumable, Status, Stream};
use frame::Pipeline;

use crate::kernels::with_twins;

/// A byte picks the method, and eight more its options: zero for the default, then the notable
/// values, then small numbers.
fn split<'a>(family: &str, input: &'a [u8]) -> Option<(Pipeline, &'a [u8])> {
    let methods =
        frame::families().iter().find(|known| known.name() == family).expect("a family").methods();
    let ([pick, picks @ ..], data) = input.split_first_chunk::<9>()?;
    let method = &methods[usize::from(*pick) % methods.len()];
    let options = method.parameters().iter().zip(picks).filter(|&(_, &pick)| pick > 0).map(
        |(parameter, &pick)| {
            let value = parameter
                .notable_values()
                .nth(usize::from(pick) - 1)
                .unwrap_or((pick / 4).to_string());
            format!("{}={value}", parameter.key())
        },
    );
    let spec = format!("{}:{}", method.name(), options.collect::<Vec<_>>().join(","));
    Some((spec.parse().ok()?, data))
}

fn in_pieces(core: impl Resumable, mut input: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    let piece_len = 1 + input.len() % 97;
    let mut stream = Stream::new(core, limit as u64);
    let mut result = Vec::new();
    let mut buffer = [0; 1000];
    loop {
        let kind = if input.is_empty() { Input::Last } else { Input::Partial };
        let progress = stream.process(&input[..piece_len.min(input.len())], kind, &mut buffer)?;
        input = &input[progress.consumed..];
        result.extend_from_slice(&buffer[..progress.produced]);
        if progress.status == Status::Finished {
            return Ok(result);
        }
    }
}

/// The result must not depend on what the buffer or the codec held, on how the input arrives, nor on
/// whether the `unsafe` kernels or their twins run.
pub(crate) fn decode(family: &str, limit: usize, input: &[u8]) {
    let Some((pipeline, stream)) = split(family, input) else { return };
    let mut codec = pipeline.codec();
    let mut buffer = vec![0xFF; limit];
    let grown = codec.decompress(stream, limit).ok();
    let len = with_twins(|| pipeline.codec().decompress_into(stream, &mut buffer).ok());
    assert!(
        grown.as_deref() == len.map(|len| &buffer[..len]),
        "{pipeline}: the buffer or a kernel shows"
    );
    if let Some(core) = pipeline.stream_decoder() {
        // A core stops at its stream's end, and leaves what follows to its caller.
        let first = Output::collect(limit, |output| codec.decode_first(stream, output).map(drop));
        assert!(in_pieces(core, stream, limit).ok() == first.ok(), "{pipeline}: a stream differs");
    }
    let size = grown.as_ref().map_or(stream.len(), Vec::len);
    let exact = codec.decompress_exact(stream, size).ok();
    assert!(grown.is_none() || exact == grown, "{pipeline}: a known size changes the result");
}

/// `weighted:coder=huffman` builds a code for every byte, so on long inputs it would take nearly all of
/// its family's time.
fn affordable<'a>(pipeline: &Pipeline, plain: &'a [u8]) -> &'a [u8] {
    /// Enough for weights to overtake each other, and for a selection rule to skip.
    const MAX_CODES: usize = 32;

    let rebuilds_its_code = pipeline.to_string().contains("coder=huffman");
    if rebuilds_its_code { &plain[..plain.len().min(MAX_CODES)] } else { plain }
}

pub(crate) fn round_trip(family: &str, input: &[u8]) {
    let Some((pipeline, plain)) = split(family, input) else { return };
    let plain = affordable(&pipeline, plain);
    let mut codec = pipeline.codec();
    let coded = match codec.compress(plain) {
        Err(Error::InvalidInput { .. }) => return,
        coded => coded.unwrap(),
    };
    assert!(coded.len() <= codec.compress_bound(plain.len()), "{pipeline}: over the bound");
    assert!(codec.decompress(&coded, plain.len()).unwrap() == plain, "{pipeline}: other data");
    let again = with_twins(|| match pipeline.stream_encoder() {
        Some(core) => in_pieces(core, plain, usize::MAX),
        None => pipeline.codec().compress(plain),
    });
    assert!(again.unwrap() == coded, "{pipeline}: a stream or a kernel differs");
}
