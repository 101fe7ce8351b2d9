//! The tests that every codec must pass, written once.
//!
//! Each check takes a function that makes the codec, and panics with the failing sample's name.

mod block;
// The generators of test data are for our own tests. They were released, so they stay, but out of sight.
#[cfg_attr(not(released_api), doc(hidden))]
pub mod kinds;
mod one_pass;
pub mod samples;

pub use block::{check, check_mutations, check_with};
pub use one_pass::{check_flush, check_one_pass, check_one_pass_with};

/// Runs a quickcheck property a hundred times from a fixed seed.
pub fn property(test: impl quickcheck::Testable) {
    let generator = quickcheck::Gen::from_size_and_seed(100, 0x5EED);
    quickcheck::QuickCheck::new().rng(generator).tests(100).quickcheck(test);
}
