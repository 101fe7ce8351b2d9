//! Choosing machine code at run time, so that a plain build gets the fast paths.
//!
//! This is the crate's only `unsafe` code. Results never depend on the path taken.
#![allow(unsafe_code)]

/// Proof that this processor has the x86-64-v3 instructions: AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    /// Asks the processor. Without `std`, only features enabled at compile time count.
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let present = {
            use std::is_x86_feature_detected as has;
            has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
        };
        #[cfg(not(all(target_arch = "x86_64", feature = "std")))]
        let present = cfg!(all(
            target_arch = "x86_64",
            target_feature = "avx2",
            target_feature = "bmi1",
            target_feature = "bmi2",
            target_feature = "lzcnt",
            target_feature = "popcnt",
        ));
        present.then_some(Self(()))
    }

    /// Calls `work` from a function compiled with these instructions. Only code inlined into
    /// it gains, so mark the closure and its hot callees `#[inline(always)]`.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` comes only from `detect`, which found each of these features.
            unsafe { enabled(work) }
        }
        #[cfg(not(target_arch = "x86_64"))]
        work()
    }
}

/// Runs safe code with the best instructions available: see [`Avx2::run`].
///
/// Bit-level loops gain most, from one-cycle variable shifts and bit counts.
#[inline]
pub fn accelerated<T>(work: impl FnOnce() -> T) -> T {
    match Avx2::detect() {
        Some(avx2) => avx2.run(work),
        None => work(),
    }
}
