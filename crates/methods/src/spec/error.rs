//! Why a spec is refused, and what was probably meant.

use alloc::{format, string::String, vec::Vec};

use crate::limits::MAX_STAGES;

/// Why a method spec, or a header's pipeline, is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// No method has this name.
    #[error("unknown method {name:?}{}", hint(*nearest))]
    UnknownMethod {
        /// The name given.
        name: String,
        /// The most similar name, if any is close.
        nearest: Option<&'static str>,
    },
    /// A header names a method, or an option of one, that this build lacks.
    #[error("method number {id} or one of its options is not in this build")]
    Unsupported {
        /// The method's number.
        id: u8,
    },
    /// The method has no such option.
    #[error("{method} has no option {key:?}{}", hint(*nearest))]
    UnknownOption {
        /// The method.
        method: &'static str,
        /// The key given.
        key: String,
        /// The most similar key, if any is close.
        nearest: Option<&'static str>,
    },
    /// An option is given twice.
    #[error("{method}: option {key} is given twice")]
    RepeatedOption {
        /// The method.
        method: &'static str,
        /// The option.
        key: &'static str,
    },
    /// An option's value is malformed or out of range.
    #[error("{method}: invalid {key} {value:?}: expected {expected}")]
    InvalidValue {
        /// The method.
        method: &'static str,
        /// The option.
        key: &'static str,
        /// The value given.
        value: String,
        /// The values allowed.
        expected: String,
    },
    /// The method refuses this combination of values.
    #[error("{method}: {cause}")]
    Refused {
        /// The method.
        method: &'static str,
        /// Its reason.
        cause: codec::Error,
    },
    /// A method of the user's own cannot go in a table.
    #[error("{method} cannot be added to the table: {reason}")]
    InvalidMethod {
        /// The method.
        method: &'static str,
        /// The rule that it breaks.
        reason: &'static str,
    },
    /// A pipeline has no stage, or too many.
    #[error("a pipeline has 1 to {MAX_STAGES} stages, not {0}")]
    StageCount(usize),
}

fn hint(nearest: Option<&str>) -> String {
    nearest.map(|name| format!("; did you mean {name:?}?")).unwrap_or_default()
}

/// The candidate that is fewest edits from `word`, unless even that one is far off.
pub(super) fn nearest(
    word: &str,
    candidates: impl Iterator<Item = &'static str>,
) -> Option<&'static str> {
    let word = word.to_ascii_lowercase();
    let scored = candidates.map(|name| (edit_distance(word.as_bytes(), name.as_bytes()), name));
    let (edits, name) =
        scored.min_by_key(|&(edits, name)| (edits, name.len().abs_diff(word.len())))?;
    (edits <= 2.max(name.len() / 3) && !word.is_empty()).then_some(name)
}

fn edit_distance(from: &[u8], to: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for &letter in from {
        let mut diagonal = row[0];
        row[0] += 1;
        for (column, &other) in to.iter().enumerate() {
            let replace = diagonal + usize::from(letter != other);
            diagonal = row[column + 1];
            row[column + 1] = replace.min(diagonal + 1).min(row[column] + 1);
        }
    }
    row[to.len()]
}
