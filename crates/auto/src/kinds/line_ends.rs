//! Text whose lines end in a bare CR, as on the classic Mac. Its contents have CR and LF exchanged, so that a table is found.

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Found, Rebuild, Unwrapped, Wrapper};
use crate::content::{Counts, Hint, middle};
use crate::{Output, Result};

pub(super) static KIND: Kind = Kind {
    number: 20,
    name: "CR line ends",
    max_argument: None,
    memory: WRAPPER_MEMORY,
    golden: "reads",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 100,
        unwrap: |text, _, contents| {
            exchange(text, contents)?;
            Ok(Some(Unwrapped { len: text.len(), hint: Hint::Text, ..Unwrapped::default() }))
        },
        rebuild: Rebuild::Alone(|contents, _, output| exchange(contents, output)),
        packed_from: None,
    }),
};

fn exchange(text: &[u8], output: &mut Output<'_>) -> Result<()> {
    for byte in output.append(text)? {
        *byte ^= if matches!(*byte, b'\r' | b'\n') { b'\r' ^ b'\n' } else { 0 };
    }
    Ok(())
}

/// It takes all of `bytes` or none, so that a table is not cut.
fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    const PROBES: usize = 4;
    const PROBE_LEN: usize = 2 << 10;
    /// A cell may hold a line feed, but for each there are more than so many rows.
    const MIN_LEAD: usize = 4;

    let has_bare_ends = |part: &[u8]| {
        let probe = middle(part, PROBE_LEN);
        let counts = Counts::of(probe);
        counts.sum(b"\r") > MIN_LEAD * counts.sum(b"\n") && counts.is_text(probe)
    };
    if bytes.len() >= PROBES * PROBE_LEN
        && bytes.chunks_exact(bytes.len() / PROBES).all(has_bare_ends)
    {
        found(0..bytes.len(), hint)?;
    }
    Ok(())
}
