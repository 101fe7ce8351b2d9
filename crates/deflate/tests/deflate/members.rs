//! The headers and members of gzip files.

use std::io::Read;

use deflate::gzip::{self, Header};
use deflate::io::Reader;
use deflate::{Input, OnePass, Salvage, Status, Stream};
use flate2::{Compression, GzBuilder};

use super::*;

fn full_header() -> Header {
    let mut header = Header::default();
    header.name = Some(b"caf\xE9.txt".to_vec());
    header.comment = Some(b"".to_vec());
    header.extra = Some(b"BC\x02\0\x1B\0".to_vec());
    header.modified = 1_234_567_890;
    header.system = 3;
    header
}

#[test]
fn headers_cross() {
    let header = full_header();
    let builder =
        GzBuilder::new().filename(&b"caf\xE9.txt"[..]).comment("").extra(&b"BC\x02\0\x1B\0"[..]);
    let mut encoder =
        builder.mtime(1_234_567_890).operating_system(3).write(Vec::new(), Compression::default());
    encoder.write_all(b"text").unwrap();
    let theirs = encoder.finish().unwrap();
    assert_eq!(Gzip::default().with_header(header.clone()).compress(b"text").unwrap(), theirs);

    let mut reader = Reader::decoder(&theirs[..], &Gzip::default(), 4);
    assert_eq!(reader.core().gzip_header(), None);
    reader.read_exact(&mut [0; 4]).unwrap();
    assert_eq!(reader.core().gzip_header(), Some(&header));
    contract::check_one_pass_with(
        || Gzip::default().with_header(full_header()),
        &samples::standard()[..3],
    );
}

#[test]
fn the_header_is_that_of_the_last_byte_given_out() {
    const LEN: usize = 12_000;

    let member = |(name, len): (&str, usize)| {
        let mut header = Header::default();
        header.name = Some(name.into());
        Gzip::default().with_header(header).compress(&name.as_bytes().repeat(len)).unwrap()
    };
    let file = [("a", LEN), ("-", 0), ("b", LEN), ("c", LEN), ("-", 0)].map(member).concat();
    let name =
        |decoder: &deflate::Decoder| decoder.gzip_header().unwrap().name.as_ref().unwrap()[0];
    for piece_len in [1, 5000, LEN, 3 * LEN] {
        let mut piece = vec![0; piece_len];
        let mut reader = Reader::decoder(&file[..], &Gzip::default(), u64::MAX);
        while let count @ 1.. = reader.read(&mut piece).unwrap() {
            assert_eq!(name(reader.core()), piece[count - 1]);
        }
        assert_eq!(name(reader.core()), b'c');

        let mut stream = Stream::new(Gzip::default().decoder(), u64::MAX);
        let mut rest = &file[..];
        while stream.total_out() < 3 * LEN as u64 {
            let progress = stream.process(rest, Input::Last, &mut piece).unwrap();
            rest = &rest[progress.consumed..];
            assert_eq!(name(stream.core()), piece[progress.produced - 1]);
        }
    }
}

#[test]
fn a_headers_checksum_is_verified() {
    let plain = gzip::compress(b"text").unwrap();
    let mut header = plain[..10].to_vec();
    header[3] = 2;
    let mut coded = [&header, &crc32fast::hash(&header).to_le_bytes()[..2], &plain[10..]].concat();
    assert_eq!(gzip::decompress(&coded, 4).unwrap(), b"text");
    coded[4] ^= 1;
    assert_eq!(
        gzip::decompress(&coded, 4),
        Err(Error::corrupt(10, "the header's checksum does not match"))
    );
}

#[test]
fn a_name_has_no_zero_and_only_so_much_is_kept() {
    let mut header = Header::default();
    header.name = Some(vec![b'a'; 1 << 20]);
    let coded = Gzip::default().with_header(header.clone()).compress(b"").unwrap();
    assert_eq!(Header::read(&coded).unwrap().name.unwrap().len(), 65_535);
    header.name = Some(vec![0]);
    assert!(Gzip::default().with_header(header).compress(b"").is_err());
}

