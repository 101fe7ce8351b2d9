use codec::contract::{self, samples};
use filters::x86::{self, X86};

/// Calls to nine functions, with three other bytes after each.
fn code() -> Vec<u8> {
    let call = |(index, word): (i32, u64)| {
        let distance = (word % 9) as i32 * 4096 - 8 * index;
        [&[0xE8][..], &distance.to_le_bytes(), &[0x48, 0x89, 0xC7]].concat()
    };
    (0..2000).zip(samples::random(1)).flat_map(call).collect()
}

#[test]
fn keeps_the_contract() {
    contract::check(X86::default);
    contract::check_with(X86::default, &[samples::Sample::new("calls", code())]);
}

#[test]
fn calls_to_one_function_become_equal() {
    let converted = x86::compress(&code()).unwrap();
    let targets: std::collections::BTreeSet<_> =
        x86::calls(&converted).map(|call| call.operand).collect();
    assert!(targets.into_iter().eq((0..9).map(|function| function * 4096 + 5)));
}

#[test]
fn a_far_operand_is_left_alone() {
    let far = [0xE8, 1, 2, 3, 4];
    assert_eq!(x86::compress(&far).unwrap(), far);
}

#[test]
fn it_pays_on_code_alone() {
    assert!(x86::pays(&code()));
    assert!(!x86::pays(&samples::noise(50_000, 1)));
}
