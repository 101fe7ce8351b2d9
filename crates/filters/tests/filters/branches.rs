use codec::contract::{self, kinds, property, samples::Sample};
use filters::{arm64, x86_64};

#[test]
fn x86_64_keeps_the_contract() {
    contract::check(x86_64::X86_64::default);
    contract::check_with(x86_64::X86_64::default, &[Sample::new("code", kinds::x86_64(9000))]);
}

#[test]
fn arm64_keeps_the_contract() {
    contract::check(arm64::Arm64::default);
    contract::check_with(arm64::Arm64::default, &[Sample::new("code", kinds::arm64(9001))]);
}

#[test]
fn opcodes_inside_operands_do_no_harm() {
    fn holds(picks: Vec<u8>) -> bool {
        let code: Vec<_> = picks
            .iter()
            .map(|pick| [0xE8, 0x8B, 0x05, 0x00, 0xFF][usize::from(pick % 5)])
            .collect();
        x86_64::decompress(&x86_64::compress(&code).unwrap(), code.len()) == Ok(code)
    }
    property(holds as fn(_) -> _);
}

#[test]
fn adrp_gives_its_page() {
    // `adrp x3, 0x7000` at 0x2004, and at 0x9FFC, as the GNU assembler writes them.
    for (word, instruction) in [(0x801, 0xB000_0023u32), (0x27FF, 0xD0FF_FFE3)] {
        let mut code = instruction.to_le_bytes();
        arm64::convert_at(&mut code, word);
        assert_eq!(u32::from_be_bytes(code), 0xF000_0023);
        arm64::restore_at(&mut code, word);
        assert_eq!(code, instruction.to_le_bytes());
    }
}
