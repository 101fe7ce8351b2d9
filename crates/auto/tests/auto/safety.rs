use auto::{Auto, Effort, Error};
use codec::contract::{self, kinds, samples};

use crate::{DATABASE, size};

#[test]
fn keeps_the_contract() {
    contract::check(Auto::default);
    contract::check_with(Auto::default, &kinds::all(12_000));
}

#[test]
fn every_effort_keeps_the_contract() {
    let inputs =
        [samples::Sample::new("empty", []), samples::Sample::new("table", kinds::json(20_000))];
    for effort in [Effort::Fastest, Effort::VeryFast, Effort::Faster, Effort::Fast, Effort::Best] {
        contract::check_with(|| Auto::new(effort), &inputs);
    }
}

#[test]
fn damage_is_harmless() {
    for plain in
        kinds::all(12_000).into_iter().map(|sample| sample.data).chain([DATABASE[..50_000].into()])
    {
        assert!(contract::check_mutations(&mut Auto::default(), &plain, 300) > 0);
    }
}

#[test]
fn a_flawed_file_comes_back() {
    for sample in kinds::all(30_000) {
        let mut flawed = sample.data;
        for (round, word) in samples::random(5).take(400).enumerate() {
            flawed[(word >> 32) as usize % 30_000] =
                if word & 1 == 0 { (word >> 8) as u8 } else { b"9-.\n,"[(word >> 8) as usize % 5] };
            if round % 100 == 9 {
                size(&flawed);
            }
        }
    }
}

#[test]
fn a_hostile_plan_is_refused() {
    // After the flags and a length of 100: the number of regions, and each one's kind, length and argument.
    let plans: [(&[u8], &str); 6] = [
        (&[1, 0, 99], "do not cover"),
        (&[1, 0, 101], "out of range"),
        (&[1, 9, 100], "unknown kind"),
        (&[2, 0, 50, 1, 50, 51], "out of range"),
        (&[1, 1, 100, 0], "copies itself"),
        (&[99, 0, 1], "out of range"),
    ];
    for (plan, reason) in plans {
        let error =
            auto::decompress(&[&[0x12, 100], plan, &[0; 9]].concat(), usize::MAX).unwrap_err();
        assert!(error.to_string().contains(reason), "{plan:?}: {error}");
    }
    assert_eq!(auto::decompress(&[0x12, 100], 99), Err(Error::OutputLimit { limit: 99 }));
}

#[test]
fn parts_of_an_absurd_length_are_refused() {
    const MIX_IN_PARTS: u8 = 7;

    for part_len in [1, 1 << 30] {
        let lens = [1 << 30, part_len].into_iter().flat_map(codec::varint::bytes);
        let stream = Vec::from_iter([MIX_IN_PARTS].into_iter().chain(lens).chain(*b"\x05abcde"));
        let error = auto::decompress(&stream, usize::MAX).unwrap_err().to_string();
        assert!(error.contains("too short") || error.contains("out of range"), "{error}");
    }
}

#[test]
fn escapes_that_lengthen_the_text_are_refused_under_any_limit() -> auto::Result<()> {
    const ESCAPES_AND_LZ_HUFFMAN: u8 = 0x24;

    let stream = |text: &[u8]| -> auto::Result<Vec<u8>> {
        let converted = byte_filters::escapes::compress(text)?;
        Ok([vec![ESCAPES_AND_LZ_HUFFMAN], lz_huffman::compress(&converted)?].concat())
    };
    assert_eq!(auto::decompress(&stream(br"caf\u00e9")?, 9)?, br"caf\u00e9");
    // Each byte beyond ASCII gains a mark.
    let lengthened = stream("café".as_bytes())?;
    assert!(auto::decompress(&lengthened, "café".len()).is_err());
    assert!(matches!(auto::decompress(&lengthened, 100), Err(Error::Corrupt { .. })));
    Ok(())
}
