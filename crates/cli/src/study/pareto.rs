//! The Pareto front of size and two speeds. Sizes are exact, and speeds are not.

/// One speed is the faster only if it is this many times the other. The best of a few timings moves by
/// up to a tenth between runs.
const MARGIN: f64 = 1.2;
/// A lead within this factor of the margin is worth timing again.
const DOUBT: f64 = 1.12;

pub(super) struct Score {
    pub(super) name: String,
    pub(super) size: usize,
    /// Millions of plain bytes a second, encoding and decoding.
    pub(super) speeds: [f64; 2],
}

impl Score {
    fn is_faster_either_way(&self, other: &Self, margin: f64) -> bool {
        self.speeds.iter().zip(other.speeds).any(|(&ours, theirs)| ours > margin * theirs)
    }

    fn beats(&self, other: &Self, margin: f64) -> bool {
        let is_no_worse = self.size <= other.size && !other.is_faster_either_way(self, margin);
        is_no_worse && (self.size < other.size || self.is_faster_either_way(other, margin))
    }

    pub(super) fn is_on_front(&self, all: &[Self]) -> bool {
        !all.iter().any(|other| other.beats(self, MARGIN))
    }

    /// Takes in another timing. Disturbances only ever slow a run, so the best is the truest.
    pub(super) fn keep_best(&mut self, speeds: [f64; 2]) {
        self.speeds = [0, 1].map(|direction| self.speeds[direction].max(speeds[direction]));
    }
}

/// The scores in a close contest on which a place on the front hangs.
pub(super) fn in_doubt(all: &[Score]) -> Vec<usize> {
    let verdicts = |winner: &Score, loser: &Score| {
        [MARGIN / DOUBT, MARGIN * DOUBT].map(|margin| winner.beats(loser, margin))
    };
    let decides = |winner: &Score, loser: &Score| {
        let is_surely_beaten = all.iter().any(|other| verdicts(other, loser) == [true; 2]);
        !is_surely_beaten && verdicts(winner, loser).contains(&true)
    };
    let is_in_doubt =
        |one: &Score| all.iter().any(|other| decides(one, other) || decides(other, one));
    (0..all.len()).filter(|&index| is_in_doubt(&all[index])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scores<const N: usize>(entries: [(usize, [f64; 2]); N]) -> [Score; N] {
        entries.map(|(size, speeds)| Score { name: String::new(), size, speeds })
    }

    fn front<const N: usize>(entries: [(usize, [f64; 2]); N]) -> [bool; N] {
        let scores = scores(entries);
        scores.each_ref().map(|score| score.is_on_front(&scores))
    }

    #[test]
    fn the_front_is_what_nothing_matches_in_all_three() {
        let entries = [
            (10, [1.0, 1.0]),
            (20, [5.0, 1.0]),
            (20, [1.0, 5.0]),
            (20, [3.0, 1.0]),
            (11, [1.0, 1.0]),
        ];
        assert_eq!(front(entries), [true, true, true, false, false]);
    }

    #[test]
    fn noise_withholds_no_mark() {
        assert_eq!(front([(10, [100.0, 100.0]), (10, [108.0, 105.0])]), [true, true]);
    }

    #[test]
    fn noise_gives_no_mark() {
        assert_eq!(front([(10, [100.0, 100.0]), (11, [108.0, 105.0])]), [true, false]);
    }

    #[test]
    fn only_close_contests_are_in_doubt() {
        let all = scores([
            (10, [100.0, 100.0]),
            (11, [121.0, 100.0]),
            (12, [900.0, 900.0]),
            (13, [9.0, 9.0]),
        ]);
        assert_eq!(in_doubt(&all), [0, 1]);
    }
}
