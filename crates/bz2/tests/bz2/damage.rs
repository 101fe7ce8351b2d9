//! Damage is an error, with its place, and the rest can be recovered.

use bz2::{Error, Input, OnePass, Salvage, Status, Stream};

use super::crossing::{their_decoding, theirs};
use super::*;

fn recovered(coded: &[u8]) -> (Vec<u8>, Vec<Error>) {
    let mut data = Vec::new();
    let mut faults = Vec::new();
    let outcome: Result<(), Error> = bz2::recover(coded, |salvage| {
        match salvage {
            Salvage::Data(bytes) => data.extend_from_slice(bytes),
            Salvage::Fault(fault) => faults.push(fault),
        }
        Ok(())
    });
    outcome.unwrap();
    (data, faults)
}

#[test]
fn every_flipped_bit_is_judged_as_bzip2_judges_it() {
    let coded = theirs(&samples::text(900), 1);
    for bit in 0..8 * coded.len() {
        let mut damaged = coded.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(
            bz2::decompress(&damaged, usize::MAX).ok() == their_decoding(&damaged),
            "bit {bit}"
        );
    }
}

#[test]
fn every_cut_is_a_truncation() {
    let coded = theirs(&samples::text(900), 1);
    for len in 0..coded.len() {
        assert_eq!(bz2::decompress(&coded[..len], usize::MAX), Err(Error::truncated(len)));
    }
}

#[test]
fn the_blocks_before_a_fault_come_out_and_none_of_its_own() {
    let plain = samples::noise(450_000, 1);
    let mut coded = level_one().compress(&plain).unwrap();
    coded[250_000] ^= 1;
    for threads in [1, 4] {
        let mut stream =
            Stream::new(level_one().with_threads(Threads::new(threads)).decoder(), u64::MAX);
        let mut output = vec![0; plain.len()];
        assert_eq!(stream.process(&coded, Input::Last, &mut output).unwrap().produced, 200_000);
        let fault = stream.process(&[], Input::Last, &mut output);
        assert!(
            matches!(fault, Err(Error::CorruptBlock { block: 3, offset: 200_000..302_000, .. })),
            "{fault:?}"
        );
    }
}

#[test]
fn a_wrong_checksum_of_the_stream_blames_no_block() {
    let mut coded = theirs(b"one block", 9);
    let damaged = coded.len() - 2;
    coded[damaged] ^= 1;
    let error = bz2::decompress(&coded, 99).unwrap_err();
    let Error::Corrupt { offset, reason } = error else { panic!("{error}") };
    assert_eq!(reason, "the stream's checksum does not match");
    assert!((damaged - 3..=damaged).contains(&(offset as usize)), "{offset}");
    assert_eq!(recovered(&coded), (b"one block".to_vec(), vec![error]));
}

#[test]
fn the_first_stream_ends_without_waiting() {
    let coded = theirs(b"text", 9);
    let mut stream = Stream::new(Bzip2::default().with_streams(Streams::First).decoder(), u64::MAX);
    assert_eq!(
        stream.process(&coded, Input::Partial, &mut [0; 9]).unwrap().status,
        Status::Finished
    );
}

#[test]
fn other_bytes_after_the_last_stream_are_an_error() {
    let coded = theirs(b"text", 9);
    let followed = [&coded[..], b"BZh0"].concat();
    assert_eq!(
        bz2::decompress(&followed, 9),
        Err(Error::corrupt(coded.len(), "data follows the stream"))
    );
}

#[test]
fn recovery_loses_only_the_damaged_blocks() {
    let plain = samples::noise(450_000, 1);
    let coded = level_one().compress(&plain).unwrap();
    assert!(recovered(&coded) == (plain.clone(), vec![]));

    let mut damaged = [&coded[..120_000], &coded[170_000..420_000]].concat();
    damaged[1] = 0;
    let (data, faults) = recovered(&damaged);
    assert!(data == [&plain[..100_000], &plain[200_000..400_000]].concat());
    assert_eq!(faults.len(), 3);
    assert_eq!(faults[2], Error::truncated(damaged.len()));
}

#[test]
fn recovery_numbers_the_blocks_as_the_file_has_them() {
    let mut streams = [b"one", b"two", b"six", b"ten"].map(|text| theirs(text, 1));
    // A checksum, a mark, and another checksum.
    for (stream, at) in [(0, 12), (1, 6), (3, 12)] {
        streams[stream][at] ^= 1;
    }
    let (data, faults) = recovered(
        &[&streams[0], &streams[2], &streams[1], &streams[2], &streams[3]]
            .map(Vec::as_slice)
            .concat(),
    );
    assert_eq!(data, b"sixsix");
    assert!(
        matches!(
            faults[..],
            [
                Error::CorruptBlock { block: 1, .. },
                Error::CorruptBlock { block: 3, .. },
                Error::CorruptBlock { block: 5, .. }
            ]
        ),
        "{faults:?}"
    );
}
