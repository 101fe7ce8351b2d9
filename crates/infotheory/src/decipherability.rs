//! Whether a code can be read back, by the test of Sardinas and Patterson (1953).
//!
//! Two parses of one string start with different words, and one runs ahead of the other by a
//! *dangling suffix*. The code is ambiguous exactly when the one behind can catch up exactly.

use alloc::{collections::BTreeSet, vec, vec::Vec};

/// Whether no word begins another. Equal words begin each other.
pub fn is_prefix_free<T: Ord>(words: &[impl AsRef<[T]>]) -> bool {
    let mut sorted: Vec<&[T]> = words.iter().map(AsRef::as_ref).collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| !pair[1].starts_with(pair[0]))
}

/// A string that a code can read in two ways.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity<T> {
    /// The string.
    pub text: Vec<T>,
    /// The two readings, as indices of words.
    pub parses: [Vec<usize>; 2],
}

/// A state of the search, reached by adding `word` to parse number `side`.
struct Lead<'a, T> {
    suffix: &'a [T],
    behind: usize,
    parent: Option<usize>,
    word: usize,
    side: usize,
}

/// A string with two parses, or `None` if the code is uniquely decipherable.
pub fn find_ambiguity<T: Ord + Clone>(words: &[impl AsRef<[T]>]) -> Option<Ambiguity<T>> {
    let words: Vec<&[T]> = words.iter().map(AsRef::as_ref).collect();
    if let Some(empty) = words.iter().position(|word| word.is_empty()) {
        return Some(Ambiguity { text: Vec::new(), parses: [vec![empty], vec![empty; 2]] });
    }
    let start = |(word, &suffix)| Lead { suffix, behind: 1, parent: None, word, side: 0 };
    let mut leads: Vec<Lead<'_, T>> = words.iter().enumerate().map(start).collect();
    let mut seen = BTreeSet::new();
    let mut at = 0;
    while let Some(&Lead { suffix, behind: side, parent, word: last, .. }) = leads.get(at) {
        if suffix.is_empty() {
            let mut parses = [Vec::new(), Vec::new()];
            for lead in core::iter::successors(Some(&leads[at]), |lead| Some(&leads[lead.parent?]))
            {
                parses[lead.side].push(lead.word);
            }
            parses.iter_mut().for_each(|parse| parse.reverse());
            let text = parses[0].iter().flat_map(|&word| words[word]).cloned().collect();
            return Some(Ambiguity { text, parses });
        }
        for (word, letters) in words.iter().enumerate() {
            let still_behind = suffix.strip_prefix(*letters).map(|rest| (rest, side));
            let next = still_behind.or(letters.strip_prefix(suffix).map(|rest| (rest, 1 - side)));
            if let Some((suffix, behind)) = next
                && (parent.is_some() || word != last)
                && seen.insert(suffix)
            {
                leads.push(Lead { suffix, behind, parent: Some(at), word, side });
            }
        }
        at += 1;
    }
    None
}
