//! Values worked from the definitions, brute force, and the shared contract.

use codec::contract::{self, property, samples};
use huffman::decoders::{Decoder, FirstCode, Skeleton, Table, Tree};
use huffman::*;

fn cost(weights: &[u64], lengths: &[u32]) -> u64 {
    weights.iter().zip(lengths).map(|(weight, &length)| weight * u64::from(length)).sum()
}

fn complete(lengths: &[u32], order: Order) -> Code {
    Code::new(lengths, order, Completeness::Required).unwrap()
}

#[test]
fn every_method_keeps_the_contract() {
    contract::check(Huffman::default);
    contract::check(shannon::Shannon::default);
    contract::check(shannon_fano::ShannonFano::default);
    contract::check(tunstall::Tunstall::default);
    contract::check_one_pass(fgk::Fgk::default);
    contract::check_one_pass(vitter::Vitter::default);
}

#[test]
fn textbook_lengths() -> Result<()> {
    let p6 = [67, 11, 7, 6, 5, 4];
    assert_eq!(lengths::shannon(&p6), [1, 4, 4, 5, 5, 5]);
    assert_eq!([lengths::shannon_fano(&p6), lengths::huffman(&p6)], [[1, 3, 3, 3, 4, 4]; 2]);
    assert_eq!(lengths::huffman_from_sorted(&[4, 5, 6, 7, 11, 67])?, [4, 4, 3, 3, 3, 1]);
    let optimum = |weights: &[u64]| cost(weights, &lengths::huffman(weights));
    assert_eq!(
        [optimum(&p6), optimum(&[2, 3, 4, 5, 6, 7, 8, 5]), optimum(&[95, 2, 3])],
        [175, 117, 105]
    );
    assert_eq!(optimum(&lengths::extension(&[95, 2, 3], 2)?), 12_215);
    let weights = [20, 16, 15, 12, 11, 10, 10, 6];
    assert_eq!(cost(&weights, &lengths::d_ary(&weights, 3)?), 196);
    assert_eq!(lengths::huffman(&[0, 9, 0]), [0, 1, 0]);
    Ok(())
}

#[test]
fn lengths_are_optimal_and_complete() {
    fn holds(draws: (u8, u8, u8, u8, u8, u8), cap: u8) {
        let weights = <[u8; 6]>::from(draws).map(|draw| 1 + (u64::from(draw).pow(2) >> (draw % 8)));
        let cap = 3 + u32::from(cap % 3);
        let all = (0..cap.pow(6)).map(|n| [0, 1, 2, 3, 4, 5].map(|at| 1 + n / cap.pow(at) % cap));
        let best = all
            .filter(|lengths| lengths.iter().map(|length| 32 >> length).sum::<u32>() <= 32)
            .map(|lengths| cost(&weights, &lengths))
            .min();
        let limited = lengths::limited(&weights, cap).unwrap();
        assert!(
            Some(cost(&weights, &limited)) == best && limited.iter().all(|&length| length <= cap)
        );
        for lengths in [limited, lengths::huffman(&weights), lengths::shannon_fano(&weights)] {
            assert_eq!(infotheory::is_complete(&lengths, 2), Ok(true));
        }
        assert!(infotheory::kraft_sum(&lengths::shannon(&weights), 2).unwrap() <= 1.into());
    }
    property(holds as fn(_, _));
}

#[test]
fn canonical_codewords_in_both_orders() {
    let words = |code: &Code| {
        code.codewords().map(|(_, word)| word.to_string()).collect::<Vec<_>>().join(" ")
    };
    let longest = complete(&[2, 5, 5, 3, 2, 5, 5, 2], Order::LongestFirst);
    assert_eq!(words(&longest), "01 00000 00001 001 10 00010 00011 11");
    assert!(FirstCode::new(&longest).first_codes().eq([2, 1, 1, 2, 0]));
    assert_eq!(
        words(&complete(&[3, 2, 4, 2, 3, 3, 4], Order::ShortestFirst)),
        "100 00 1110 01 101 110 1111"
    );
}

#[test]
fn bad_lengths_are_refused() -> Result<()> {
    let new =
        |lengths: &[u32], completeness| Code::new(lengths, Order::ShortestFirst, completeness);
    assert!(
        new(&[1, 1, 1], Completeness::Optional).is_err()
            && new(&[57], Completeness::Optional).is_err()
    );
    assert!(new(&[1, 2], Completeness::Required).is_err() && lengths::limited(&[1; 5], 2).is_err());
    let code = new(&[1, 2], Completeness::Optional)?;
    let windows = [
        Tree::new(&code).look_up(!0),
        FirstCode::new(&code).look_up(!0),
        Table::new(&code).look_up(!0),
    ];
    assert_eq!(windows, [None; 3]);
    Ok(())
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

fn reads_back<O: bitio::BitOrder>(code: &Code, decoder: &impl Decoder) {
    let mut writer = BitWriter::<O, _>::new(Vec::new());
    code.codewords().for_each(|(symbol, _)| code.write(&mut writer, symbol).unwrap());
    let bytes = writer.finish().unwrap();
    let mut reader = BitReader::<O, _>::new(&bytes);
    code.codewords().for_each(|(symbol, _)| assert_eq!(decoder.read(&mut reader), Ok(symbol)));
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
    assert_eq!(
        (Tree::new(&code).write_shape(&mut writer)?, writer.position()),
        (vec![1, 0, 2, 3], 7)
    );
    let bytes = writer.finish()?;
    assert_eq!(bytes, [0b1010_1000]);
    let read = |max_leaves| Tree::read_shape(&mut BitReader::<Msb, _>::new(&bytes), max_leaves);
    assert_eq!((read(4)?.look_up(0b110 << 61), read(3).ok()), (Some((2, 3)), None));
    Ok(())
}

#[test]
fn tunstall_words() -> Result<()> {
    let (dictionary, mut words, mut codes) =
        (tunstall::Dictionary::new(&[7, 2, 1], 3, 99)?, Vec::new(), Vec::new());
    dictionary.for_each_word(|word| {
        words.push(word.iter().map(|&symbol| ["a", "b", "c"][symbol]).collect::<String>());
    });
    assert_eq!(words.join(" "), "aaa aab aac ab ac b c");
    dictionary.parse([0, 1, 2, 0, 0], |code| {
        codes.push(code);
        Ok(())
    })?;
    assert_eq!(codes, [3, 6, 0]);
    Ok(())
}

#[test]
fn the_tuned_method_caps_deep_trees_at_little_cost() {
    let skewed: Vec<u8> =
        samples::random(1).take(32_768).map(|word| word.trailing_zeros() as u8).collect();
    let (_, lengths) = Huffman::segments(&skewed).next().unwrap();
    let counts: Vec<u64> = (0..=255)
        .map(|byte| skewed.iter().filter(|&&other| other == byte).count() as u64)
        .collect();
    assert_eq!(lengths.iter().max(), Some(&11));
    assert!(
        cost(&counts, &lengths) * 1000
            < cost(&counts, &lengths::limited(&counts, 11).unwrap()) * 1005
    );
    assert!(decompress(&compress(&skewed).unwrap(), skewed.len()) == Ok(skewed));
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
