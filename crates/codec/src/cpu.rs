//! Choosing machine code at run time, so that a plain build gets the fast paths, and hints to the
//! memory system.
//!
//! Results never depend on the path taken.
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
        (present && kernels_are_on()).then_some(Self(()))
    }

    /// Calls `work` from a function compiled with these instructions. Only code inlined into
    /// it gains, so mark the closure and its hot callees `#[inline(always)]`.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        // A soft-float target, such as a kernel's, has no vector registers to enable.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` comes only from `detect`, which found each of these features.
            unsafe { enabled(work) }
        }
        #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
        work()
    }
}

#[cfg(fuzzing)]
static KERNELS_ARE_ON: core::sync::atomic::AtomicBool = core::sync::atomic::AtomicBool::new(true);

/// Whether an `unsafe` kernel may run in place of its safe twin. Only a fuzzer's build can say no.
#[doc(hidden)]
#[inline(always)]
pub fn kernels_are_on() -> bool {
    #[cfg(fuzzing)]
    return KERNELS_ARE_ON.load(core::sync::atomic::Ordering::Relaxed);
    #[cfg(not(fuzzing))]
    true
}

/// Lets a fuzzer run the same input through the kernels and through their twins.
#[cfg(fuzzing)]
pub fn switch_kernels(on: bool) {
    KERNELS_ARE_ON.store(on, core::sync::atomic::Ordering::Relaxed);
}

/// Runs safe code with the best instructions available: see [`Avx2::run`].
///
/// Bit-level loops gain most, from one-cycle variable shifts and bit counts.
#[inline]
pub fn accelerated<T>(work: impl FnOnce() -> T) -> T {
    // Inlined, its variables would be on the stack beside the vector code's.
    #[inline(never)]
    fn portable<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    match Avx2::detect() {
        Some(avx2) => avx2.run(work),
        None => portable(work),
    }
}

/// Asks the processor to start loading `items[index]`, if there is one. It changes no result.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is enabled, and a prefetch neither reads nor faults, whatever its address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch neither reads nor faults, whatever its address.
    unsafe {
        let address = items.as_ptr().wrapping_add(index).addr();
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack, preserves_flags));
    }
    let _ = (items, index);
}

/// Asks Linux to back a large allocation with huge pages, for a table whose accesses are so scattered
/// that translating their addresses takes much of the time. It changes no result.
#[cfg(feature = "alloc")]
pub fn prefer_huge_pages<T>(items: &mut alloc::vec::Vec<T>) {
    #[cfg(all(feature = "std", target_os = "linux", not(miri)))]
    {
        /// Two huge pages. A smaller table fits the translation cache as it is.
        const WORTHWHILE: usize = 4 << 20;

        let start = items.as_mut_ptr().cast::<libc::c_void>();
        let len = items.capacity() * size_of::<T>();
        if len >= WORTHWHILE {
            // SAFETY: this only reads a constant of the system.
            let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(1) as usize;
            // Whole pages, so that the mapping is not split and can still grow in place.
            let lead = start.addr() % page;
            // SAFETY: the pages are mapped, since each holds a part of the allocation. This advice
            // changes neither their contents nor their protection, and a refusal does no harm.
            unsafe {
                libc::madvise(start.wrapping_byte_sub(lead), lead + len, libc::MADV_HUGEPAGE)
            };
        }
    }
    let _ = items;
}
