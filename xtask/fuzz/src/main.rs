//! One fuzzer for all the checks, since each would link all the crates. The variables `CHECK`, `FAMILY` and
//! `LIMIT` say what to run.
#![no_main]

use std::{env, sync::LazyLock};

static CHECK: LazyLock<String> = LazyLock::new(|| variable("CHECK"));
static FAMILY: LazyLock<String> = LazyLock::new(|| variable("FAMILY"));
static LIMIT: LazyLock<usize> =
    LazyLock::new(|| variable("LIMIT").parse().expect("LIMIT is a number"));

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| pressworks_fuzz::run(&CHECK, &FAMILY, *LIMIT, input));
