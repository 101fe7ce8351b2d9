//! Measures the stack that `lzrw1` takes for a packet, under the settings that firmware uses.

use std::fs;

use anyhow::{Result, ensure};

use crate::project::{cargo, output_of, root};

/// The README's figures, rounded up: the encoder's table of 8 KiB and its frames, the decoder's list of copies, and
/// the fast effort's tables.
const LIMITS: [(&str, usize); 3] =
    [("encoding", 10 << 10), ("decoding", 4 << 10), ("fast encoding", 80 << 10)];

const PROBE: &str = include_str!("../probes/stack.rs");

pub(crate) fn run() -> Result<()> {
    let folder = root().join("target/stack");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("main.rs"), PROBE)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    for (level, lto) in [("3", false), ("3", true), ("'s'", false), ("'s'", true), ("'z'", true)] {
        let manifest = format!(
            "[package]\nname = 'probe'\nedition = '2024'\n[workspace]\n\
             [[bin]]\nname = 'probe'\npath = 'main.rs'\n\
             [profile.release]\nopt-level = {level}\nlto = {lto}\n\
             [dependencies]\npressworks-lzrw1.path = '../../crates/lzrw1'\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        let depths = output_of(cargo("run --quiet --release").current_dir(&folder))?;
        ensure!(depths.lines().count() == LIMITS.len(), "the probe printed {depths:?}");
        for (depth, (direction, limit)) in depths.lines().zip(LIMITS) {
            println!("opt-level {level}, lto {lto}: {direction} takes {depth} bytes");
            ensure!(depth.parse::<usize>()? <= limit, "that is over {limit}");
        }
    }
    Ok(())
}
