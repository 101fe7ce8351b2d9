//! The transform beside libsais, and the classic pipeline beside bzip2.

use std::time::Duration;

use anyhow::{Result, ensure};
use codec::contract::samples::fibonacci_word;
use libsais_sys::libsais::{libsais, libsais_bwt_aux, libsais_unbwt_aux};

use crate::harness::{ratio, speed};
use crate::{Bench, Contender};

/// Scratch space on the same pages as ours.
fn scratch(len: usize) -> Vec<i32> {
    let mut scratch = Vec::with_capacity(len);
    codec::cpu::prefer_huge_pages(&mut scratch);
    scratch
}

/// libsais with as many auxiliary indexes as we have, which follow the last column.
fn peer() -> Contender {
    const INDEXES: usize = 32;
    let stride = |len: usize| len.div_ceil(INDEXES).next_power_of_two().max(2) as i32;
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        let len = plain.len();
        let mut rows = [0i32; INDEXES];
        let mut scratch = scratch(len);
        // SAFETY: `coded` and `scratch` hold `len` items, and the stride gives at most 32 rows.
        let status = unsafe {
            libsais_bwt_aux(
                plain.as_ptr(),
                coded[..len].as_mut_ptr(),
                scratch.as_mut_ptr(),
                len.try_into()?,
                0,
                std::ptr::null_mut(),
                stride(len),
                rows.as_mut_ptr(),
            )
        };
        ensure!(status == 0, "libsais failed");
        coded[len..][..4 * INDEXES].copy_from_slice(rows.map(i32::to_ne_bytes).as_flattened());
        Ok(len + 4 * INDEXES)
    };
    let decode = move |coded: &[u8], plain: &mut Vec<u8>| {
        let len = plain.len();
        let rows: Vec<_> =
            coded[len..].as_chunks().0.iter().map(|&row| i32::from_ne_bytes(row)).collect();
        let mut scratch = scratch(len + 1);
        // SAFETY: this is what `encode` wrote for `len` bytes, and `scratch` holds `len + 1` items.
        let status = unsafe {
            libsais_unbwt_aux(
                coded.as_ptr(),
                plain.as_mut_ptr(),
                scratch.as_mut_ptr(),
                len.try_into()?,
                std::ptr::null(),
                stride(len),
                rows.as_ptr(),
            )
        };
        ensure!(status == 0, "libsais failed");
        Ok(len)
    };
    Contender::new("libsais", encode, decode)
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.compare(
        "The transform, sorting with libsais",
        bench.files,
        vec![peer(), Contender::method("bwt:filter=none")?],
    )?;

    if bench.wants("Our own sorter") {
        let len = bench.files[0].data.len().min(4 << 20);
        let repetitive = [("one byte", vec![0; len]), ("a Fibonacci word", fibonacci_word(len))];
        let files = bench.files.iter().map(|file| (&*file.name, &file.data));
        let mut times = Vec::new();
        for (name, text) in files.chain(repetitive.iter().map(|(name, text)| (*name, text))) {
            let mut own = Vec::new();
            let mut theirs = Vec::new();
            let [ours, peer] = bench.race([
                &mut || own = bwt_mtf::suffix_array(text).unwrap_or_default(),
                &mut || {
                    theirs = vec![0u32; text.len()];
                    // SAFETY: the array has an entry for each byte.
                    unsafe {
                        libsais(
                            text.as_ptr(),
                            theirs.as_mut_ptr().cast(),
                            text.len() as i32,
                            0,
                            std::ptr::null_mut(),
                        )
                    };
                },
            ]);
            ensure!(own == theirs, "the sorters differ on {name}");
            times.push((name, text.len(), ours, peer));
        }
        let zero = ("the corpus", 0, Duration::ZERO, Duration::ZERO);
        let total = times[..bench.files.len()]
            .iter()
            .fold(zero, |sum, one| (sum.0, sum.1 + one.1, sum.2 + one.2, sum.3 + one.3));
        times.insert(bench.files.len(), total);
        let row = |(name, len, ours, peer): (&str, _, _, _)| {
            vec![name.into(), speed(len, ours), speed(len, peer), ratio(peer, ours)]
        };
        let rows: Vec<_> = times.into_iter().map(row).collect();
        bench.table("Our own sorter", &["", "MB/s", "libsais, MB/s", "Speed"], &rows);
    }

    let spec = "bwt+mtf+rle+huffman";
    let ours = Contender::process(spec, &format!("press -T1 -B900kB -m {spec}"), "press -d -T1");
    bench.compare(
        "Blocks of 900 kB, as processes",
        bench.files,
        vec![Contender::process("bzip2 -9", "bzip2 -9", "bzip2 -d"), ours],
    )
}
