use auto::{Auto, Codec, Threads};
use codec::contract::kinds;
use codec::contract::samples::{self, Sample};

use crate::{descriptions, size};

fn members() -> Vec<Sample> {
    let mut members = kinds::all(150_001);
    members.insert(3, Sample::new("text", samples::text(90_000)));
    members
}

fn alone(members: &[Sample]) -> usize {
    members.iter().map(|member| size(&member.data)).sum()
}

#[test]
fn a_tar_is_no_larger_than_its_files() {
    let members = members();
    assert!(size(&kinds::tar(&members)) < alone(&members) * 101 / 100);
}

#[test]
fn a_block_may_start_inside_a_member() {
    let members = members();
    assert!(size(&kinds::tar(&members)[1234..]) < alone(&members) * 102 / 100);
}

#[test]
fn files_with_nothing_between_them_are_told_apart() {
    let members = kinds::all(400_001);
    let joined: Vec<u8> = members.iter().flat_map(|member| member.data.clone()).collect();
    assert!(size(&joined) < alone(&members) * 115 / 100);
}

#[test]
fn small_tables_share_their_statistics() {
    let whole = kinds::csv(400_000);
    let pieces: Vec<_> = whole.chunks(20_000).map(|piece| Sample::new("part", piece)).collect();
    let found = descriptions(&kinds::tar(&pieces));
    assert_eq!(
        found.iter().filter(|description| description.starts_with("table")).count(),
        1,
        "{found:?}"
    );
}

#[test]
fn a_second_copy_is_nearly_free() {
    let sound = Sample::new("sound", kinds::sound(100_000));
    assert!(size(&kinds::tar(&[sound.clone(), sound.clone()])) < size(&sound.data) + 300);
}

#[test]
fn a_second_copy_is_found_through_its_silence() {
    let mut sound = kinds::sound(100_000);
    sound[49_000..51_000].fill(0);
    assert!(size(&sound.repeat(2)) < size(&sound) + 300);
}

#[test]
fn threads_do_not_change_the_stream() {
    let plain = kinds::tar(&members());
    let mut codec = Auto::default();
    let coded = codec.compress(&plain).unwrap();
    codec.set_threads(Threads::new(3));
    assert!(codec.compress(&plain).as_ref() == Ok(&coded));
    assert!(codec.decompress(&coded, plain.len()) == Ok(plain));
}
