//! Proves that the libraries link neither `std` nor, where they promise so, `alloc`.
//!
//! Each probe is a static library with its own panic handler, which clashes with that of `std`.
//! Without an allocator, it also fails to link `alloc`. Controls show that both checks can fail.

use std::fs;

use anyhow::{Result, ensure};

use crate::packages;
use crate::project::{cargo, root};

/// The program, and the crate whose interface is that of `std::io`.
const NEED_STD: [&str; 2] = ["cli", "flate"];
const NO_ALLOCATOR: [&str; 4] = ["codec", "bitio", "lzrw1", "lz-tiny"];

const HANDLER: &str = "#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }";
const ALLOCATOR: &str = "
struct Null;
unsafe impl core::alloc::GlobalAlloc for Null {
    unsafe fn alloc(&self, _: core::alloc::Layout) -> *mut u8 { core::ptr::null_mut() }
    unsafe fn dealloc(&self, _: *mut u8, _: core::alloc::Layout) {}
}
#[global_allocator] static NULL: Null = Null;";

pub(crate) fn run() -> Result<()> {
    let libraries =
        packages::all()?.into_iter().filter(|package| !NEED_STD.contains(&&*package.folder));
    let names: Vec<_> = libraries.map(|package| package.folder).collect();
    let features =
        |name: &str| if matches!(name, "frame" | "methods") { "\"explain\"" } else { "" };
    let all: Vec<_> = names.iter().map(|name| (&**name, features(name))).collect();
    expect(&all, ALLOCATOR, None)?;
    expect(&NO_ALLOCATOR.map(|name| (name, "")), "", None)?;
    expect(&[("lzrw1", "\"std\"")], ALLOCATOR, Some("duplicate lang item"))?;
    expect(&[("lzrw1", "\"alloc\"")], "", Some("no global memory allocator"))?;
    println!("{} crates link without std, {} without alloc", all.len(), NO_ALLOCATOR.len());
    Ok(())
}

/// Builds a probe of `crates` with their features, which must succeed or fail with `complaint`.
fn expect(crates: &[(&str, &str)], allocator: &str, complaint: Option<&str>) -> Result<()> {
    let folder = root().join("target/no-std");
    let mut manifest = String::from(
        "[package]\nname = \"probe\"\nedition = \"2024\"\n[workspace]\n\
         [lib]\npath = \"lib.rs\"\ncrate-type = [\"staticlib\"]\n\
         [profile.dev]\npanic = \"abort\"\ndebug = false\n[dependencies]\n",
    );
    let mut source = format!("#![no_std]\n{HANDLER}\n{allocator}\n");
    for (name, features) in crates {
        manifest += &format!(
            "pressworks-{name} = {{ path = \"../../crates/{name}\", \
             default-features = false, features = [{features}] }}\n"
        );
        source += &format!("extern crate {};\n", name.replace('-', "_"));
    }
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("lib.rs"), source)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;

    let built = cargo("build --quiet").current_dir(&folder).output()?;
    let log = String::from_utf8_lossy(&built.stderr);
    match complaint {
        None => ensure!(built.status.success(), "a library needs std or alloc:\n{log}"),
        Some(words) => ensure!(log.contains(words), "a control lacks {words:?}:\n{log}"),
    }
    Ok(())
}