#[test]
fn members_are_joined_but_share_no_history() {
    let member = |text: &[u8]| gzip::compress(text).unwrap();
    let joined = [member(b"one "), member(b""), member(b"two"), vec![0; 5]].concat();
    assert_eq!(gzip::decompress(&joined, 7).unwrap(), b"one two");
    let followed = [&member(b"one")[..], b"more"].concat();
    assert_eq!(
        gzip::decompress(&followed, 7),
        Err(Error::corrupt(followed.len() - 4, "data follows the stream"))
    );

    let text = samples::text(9000);
    let first = member(&text);
    let reaching = Deflate::default().with_dictionary(&text).compress(&text).unwrap();
    let second = [&first[..10], &reaching, &first[first.len() - 8..]].concat();
    assert!(
        gzip::decompress(&[first, second].concat(), usize::MAX)
            .unwrap_err()
            .to_string()
            .contains("beyond the start")
    );
}

#[test]
fn the_first_member_ends_without_waiting() {
    let coded = gzip::compress(b"text").unwrap();
    let mut stream = Stream::new(Gzip::default().with_streams(Streams::First).decoder(), u64::MAX);
    assert_eq!(
        stream.process(&coded, Input::Partial, &mut [0; 9]).unwrap().status,
        Status::Finished
    );
}

#[test]
fn a_length_wraps_at_4_gib() {
    const MIB: usize = 1 << 20;
    // A flushed stretch of zeros decodes alike wherever it stands, so it can be repeated.
    let mut writer = deflate::io::Writer::encoder(Vec::new(), &Deflate::default());
    writer.write_all(&vec![0; MIB]).and_then(|()| writer.flush()).unwrap();
    let mut one = crc32fast::Hasher::new();
    one.update(&vec![0; MIB]);
    let mut all = crc32fast::Hasher::new();
    (0..4097).for_each(|_| all.combine(&one));
    let empty = gzip::compress(b"").unwrap();
    let coded = [
        &empty[..10],
        &writer.get_ref().repeat(4097),
        &empty[10..12],
        &all.finalize().to_le_bytes(),
        &(MIB as u32).to_le_bytes(),
    ]
    .concat();
    let mut reader = Reader::decoder(&coded[..], &Gzip::default(), u64::MAX);
    assert_eq!(std::io::copy(&mut reader, &mut std::io::sink()).unwrap(), 4097 << 20);
}

fn stored(text: &[u8]) -> Vec<u8> {
    Gzip::new(Level::STORE).compress(text).unwrap()
}

/// The data, and each fault with how much came before it.
fn recovered(damaged: &[u8]) -> (Vec<u8>, Vec<(usize, Error)>) {
    let mut data = Vec::new();
    let mut faults = Vec::new();
    let outcome: Result<(), Error> = gzip::recover(damaged, |salvage| {
        match salvage {
            Salvage::Data(bytes) => data.extend_from_slice(bytes),
            Salvage::Fault(fault) => faults.push((data.len(), fault)),
        }
        Ok(())
    });
    outcome.unwrap();
    (data, faults)
}

#[test]
fn recovery_goes_on_from_the_next_intact_member() {
    let mut damaged =
        [stored(b"one "), stored(b"two "), [0x1F, 0x8B].repeat(100), stored(b"three")].concat();
    damaged[stored(b"one ").len() + 15] = b'T';
    let (data, faults) = recovered(&damaged);
    assert_eq!(data, b"one Two three");
    assert_eq!(faults, [(8, Error::corrupt(46, "the checksum does not match"))]);
}

#[test]
fn recovery_tells_a_member_that_was_overrun_from_a_file_inside() {
    let inner = stored(b"text");
    let outer = stored(&inner);
    assert_eq!(recovered(&outer[..outer.len() - 1]).0, inner);

    let cut = &stored(&[b'-'; 999])[..20];
    assert!(recovered(&[cut, &stored(b"one "), &stored(b"two")].concat()).0.ends_with(b"one two"));
}

#[test]
fn recovery_writes_no_part_again_and_again() {
    // Every other member is a stored block that leads on to the next such, to the end of the file.
    let unit =
        [&gzip::compress(b"").unwrap()[..], &stored(b"")[..10], &[0, 30, 0, !30, !0]].concat();
    let damaged = unit.repeat(30_000);
    assert!(recovered(&damaged).0.len() < 2 * damaged.len());
}
