//! Text that spells its characters as JSON's `\u00e9`, whose contents have them in UTF-8.

use byte_filters::escapes::Escapes;

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Found, Rebuild, Wrapper, unwrap_by};
use crate::content::Hint;
use crate::{Codec, Result};

pub(super) static KIND: Kind = Kind {
    number: 9,
    name: "\\u escapes",
    max_argument: None,
    memory: WRAPPER_MEMORY,
    golden: "nested",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 100,
        unwrap: |text, _, contents| unwrap_by(Escapes::default(), text, Hint::Text, contents),
        rebuild: Rebuild::Alone(|contents, _, output| Escapes::default().decode(contents, output)),
        packed_from: None,
    }),
};

/// It takes all of `bytes` or none, so that a table is not cut where its escapes begin.
fn find(bytes: &[u8], hint: Hint, found: Found<'_>) -> Result<()> {
    /// The start of every so many bytes is looked at.
    const INTERVAL: usize = 8 << 10;
    const PROBE_LEN: usize = 1 << 10;
    /// With fewer escapes than one in so many bytes, the gain is not worth a copy of the text.
    const MAX_SPACING: usize = 400;
    /// Fewer than this many do not pay for a layer.
    const MIN_ESCAPES: usize = 8;
    /// Each byte beyond ASCII gains a mark, so there must be this many escapes for each.
    const MIN_LEAD: usize = 8;

    let mut len = 0;
    let mut escapes = 0;
    let mut marked = 0;
    for probe in bytes.chunks(INTERVAL).map(|part| &part[..part.len().min(PROBE_LEN)]) {
        len += probe.len();
        escapes += probe
            .iter()
            .zip(&probe[1..])
            .filter(|&(&first, &second)| (first == b'\\') & (second == b'u'))
            .count();
        marked += probe.iter().filter(|byte| !byte.is_ascii()).count();
    }
    if escapes >= MIN_ESCAPES.max(len / MAX_SPACING).max(marked * MIN_LEAD) {
        found(0..bytes.len(), hint)?;
    }
    Ok(())
}
