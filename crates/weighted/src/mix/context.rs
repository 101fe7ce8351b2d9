//! The context state: what the models know of the bytes before the one being coded.

use core::hint::select_unpredictable;

/// Once a run is this long, one decision settles as many bytes again.
pub(super) const RUN_STEP: usize = 64;

/// Run lengths in classes below 16: exact at first, then two to a doubling.
static CLASSES: [u8; 2 * RUN_STEP] = {
    let mut classes = [0; 2 * RUN_STEP];
    let mut run = 0;
    while run < 2 * RUN_STEP {
        classes[run] = if run < 6 {
            run
        } else {
            2 * run.ilog2() as usize + 1 + (run >> (run.ilog2() - 1) & 1)
        } as u8;
        run += 1;
    }
    classes
};

pub(super) struct ContextState {
    /// The last four distinct bytes, latest first.
    pub(super) recent: [u8; 4],
    /// The last byte's place among those when its run started, or 4.
    pub(super) rank: usize,
    /// For each of the last bytes, whether it repeated the one before it, latest lowest.
    pub(super) history: usize,
    /// How many of the few bytes before the last one equal it.
    pub(super) frequency: usize,
    /// The repeats of the last byte so far, less any multiple of [`RUN_STEP`] beyond the first.
    pub(super) run: usize,
}

impl ContextState {
    pub(super) const START: Self =
        Self { recent: [0, 1, 2, 3], rank: 0, history: 0, frequency: 0, run: 0 };

    #[inline(always)]
    pub(super) fn last(&self) -> usize {
        self.recent[0].into()
    }

    /// The byte before the last one's run.
    #[inline(always)]
    pub(super) fn before(&self) -> usize {
        self.recent[1].into()
    }

    #[inline(always)]
    pub(super) fn run_class(&self) -> usize {
        usize::from(CLASSES[self.run % CLASSES.len()] % 16)
    }

    #[inline(always)]
    pub(super) fn extend_run(&mut self) {
        self.run = if self.run == 2 * RUN_STEP - 1 { RUN_STEP } else { self.run + 1 };
        self.history = self.history << 1 | 1;
    }

    #[inline(always)]
    pub(super) fn start_run(&mut self, byte: u8) {
        let [a, b, c, d] = self.recent;
        let second = byte == b;
        let third = byte == c;
        self.recent = [
            byte,
            a,
            select_unpredictable(second, c, b),
            select_unpredictable(second | third, d, c),
        ];
        self.rank = 4 - 3 * usize::from(second) - 2 * usize::from(third) - usize::from(byte == d);
        self.run = 0;
        self.history <<= 1;
    }
}
