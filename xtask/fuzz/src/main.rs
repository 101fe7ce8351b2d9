//! One fuzzer for all the checks, since each would link all the crates. The variables `CHECK` and
//! `FAMILY` say what to run.
#![no_main]

use std::{env, sync::LazyLock};

static TARGET: LazyLock<[String; 2]> =
    LazyLock::new(|| ["CHECK", "FAMILY"].map(|name| env::var(name).unwrap_or_default()));

libfuzzer_sys::fuzz_target!(|input: &[u8]| pressworks_fuzz::run(&TARGET[0], &TARGET[1], input));
