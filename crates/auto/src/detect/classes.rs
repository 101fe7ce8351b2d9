//! Telling text, machine code and other binary data apart, by the bytes in each window.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::{collect, filled, push};

use crate::Result;
use crate::content::Counts;
use crate::kinds::KINDS;

const WINDOW: usize = 4 << 10;
/// The bytes of each window that are counted. A small piece has only these to show what it is.
const COUNTED: usize = 2 << 10;
/// A change of label must be borne out by about this many windows.
const SWITCH_PRICE: u32 = 2;

/// The broad class of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Text,
    Binary,
    Noise,
    /// Code of the kind with this number, whose instructions start so far after multiples of their alignment.
    Code {
        kind: u64,
        phase: usize,
    },
}

impl Label {
    /// What it costs to give this label to a window that was `seen` to have that one, or to be padding.
    fn price_for(self, seen: Option<Self>) -> u32 {
        match (self, seen) {
            _ if seen == Some(self) => 0,
            // Whatever is taken for noise is hardly compressed at all.
            (Self::Noise, _) => SWITCH_PRICE + 1,
            (_, None) => 0,
            _ => 1,
        }
    }
}

fn all_labels() -> Vec<Label> {
    let mut labels = Vec::from([Label::Text, Label::Binary, Label::Noise]);
    for kind in KINDS.iter().filter(|kind| kind.instructions().is_some()) {
        let phases = 0..kind.alignment().map_or(0, |alignment| alignment.len());
        labels.extend(phases.map(|phase| Label::Code { kind: kind.number, phase }));
    }
    labels
}

/// The label of a window, unless it is nearly all zeros, which suits any.
fn label_of(window: &[u8]) -> Option<Label> {
    /// Padding has fewer other bytes than one in so many.
    const MIN_SPACING: usize = 16;

    let bytes = &window[..window.len().min(COUNTED)];
    let counts = Counts::of(bytes);
    if counts.sum(&[0]) >= counts.len() - counts.len() / MIN_SPACING {
        return None;
    } else if counts.is_text(bytes) {
        return Some(Label::Text);
    } else if counts.is_even() {
        return Some(if counts.is_noise() { Label::Noise } else { Label::Binary });
    }
    let code = KINDS.iter().find_map(|kind| {
        let phase = (kind.instructions()?.recognise)(&counts)?;
        Some(Label::Code { kind: kind.number, phase })
    });
    Some(code.unwrap_or(Label::Binary))
}

/// Runs of one label that cover `range`: those that disagree with the fewest windows, at a price for each change. This is
/// Viterbi's algorithm.
pub(super) fn cut(layer: &[u8], range: Range<usize>) -> Result<Vec<(Range<usize>, Label)>> {
    let labels = all_labels();
    // A short last window is judged together with the bytes before it.
    let starts = range
        .clone()
        .step_by(WINDOW)
        .map(|start| start.min(range.end.saturating_sub(COUNTED)).max(range.start));
    let seen = collect(starts.map(|start| label_of(&layer[start..range.end])))?;
    // For each window and label, the label of the window before on the best path.
    let mut before = filled(0u8, labels.len() * seen.len())?;
    let mut prices = filled(0, labels.len())?;
    let cheapest =
        |prices: &[u32]| (0..prices.len()).min_by_key(|&index| prices[index]).unwrap_or(0);
    for (seen, before) in seen.iter().zip(before.chunks_mut(labels.len())) {
        let best = cheapest(&prices);
        let switched = prices[best] + SWITCH_PRICE;
        for (index, price) in prices.iter_mut().enumerate() {
            before[index] = if *price <= switched { index } else { best } as u8;
            *price = (*price).min(switched) + labels[index].price_for(*seen);
        }
    }
    let mut runs = Vec::new();
    let mut current = cheapest(&prices);
    let mut end = range.end;
    for (window, before) in before.chunks(labels.len()).enumerate().rev() {
        let previous = usize::from(before[current]);
        if previous != current || window == 0 {
            let start = range.start + window * WINDOW;
            push(&mut runs, (start..core::mem::replace(&mut end, start), labels[current]))?;
            current = previous;
        }
    }
    runs.reverse();
    Ok(runs)
}
