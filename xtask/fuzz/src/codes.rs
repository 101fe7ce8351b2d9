//! The decoders that are not methods of the table.

use std::fmt::Debug;

use bitio::{BitOrder, BitReader, Lsb, Msb};
use huffman::decoders::{Decoder, FirstCode, Skeleton, Table, Tree};
use huffman::{Completeness, Order};
use intcodes::{
    Code, Delta, Epsilon, Fibonacci1, Fibonacci2, Gamma, Golomb, MinimalBinary, Omega, Ones, Rice,
    Zeros,
};

pub(crate) fn read(limit: usize, input: &[u8]) {
    let Some((&[pick, low, high], stream)) = input.split_first_chunk() else { return };
    let parameter = u64::from(low) << (high % 57) | 1;
    match pick % 12 {
        0 => integers(Gamma::<Zeros>::default(), stream),
        1 => integers(Delta::<Ones>::default(), stream),
        2 => integers(Epsilon::<Zeros>::default(), stream),
        3 => integers(Omega, stream),
        4 => integers(Fibonacci1, stream),
        5 => integers(Fibonacci2, stream),
        6 => integers(Golomb::new(parameter, Ones).unwrap(), stream),
        7 => integers(Rice::new(u32::from(low % 64), Zeros).unwrap(), stream),
        8 => integers(MinimalBinary::new(parameter).unwrap(), stream),
        9 => _ = prefix_code(stream, low.into()),
        10 => _ = entropy_arith::message::decode_counted(stream, limit),
        _ => {
            _ = lz_family::lzw::gif::unwrap(stream);
            _ = Tree::read_shape(&mut BitReader::<Msb, _>::new(stream), limit);
            _ = bwt_mtf::bwt::rotations::inverse(stream, low.into());
            let mut receiver = lz_family::lzs::Receiver::default();
            stream
                .chunks(usize::from(high) + 1)
                .for_each(|packet| _ = receiver.decompress(packet, limit));
        }
    }
}

/// Values read one at a time must be those read in bulk, and must code back to themselves.
fn integers(code: impl Code + Debug, stream: &[u8]) {
    fn in_order<O: BitOrder>(code: &(impl Code + Debug), stream: &[u8]) {
        let mut reader = BitReader::<O, _>::new(stream);
        let values: Vec<_> = (0..1000).map_while(|_| code.read(&mut reader).ok()).collect();
        for stream in [stream, &code.encode::<O>(&values).unwrap()] {
            let mut in_bulk = vec![0; values.len()];
            code.decode_into::<O>(stream, &mut in_bulk).unwrap();
            assert_eq!(in_bulk, values, "{code:?}");
        }
    }
    in_order::<Msb>(&code, stream);
    in_order::<Lsb>(&code, stream);
}

/// All the decoders of one code must agree.
fn prefix_code(input: &[u8], symbols: usize) -> Option<()> {
    fn symbols_of(decoder: impl Decoder, stream: &[u8]) -> Vec<usize> {
        let mut reader = BitReader::<Msb, _>::new(stream);
        (0..1000).map_while(|_| decoder.read(&mut reader).ok()).collect()
    }
    let (lengths, stream) = input.split_at_checked(symbols % 32)?;
    let lengths: Vec<_> = lengths.iter().map(|&length| u32::from(length % 64)).collect();
    let code = huffman::Code::new(&lengths, Order::ShortestFirst, Completeness::Optional).ok()?;
    let expected = symbols_of(Tree::new(&code), stream);
    assert_eq!(symbols_of(Table::new(&code), stream), expected);
    for skeleton in [Skeleton::new(&code), Skeleton::reduced(&code)].into_iter().flatten() {
        assert_eq!(symbols_of(skeleton, stream), expected);
    }
    let code = huffman::Code::new(&lengths, Order::LongestFirst, Completeness::Optional).ok()?;
    assert_eq!(symbols_of(FirstCode::new(&code), stream), symbols_of(Tree::new(&code), stream));
    Some(())
}
