//! The distances that a parser tries first.

use core::hint::select_unpredictable;

use crate::format::FIRST_DISTANCE;

const KEPT: usize = 3;

/// The last three different distances, from the latest, each with how many sequences have come since its last use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recent {
    pub(super) distances: [u32; KEPT],
    pub(super) ages: [u8; KEPT],
}

impl Default for Recent {
    fn default() -> Self {
        Self { distances: [FIRST_DISTANCE; KEPT], ages: [0, u8::MAX, u8::MAX] }
    }
}

impl Recent {
    #[inline(always)]
    pub(super) fn note(&mut self, distance: u32) {
        let [first, second, _] = self.distances;
        let moves = [distance != first, (distance != first) & (distance != second)];
        for index in (1..KEPT).rev() {
            let from = select_unpredictable(moves[index - 1], index - 1, index);
            self.distances[index] = self.distances[from];
            self.ages[index] = self.ages[from].saturating_add(1);
        }
        self.distances[0] = distance;
    }
}
