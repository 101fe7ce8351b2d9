//! A method of the user's own, in pipelines and frames.

use std::io::Read;

use frame::{
    Built, Codec, CodecError, DecodeOptions, Decoder, EncodeOptions, Error, Method, MethodTable,
    Output, Parameter, SpecError,
};

/// Subtracts the byte that is so far back.
struct Delta(usize);

impl Codec for Delta {
    fn compress_bound(&self, len: usize) -> usize {
        len
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<(), CodecError> {
        let earlier = std::iter::repeat_n(&0, self.0).chain(input);
        input.iter().zip(earlier).try_for_each(|(byte, &base)| output.push(byte.wrapping_sub(base)))
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<(), CodecError> {
        output.extend(input)?;
        let bytes = output.written_mut();
        (self.0..bytes.len()).for_each(|at| bytes[at] = bytes[at].wrapping_add(bytes[at - self.0]));
        Ok(())
    }
}

const STRIDE: &[Parameter] = &[Parameter::integer("stride", 1..=8, 1)];

const fn delta(id: u8, name: &'static str) -> Method {
    Method::new(id, name, "differences", |stage| Ok(Built::block(Delta(stage.get("stride")?))))
        .with_parameters(STRIDE)
        .transform()
}

static OWN: [Method; 1] = [delta(112, "my-delta")];

fn table() -> MethodTable {
    MethodTable::with(&OWN).unwrap()
}

fn ramps() -> Vec<u8> {
    (0..50_000u32).flat_map(|step| [step, 3 * step, 5 * step].map(|value| value as u8)).collect()
}

fn framed() -> Vec<u8> {
    let pipeline = table().parse("my-delta:stride=3+huffman").unwrap();
    frame::compress_with(&ramps(), &EncodeOptions::new(pipeline)).unwrap()
}

#[test]
fn every_reader_takes_the_table() {
    let coded = framed();
    let options = DecodeOptions::default().with_table(table());
    assert!(coded.len() < ramps().len() / 4);
    assert!(frame::decompress_with(&coded, options) == Ok(ramps()));

    let mut streamed = Vec::new();
    Decoder::new(&coded[..], options).read_to_end(&mut streamed).unwrap();
    assert!(streamed == ramps());

    let mut recovered = Vec::new();
    assert_eq!(frame::recover(&coded, &mut recovered, options).unwrap(), []);
    assert!(recovered == ramps());

    let summary = frame::summaries(&coded[..], options).next().unwrap().unwrap();
    assert_eq!(summary.pipeline.to_string(), "my-delta:stride=3+huffman");
}

#[test]
fn a_reader_without_the_table_names_the_number() {
    let refusal = frame::decompress(&framed(), usize::MAX);
    assert_eq!(refusal, Err(Error::Spec(SpecError::Unsupported { id: 112 })));
}

#[test]
fn an_own_method_hides_a_built_in_one_of_its_name() {
    static HIDING: [Method; 1] = [delta(127, "rle")];
    let pipeline = MethodTable::with(&HIDING).unwrap().parse("rle").unwrap();
    assert_eq!(pipeline.stages()[0].method().id(), 127);
}

#[test]
fn an_unfit_method_is_refused() {
    const NO_CHOICE: &[Parameter] = &[Parameter::choice("kind", &[], 0)];
    let unfit = [
        (vec![delta(111, "a")], "number is not"),
        (vec![delta(112, "a"), delta(112, "b")], "is taken"),
        (vec![delta(112, "a"), delta(113, "A")], "is taken"),
        (vec![delta(112, "a+b")], "letters"),
        (vec![delta(112, "a").with_parameters(const { &[STRIDE[0]; 33] })], "more than 32"),
        (vec![delta(112, "a").with_parameters(NO_CHOICE)], "default"),
    ];
    for (methods, reason) in unfit {
        let message = MethodTable::with(methods.leak()).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
