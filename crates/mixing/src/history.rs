//! Bit histories, from Mahoney's PAQ: what a context has seen, in one byte, and a map that learns what that foretells.
//!
//! A counter must assume what its bits mean. After `0001`, the next bit is likely a zero in steady data, and a one in
//! data that changes. A history leaves that to be learnt, from all the contexts that have had the same one.

use core::hint::select_unpredictable;

/// For each count of the rarer bit, the most that the commoner one may have.
const LIMITS: [u8; 6] = [40, 20, 10, 8, 6, 6];

/// The zeros and ones that a state stands for, and its last bit.
#[derive(Clone, Copy)]
struct Tally {
    counts: [u8; 2],
    last: usize,
}

impl Tally {
    const fn is_allowed(self) -> bool {
        let [zeros, ones] = self.counts;
        let [rarer, commoner] = if zeros < ones { [zeros, ones] } else { [ones, zeros] };
        (rarer as usize) < LIMITS.len()
            && commoner <= LIMITS[rarer as usize]
            && (self.counts[self.last] > 0 || commoner as usize + self.last == 0)
    }

    const fn after(mut self, bit: usize) -> Self {
        self.last = bit;
        self.counts[bit] += 1;
        // A surprise makes the past count for less.
        let other = self.counts[1 - bit];
        if other > 2 {
            self.counts[1 - bit] = 2 + (other - 1).ilog2() as u8;
        }
        while !self.is_allowed() {
            let rarer = (self.counts[1] < self.counts[0]) as usize;
            let [few, many] = [self.counts[rarer], self.counts[1 - rarer]];
            if few == 0 || rarer == bit {
                self.counts[1 - rarer] -= 1;
            } else {
                self.counts[rarer] -= 1;
                self.counts[1 - rarer] = if few == 1 { many } else { many - many / few };
            }
        }
        self
    }
}

/// The states in order of their number of bits, and how many there are.
const TALLIES: ([Tally; 256], usize) = {
    let mut tallies = [Tally { counts: [0; 2], last: 0 }; 256];
    let mut len = 0;
    let mut total = 0;
    while total <= LIMITS[0] {
        let mut case = 0;
        while case < 2 * (total + 1) {
            let tally = Tally { counts: [total - case / 2, case / 2], last: case as usize % 2 };
            if tally.is_allowed() {
                tallies[len] = tally;
                len += 1;
            }
            case += 1;
        }
        total += 1;
    }
    (tallies, len)
};

static NEXT: [[u8; 256]; 2] = {
    let (tallies, len) = TALLIES;
    let mut next = [[0; 256]; 2];
    let mut case = 0;
    while case < 2 * len {
        let wanted = tallies[case / 2].after(case % 2);
        let mut state = 0;
        while tallies[state].counts[0] != wanted.counts[0]
            || tallies[state].counts[1] != wanted.counts[1]
            || tallies[state].last != wanted.last
        {
            state += 1;
        }
        next[case % 2][case / 2] = state as u8;
        case += 1;
    }
    next
};

/// About how many zeros and ones a context has seen lately, and which came last. One that has seen more is greater.
///
/// ```
/// let mut history = mixing::History::default();
/// [false, false, true].into_iter().for_each(|bit| history.update(bit));
/// assert_eq!(history.counts(), [2, 1]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct History(pub(crate) u8);

impl History {
    /// Notes `bit`.
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        self.0 = NEXT[usize::from(bit)][usize::from(self.0)];
    }

    /// The zeros and the ones that it stands for.
    pub fn counts(self) -> [u8; 2] {
        TALLIES.0[usize::from(self.0)].counts
    }

    /// Whether it has seen nothing.
    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// For each history, the probability that a one follows it. Keep a map for each kind of context.
#[derive(Clone, Debug)]
pub struct HistoryMap([u32; 256]);

impl Default for HistoryMap {
    /// It starts from the histories' own counts.
    fn default() -> Self {
        const START: HistoryMap = {
            let mut map = [0; 256];
            let mut state = 0;
            while state < map.len() {
                let [zeros, ones] = TALLIES.0[state].counts;
                // Each bit has had a third of a use: contexts tend to be more certain than chance would make them.
                map[state] = (((3 * ones as u64 + 1) << HistoryMap::POINT)
                    / (3 * (zeros + ones) as u64 + 2)) as u32;
                state += 1;
            }
            HistoryMap(map)
        };
        START
    }
}

impl HistoryMap {
    const POINT: u32 = 30;
    /// Many contexts share each entry, so it can learn slowly.
    const RATE: u32 = 8;

    /// That the bit after `history` is a one, out of 2¹⁶.
    #[inline(always)]
    pub fn probability(&self, history: History) -> u16 {
        (self.0[usize::from(history.0)] >> (Self::POINT - u16::BITS)) as u16
    }

    /// Learns that `bit` followed `history`.
    #[inline(always)]
    pub fn update(&mut self, history: History, bit: bool) {
        let entry = &mut self.0[usize::from(history.0)];
        let target = select_unpredictable(bit, (1 << Self::POINT) - 1, 0);
        *entry = entry.wrapping_add_signed((target - *entry as i32) >> Self::RATE);
    }
}
