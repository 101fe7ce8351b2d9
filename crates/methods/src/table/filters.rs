//! The methods of `filters`.

use filters::{repeats::LongRepeats, x86::X86};

use super::{Built, Memory, Method};

pub(super) const METHODS: &[Method] = &[
    Method {
        explain: explainer!(filters::x86),
        ..Method::new(8, "x86", "the targets of x86 calls as addresses (BCJ)", |_| {
            Ok(Built::block(X86::default()))
        })
        .transform()
    },
    Method {
        explain: explainer!(filters::repeats),
        // The further it sees, the more it finds.
        block_size: 64 << 20,
        memory: |_| Memory::tables(1 << 10).and_per_byte(1, 1),
        ..Method::new(9, "repeats", "removes repeats of 512 bytes or more, at any distance", |_| {
            Ok(Built::block(LongRepeats::default()))
        })
        .transform()
    },
];
