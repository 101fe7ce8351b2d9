//! The call into libsais. Its safe twin is `super::forward`.
#![allow(unsafe_code)]

use crate::{Error, MAX_LEN, Result, Threads};

pub(super) fn forward(text: &mut [u8], stride: usize, rows: &mut [u32], _: Threads) -> Result<()> {
    let len = text.len();
    // For an empty text, libsais would still write the first row.
    assert!((1..=MAX_LEN).contains(&len));
    assert!(stride.is_power_of_two());
    assert!(stride <= MAX_LEN);
    assert!(rows.len() == len.div_ceil(stride));
    let mut scratch = codec::memory::with_capacity::<i32>(len)?;
    codec::cpu::prefer_huge_pages(&mut scratch);
    let text = text.as_mut_ptr();
    // SAFETY: libsais reads and then writes `len` bytes of text, which it allows to be one buffer.
    // It writes one row for each `stride` bytes, and at most `len` integers of scratch, which it
    // never reads first. Those sizes, and that they fit an `i32`, are asserted above. The table of
    // frequencies may be null.
    let status = unsafe {
        libsais_sys::libsais::libsais_bwt_aux(
            text,
            text,
            scratch.as_mut_ptr(),
            len as i32,
            0,
            core::ptr::null_mut(),
            stride as i32,
            rows.as_mut_ptr().cast(),
        )
    };
    if status == 0 { Ok(()) } else { Err(Error::OutOfMemory { bytes: 4 * len as u64 }) }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    #[test]
    #[should_panic = "contains(&len)"]
    fn an_empty_text_never_reaches_libsais() {
        _ = super::forward(&mut [], 64, &mut [], crate::Threads::ONE);
    }

    #[test]
    fn libsais_agrees_with_our_sorter() {
        for sample in
            codec::contract::samples::standard().iter().filter(|sample| !sample.data.is_empty())
        {
            let [theirs, ours] = [super::forward, crate::bwt::forward].map(|forward| {
                let mut last = sample.data.clone();
                let mut rows = vec![0; sample.data.len().div_ceil(64)];
                forward(&mut last, 64, &mut rows, crate::Threads::ONE).map(|()| (last, rows))
            });
            assert!(ours.is_ok(), "{}", sample.name);
            assert!(ours == theirs, "{}", sample.name);
        }
    }
}
