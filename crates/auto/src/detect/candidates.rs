//! Cutting what is no wrapper into stretches of one content class, and copies.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory::push;

use super::classes::{self, Label};
use super::wrappers::Piece;
use super::{archive, structure};
use crate::Result;
use crate::content::{Class, Hint, is_flat};

/// Bytes of a layer that equal those `distance` before them.
#[derive(Clone)]
pub(super) struct Repeat {
    pub(super) range: Range<usize>,
    pub(super) distance: usize,
}

/// The parts of `repeats`, which are in order, that lie within `range`.
pub(super) fn within(repeats: &[Repeat], range: Range<usize>) -> impl Iterator<Item = Repeat> {
    let first = repeats.partition_point(|repeat| repeat.range.end <= range.start);
    repeats[first..].iter().take_while(move |repeat| repeat.range.start < range.end).map(
        move |repeat| Repeat {
            range: repeat.range.start.max(range.start)..repeat.range.end.min(range.end),
            distance: repeat.distance,
        },
    )
}

pub(super) struct Stretch {
    pub(super) range: Range<usize>,
    pub(super) class: Class,
    /// If it is to be a copy, from how far back.
    pub(super) distance: Option<usize>,
}

impl Stretch {
    /// Whether a neighbour of this `class` may become part of it. Arrays would lose their alignment.
    fn can_take(&self, class: &Class) -> bool {
        self.class == *class
            && self.distance.is_none()
            && matches!(class, Class::Plain | Class::Text(_))
    }
}

/// Appends a stretch. Two of a class with little but a tar header between them become one, and share their statistics.
fn add(stretches: &mut Vec<Stretch>, range: Range<usize>, class: Class) -> Result<()> {
    /// A tar header with a long name, and the padding before it.
    const MAX_GAP: usize = 2 << 10;

    let kept = match &stretches[..] {
        [.., last] if last.range.end != range.start => None,
        [.., last] if last.can_take(&class) => Some(stretches.len()),
        [.., before, gap]
            if before.can_take(&class)
                && before.range.end == gap.range.start
                && gap.can_take(&Class::Plain)
                && gap.range.len() <= MAX_GAP =>
        {
            Some(stretches.len() - 1)
        }
        _ => None,
    };
    let Some(kept) = kept else { return push(stretches, Stretch { range, class, distance: None }) };
    stretches.truncate(kept);
    stretches[kept - 1].range.end = range.end;
    Ok(())
}

/// Stretches that cover `pieces`.
pub(super) fn find(layer: &[u8], pieces: &[Piece], repeats: &[Repeat]) -> Result<Vec<Stretch>> {
    /// A shorter repeat is left to the coders.
    const MIN_COPY_LEN: usize = 32 << 10;
    /// Smaller images gain more from each other, in the general pool, than from a model that starts afresh.
    const MIN_IMAGE_LEN: usize = 6 << 10;

    // A run of one byte is a repeat too, but it belongs to the image or the table around it.
    let is_copy = |repeat: &Repeat| {
        repeat.range.len() >= MIN_COPY_LEN
            && repeat.distance >= MIN_COPY_LEN
            && !is_flat(&layer[repeat.range.clone()])
    };
    let mut stretches = Vec::new();
    for piece in pieces {
        if let Hint::Pixels(image) = piece.hint {
            // What follows the pixels is left to the general coder.
            let range = piece.range.start..piece.range.start + image.rows * image.row_len;
            let class =
                if range.len() < MIN_IMAGE_LEN { Class::Plain } else { Class::Image(image) };
            add(&mut stretches, range, class)?;
            continue;
        }
        let mut start = piece.range.start;
        for Repeat { range, distance } in within(repeats, piece.range.clone()).filter(is_copy) {
            classify(layer, start..range.start, piece.hint, &mut stretches)?;
            start = range.end;
            push(&mut stretches, Stretch { range, class: Class::Plain, distance: Some(distance) })?;
        }
        classify(layer, start..piece.range.end, piece.hint, &mut stretches)?;
    }
    Ok(stretches)
}

fn classify(
    layer: &[u8],
    range: Range<usize>,
    hint: Hint,
    stretches: &mut Vec<Stretch>,
) -> Result<()> {
    let mut found = |range, class| add(stretches, range, class);
    for member in archive::pieces(layer, range) {
        let runs = if hint == Hint::Text {
            [(member.clone(), Label::Text)].into()
        } else {
            classes::cut(layer, member.clone())?
        };
        for (range, label) in runs {
            match label {
                Label::Text => structure::of_text(layer, range, &mut found)?,
                Label::Binary => structure::of_binary(layer, range, &mut found)?,
                Label::Noise => found(range, Class::Noise)?,
                Label::Code { kind, phase } => {
                    found(range, Class::Code { kind, origin: member.start + phase })?;
                }
            }
        }
    }
    Ok(())
}
