//! The crate's tests. Most make the same calls of `flate` and of flate2 with zlib-rs, and compare what they see.

mod adapters;
mod behaviour;
mod cases;
mod slices;

/// Compiles `$items` twice: in the module `ours`, where `library` is `flate`, and in `theirs`, where it is flate2.
macro_rules! for_both {
    ($($items:item)*) => {
        mod ours {
            use flate as library;

            use super::*;

            $($items)*
        }

        mod theirs {
            use flate2 as library;

            use super::*;

            $($items)*
        }
    };
}
use for_both;
