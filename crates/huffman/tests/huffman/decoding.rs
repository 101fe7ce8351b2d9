use super::*;

fn reads_back<O: BitOrder>(code: &Code, decoder: &impl Decoder) {
    let mut writer = BitWriter::<O, _>::new(Vec::new());
    code.codewords().for_each(|(symbol, _)| code.write(&mut writer, symbol).unwrap());
    let bytes = writer.finish().unwrap();
    let mut reader = BitReader::<O, _>::new(&bytes);
    code.codewords().for_each(|(symbol, _)| assert_eq!(decoder.read(&mut reader), Ok(symbol)));
}

#[test]
fn kleins_skeleton() -> Result<()> {
    let lengths: Vec<u32> = (3..)
        .zip([1, 3, 4, 8, 15, 32, 63, 74])
        .flat_map(|(length, count)| vec![length; count])
        .collect();
    let code = complete(&lengths, Order::ShortestFirst);
    let skeleton = Skeleton::new(&code)?;
    let column =
        |at: usize| [3, 4, 5, 6, 7, 8, 9, 10].map(|length| skeleton.level(length).unwrap()[at]);
    assert_eq!(
        [0, 1, 2].map(column),
        [
            [0, 2, 10, 28, 72, 174, 412, 950],
            [0, 1, 4, 8, 16, 31, 63, 126],
            [0, 1, 6, 20, 56, 143, 349, 824]
        ]
    );
    assert_eq!(
        [
            Tree::new(&code).node_count(),
            skeleton.node_count(),
            Skeleton::reduced(&code)?.node_count()
        ],
        [399, 49, 13]
    );
    Ok(())
}

#[test]
fn the_decoders_agree() -> Result<()> {
    let fibonacci = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)))
        .map(|pair| pair.0)
        .take(80)
        .collect();
    let zipf = (1..=1_000_000).map(|rank| 1_000_000 / rank).collect();
    for weights in
        [fibonacci, zipf, vec![1; 512], samples::noise(300, 1).into_iter().map(u64::from).collect()]
    {
        let lengths = lengths::limited(&weights, Code::MAX_LENGTH)?;
        for code in
            [Order::ShortestFirst, Order::LongestFirst].map(|order| complete(&lengths, order))
        {
            reads_back::<Msb>(&code, &Tree::new(&code));
            reads_back::<Lsb>(&code, &FirstCode::new(&code));
            reads_back::<Lsb>(&code, &Table::new(&code));
        }
        let code = complete(&lengths, Order::ShortestFirst);
        reads_back::<Msb>(&code, &Skeleton::new(&code)?);
        reads_back::<Lsb>(&code, &Skeleton::reduced(&code)?);
    }
    Ok(())
}

#[test]
fn a_shape_takes_2n_less_1_bits() -> Result<()> {
    let code = complete(&[2, 1, 3, 3], Order::ShortestFirst);
    let mut writer = BitWriter::<Msb, _>::new(Vec::new());
    assert_eq!(Tree::new(&code).write_shape(&mut writer)?, vec![1, 0, 2, 3]);
    assert_eq!(writer.position(), 7);
    let bytes = writer.finish()?;
    assert_eq!(bytes, [0b1010_1000]);
    let read = |max_leaves| Tree::read_shape(&mut BitReader::<Msb, _>::new(&bytes), max_leaves);
    assert_eq!(read(4)?.look_up(0b110 << 61), Some((2, 3)));
    assert_eq!(read(3).ok(), None);
    Ok(())
}

#[test]
fn a_live_source_is_asked_only_for_the_codeword() -> std::io::Result<()> {
    let code = Code::new(&[1, 2, 3, 3], Order::ShortestFirst, Completeness::Required)?;
    let table = Table::new(&code);
    let source = bitio::IoSource::new(samples::stalled(&[0b1101_1110]));
    let mut reader = BitReader::<Msb, _>::from_source(source);
    [2, 3, 1]
        .into_iter()
        .try_for_each(|symbol| table.read(&mut reader).map(|read| assert_eq!(read, symbol)))
}
