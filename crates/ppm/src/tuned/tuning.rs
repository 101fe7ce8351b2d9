//! The tuned model's constants, searched on parts of the Calgary and Silesia corpora. Each is part of
//! the format.
//!
//! Counts are in sixteenths of an occurrence, and log-odds in 256ths of a bit.

/// What one occurrence adds to a count. Inherited counts are fractions of it.
pub(super) const UNIT: u16 = 16;
/// A suffix with more symbols than this is too slow to search for what it would add.
pub(super) const SMALL_SUFFIX: usize = 12;

/// A weighted sum of a context's own log-odds and its suffix's, which SEE then corrects.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    /// The two weights, in 64ths.
    own: i32,
    suffix: i32,
    bias: i32,
}

impl Prior {
    const WEIGHT_BITS: u32 = 6;

    #[inline(always)]
    pub(super) const fn of(self, own: i32, suffix: i32) -> i32 {
        ((own * self.own + suffix * self.suffix) >> Self::WEIGHT_BITS) + self.bias
    }
}

/// Whether the latest symbol comes again. Pseudocounts keep odds from little evidence near even.
pub(super) mod latest {
    use super::Prior;

    /// With counts of this much for each symbol and one more, a context needs no help from its suffix.
    pub(in crate::tuned) const SEASONED: u32 = 11;
    /// The pseudocount for the symbol.
    pub(in crate::tuned) const FOR: u32 = 4;
    /// The pseudocounts against it: for each symbol of a seasoned context, and of a young one; and in
    /// the suffix.
    pub(in crate::tuned) const AGAINST_SEASONED: u32 = 4;
    pub(in crate::tuned) const AGAINST_YOUNG: u32 = 6;
    pub(in crate::tuned) const AGAINST_IN_SUFFIX: u32 = 24;
    pub(in crate::tuned) const DETERMINISTIC: Prior = Prior { own: 80, suffix: 26, bias: -60 };
    pub(in crate::tuned) const YOUNG: Prior = Prior { own: 48, suffix: 21, bias: 60 };
    /// What SEE's sixteen steps are centred on: a total of 2¹², odds of 4 to 1, and twice the
    /// log-odds of 8 to 1.
    pub(in crate::tuned) const TYPICAL_EVIDENCE: i32 = 12 * 256;
    pub(in crate::tuned) const TYPICAL_SEASONED_ODDS: i32 = 2 * 256;
    pub(in crate::tuned) const TYPICAL_DETERMINISTIC_ODDS: i32 = 6 * 256;
}

/// Whether a context escapes.
pub(super) mod escape {
    use super::Prior;

    /// The escape's count for each symbol of the context, as in method C, and the pseudocounts for and
    /// against it.
    pub(in crate::tuned) const PER_SYMBOL: u32 = 5;
    pub(in crate::tuned) const FOR: u32 = 4;
    pub(in crate::tuned) const AGAINST: u32 = 6;
    /// The pseudocounts for the suffix's symbols that this context lacks, and for those that it has.
    pub(in crate::tuned) const FOR_IN_SUFFIX: u32 = 32;
    pub(in crate::tuned) const AGAINST_IN_SUFFIX: u32 = 4;
    /// Where only the suffix's symbols are counted, the missing ones tend to be the rarer.
    pub(in crate::tuned) const UNSEEN_BIAS: i32 = -60;
    pub(in crate::tuned) const PRIOR: Prior = Prior { own: 70, suffix: 30, bias: 180 };
    /// What SEE's sixteen steps are centred on: odds of 1 to 4.
    pub(in crate::tuned) const TYPICAL_ODDS: i32 = -2 * 256;
}

/// Which of a context's other symbols it is.
pub(super) mod symbol {
    /// With counts below this for each symbol, a context's are blended with its suffix's.
    pub(in crate::tuned) const THIN: u32 = 48;
    /// In a blend, the suffix's counts are scaled to add up to about this much, and this much more for
    /// each symbol. The damping gives less say to a suffix that has seen little itself.
    pub(in crate::tuned) const INHERITED: u32 = 142;
    pub(in crate::tuned) const INHERITED_PER_SYMBOL: u32 = 12;
    pub(in crate::tuned) const INHERITED_DAMPING: u32 = 20;
    /// The latest symbol gains twice the mean count, as if there were this many more symbols, and no
    /// more than the cap. That suits data that drifts.
    pub(in crate::tuned) const RECENCY_DAMPING: u32 = 12;
    pub(in crate::tuned) const MAX_RECENCY_BONUS: u32 = 375;
}

/// How counts start and grow.
pub(super) mod count {
    use super::UNIT;

    /// Until its count reaches this, a symbol also counts for a little in the suffix.
    pub(in crate::tuned) const ESTABLISHED: u16 = 4 * UNIT;
    /// That little, and what a full surprise adds to it.
    pub(in crate::tuned) const IN_SUFFIX: u32 = 7;
    pub(in crate::tuned) const IN_SUFFIX_SURPRISE: u32 = 3;
    /// A context's counts are halved once one passes this, so that they follow a slow drift.
    pub(in crate::tuned) const MAX: u16 = 320 * UNIT;

    /// A symbol that is new to a context starts with the base, and its probability where it was coded
    /// times the gain. An eighth of the context's total, up to the cap, adds to the gain.
    pub(in crate::tuned) const NEW_BASE: u32 = 12;
    pub(in crate::tuned) const NEW_GAIN: u32 = 38;
    pub(in crate::tuned) const NEW_TOTAL_CAP: u32 = 44;

    /// A new context's only symbol, under a deterministic suffix: the base and the suffix's count, up
    /// to the cap.
    pub(in crate::tuned) const CERTAIN_BASE: u32 = 2;
    pub(in crate::tuned) const CERTAIN_CAP: u32 = 212;
    /// Under a small suffix: the base, and the gain times its damped probability there.
    pub(in crate::tuned) const LIKELY_BASE: u32 = 7;
    pub(in crate::tuned) const LIKELY_GAIN: u32 = 36;
    pub(in crate::tuned) const LIKELY_DAMPING: u32 = 38;
    /// Under any other.
    pub(in crate::tuned) const UNKNOWN: u32 = 11;
}
