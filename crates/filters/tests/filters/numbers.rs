use codec::contract::{self, kinds, property, samples::Sample};
use filters::escapes::{self, Escapes};
use filters::numbers::{self, Numbers};

fn skeleton(text: &str) -> String {
    let mut skeleton = Vec::new();
    numbers::skeleton(text.as_bytes(), &mut skeleton).unwrap();
    String::from_utf8(skeleton).unwrap()
}

#[test]
fn keeps_the_contract() {
    contract::check(Numbers::default);
    contract::check_with(
        Numbers::default,
        &[Sample::new("log", kinds::log(500)), Sample::new("digits", b"1 ".repeat(999))],
    );
    assert!(contract::check_mutations(&mut Numbers::default(), &kinds::log(3000), 2000) > 0);
}

#[test]
fn numbers_are_cut_where_a_reader_would() {
    let cases = [
        ("took 0.25 s", "took 0 s"),
        ("10.250.5.161:50010", "0.0.0.0:0"),
        ("req-450cfe03-d536 0xDEADBEEF1", "req-0-0 0x0"),
        ("face utf8 bad1x Cafe1", "face utf0 0x Cafe0"),
        ("12345678901234567890123", "00"),
    ];
    for (text, expected) in cases {
        assert_eq!(skeleton(text), expected);
    }
}

#[test]
fn any_mix_of_digits_comes_back() {
    fn holds(picks: Vec<u8>) -> bool {
        let pieces = ["0", "9", ".", "a", "F", "x", " ", "00000000", "99999999999", "abcdef012"];
        let text: Vec<u8> = picks
            .iter()
            .flat_map(|&pick| pieces[usize::from(pick) % pieces.len()].bytes())
            .collect();
        numbers::decompress(&numbers::compress(&text).unwrap(), text.len()) == Ok(text)
    }
    property(holds as fn(_) -> _);
}

#[test]
fn escapes_keep_the_contract() {
    let odd = br"\u0041 \u00E9 \ud83d\ude00 \\u00e9 \u07ff\u0800\uffff \u12";
    contract::check(Escapes::default);
    contract::check_with(
        Escapes::default,
        &[Sample::new("odd escapes", [&odd[..], "é".as_bytes()].concat())],
    );
}

#[test]
fn escapes_pay_only_where_they_are_common() {
    assert!(escapes::pays(&kinds::json(9000)));
    assert!(!escapes::pays(&kinds::xml(9000)));
}
