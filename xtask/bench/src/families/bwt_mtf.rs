//! The transform beside libsais, and the classic pipeline beside bzip2.

use std::time::Duration;

use anyhow::{Result, ensure};
use codec::contract::samples::fibonacci_word;
use libsais_sys::libsais::{libsais, libsais_bwt_aux, libsais_unbwt_aux};

use crate::harness::ratio;
use crate::{Bench, Contender, File};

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

/// Our speed over libsais's, in the transform of each file's blocks, and then in its suffix array.
fn sorting(bench: &mut Bench) -> Result<()> {
    const TITLE: &str = "Sorting, over the speed of libsais";
    const BLOCK_SIZES: [usize; 2] = [900_000, 15 << 20];
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let times = |file: &File| {
        let mut times = Vec::new();
        for size in BLOCK_SIZES {
            let blocks: Vec<_> = file
                .data
                .chunks(size)
                .map(|block| File { name: file.name.clone(), data: block.into() })
                .collect();
            let scores =
                bench.measure(&blocks, &mut [Contender::method("bwt:filter=none")?, peer()])?;
            times.push([scores[0].encode, scores[1].encode]);
        }
        times.push(suffix_arrays(bench, file)?);
        anyhow::Ok(times)
    };
    let row = |name: &str, times: &[[Duration; 2]]| {
        [name.into()]
            .into_iter()
            .chain(times.iter().map(|&[ours, theirs]| ratio(theirs, ours)))
            .collect::<Vec<_>>()
    };
    let mut rows = Vec::new();
    let mut totals = [[Duration::ZERO; 2]; BLOCK_SIZES.len() + 1];
    for file in bench.both {
        let times = times(file)?;
        totals
            .as_flattened_mut()
            .iter_mut()
            .zip(times.as_flattened())
            .for_each(|(total, &time)| *total += time);
        rows.push(row(&file.name, &times));
    }
    rows.push(row("**All**", &totals));
    let len = bench.files[0].data.len().min(4 << 20);
    for (name, data) in [("one byte", vec![0; len]), ("a Fibonacci word", fibonacci_word(len))] {
        rows.push(row(name, &times(&File { name: name.into(), data })?));
    }
    bench.table(TITLE, &["", "BWT, 900 kB", "BWT, 15 MiB", "Suffix array"], &rows);
    Ok(())
}

fn suffix_arrays(bench: &Bench, File { name, data: text }: &File) -> Result<[Duration; 2]> {
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    let times =
        bench.race([&mut || ours = bwt_mtf::suffix_array(text).unwrap_or_default(), &mut || {
            theirs = scratch(text.len());
            // SAFETY: the array has room for an entry for each byte, and libsais writes them all if it succeeds.
            unsafe {
                if libsais(
                    text.as_ptr(),
                    theirs.as_mut_ptr(),
                    text.len() as i32,
                    0,
                    std::ptr::null_mut(),
                ) == 0
                {
                    theirs.set_len(text.len());
                }
            }
        }]);
    ensure!(ours.into_iter().map(u32::cast_signed).eq(theirs), "the sorters differ on {name}");
    Ok(times)
}

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.compare(
        "The transform",
        bench.files,
        vec![peer(), Contender::method("bwt:filter=none")?],
    )?;
    sorting(bench)?;
    let stages =
        ["mtf", "rle", "words"].map(|spec| Contender::method(spec).map(|stage| stage.versus(spec)));
    bench.compare(
        "The other stages, alone",
        bench.files,
        stages.into_iter().collect::<Result<_>>()?,
    )?;

    let spec = "bwt+mtf+rle+huffman";
    let ours = Contender::process(spec, &format!("press -T1 -B900kB -m {spec}"), "press -d -T1");
    bench.compare(
        "Blocks of 900 kB, as processes",
        bench.files,
        vec![Contender::process("bzip2 -9", "bzip2 -9", "bzip2 -d"), ours],
    )
}
