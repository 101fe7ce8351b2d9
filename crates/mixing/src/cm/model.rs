//! The model: its parts, and the way of one bit through them.

use alloc::boxed::Box;

use codec::{cpu::accelerated, memory};

use super::Memory;
use super::contexts::{CONTEXTS, Contexts, Kind, TELLING};
use super::decisions::{Decisions, Node};
use super::matches::Matches;
use crate::logistic::{NAT, squash, stretch};
use crate::{Apm, BitCoder, Counter, HistoryMap, HistoryTable, Inputs, Mixer, Result, Slot};

/// The bytes after which the kind of data may change.
const STRETCH_LEN: usize = 8 << 10;
/// The table has this many bytes for each that is expected. With a third of that, files are 0.5 % larger.
const TABLE_PER_BYTE: usize = 48;
const MIN_WINDOW: usize = 1 << 10;

/// The match's states: none, or for each grade the bit that it expects.
const MATCH_STATES: usize = 2 * Matches::GRADES + 1;
/// The weight sets that are added up: by the kind and the node; by the last byte; by the high nibbles of the two before
/// it; by the match; and by which contexts are new.
const SETS: [usize; 5] =
    [2 * 256, 256, 256, (Matches::GRADES + 1) * (TELLING + 1) * 2, 1 << CONTEXTS];
/// In thousandths. Together the sets start with about a ninth for each input.
const FIRST_WEIGHT: u8 = 22;

/// The learning rate falls from the first to the second, and is halfway after so many bytes.
const RATES: [u32; 2] = [120, 14];
const HALFWAY: u32 = 20_000;

/// A logit beyond this, which is odds of 400 to 1, is not corrected.
const CERTAIN: u16 = 6 * NAT as u16;

const HALF: u16 = 1 << 15;
/// An input that never changes, so that a weight set can lean to one side.
const BIAS: u16 = HALF + HALF / 4;

type TwoRates = (Counter<4>, Counter<7>);

/// Predicts each bit of a byte from hashed contexts, a match, and counters of orders 0 and 1.
///
/// ```
/// use mixing::cm::{Memory, Model};
///
/// let mut model = Model::new(Memory::default(), 10_000)?;
/// model.prime(&b"the quick brown fox. ".repeat(20));
/// assert!(model.clone().score(b"the quick") < model.clone().score(b"the qwick"));
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    decisions: Box<Decisions>,
    contexts: Contexts,
    matches: Matches,
    kind: Kind,
    table: HistoryTable,
    maps: Box<[[HistoryMap; CONTEXTS]; 2]>,
    /// By the bits so far; and from 256, by the last byte too.
    counters: Box<[[TwoRates; 256]; 257]>,
    match_counters: Box<[Counter<8>; MATCH_STATES]>,
    mixer: Mixer,
    correction: Apm,
    learnt: u32,
    curve_mask: usize,
}

/// What holds for all the bits of a byte.
#[derive(Clone, Copy)]
struct Byte {
    hashes: [u64; CONTEXTS],
    last: usize,
    /// The high nibbles of the two bytes before the last.
    nibbles: usize,
    expected: Option<u8>,
    grade: usize,
    rate: u8,
}

/// A bit's probability, and what learning needs of how it came about.
struct Prediction {
    match_state: usize,
    inputs: Inputs,
    sets: [usize; SETS.len()],
    logit: i16,
    mixed: u16,
    curve: usize,
    probability: u16,
}

/// The decisions whose histories share a slot.
const GROUP: usize = 4;

/// Each context's histories for a group of decisions.
type Slots = [Slot; CONTEXTS];

impl Model {
    /// A model that has seen nothing, with tables to suit `expected_len` bytes.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(memory: Memory, expected_len: usize) -> Result<Self> {
        Self::with_decisions(memory, expected_len, Decisions::default())
    }

    pub(super) fn with_decisions(
        memory: Memory,
        expected_len: usize,
        decisions: Decisions,
    ) -> Result<Self> {
        // The match model takes twice its window, and at most a quarter of the memory.
        let window =
            expected_len.clamp(MIN_WINDOW, 1 << (memory.bytes() / 8).ilog2()).next_power_of_two();
        let table_len =
            expected_len.saturating_mul(TABLE_PER_BYTE).clamp(1 << 16, memory.bytes() - 2 * window);
        // A curve for each node after each byte, but no more than the text can train.
        let curves = (expected_len / 16).clamp(256, 1 << 16).next_power_of_two();
        Ok(Self {
            decisions: Box::new(decisions),
            contexts: Contexts::default(),
            matches: Matches::new(window)?,
            kind: Kind::default(),
            table: HistoryTable::new(table_len)?,
            maps: memory::boxed(core::array::from_fn(|_| HistoryMap::default()))?,
            counters: memory::boxed([TwoRates::default(); 256])?,
            match_counters: memory::boxed(Counter::default())?,
            mixer: Mixer::new(SETS.iter().sum(), FIRST_WEIGHT)?,
            correction: Apm::new(curves)?,
            learnt: 0,
            curve_mask: curves - 1,
        })
    }

    /// Learns `text`.
    pub fn prime(&mut self, text: &[u8]) {
        self.score(text);
    }

    /// The bits that an ideal coder would take for `text`, which it learns on the way.
    pub fn score(&mut self, text: &[u8]) -> f64 {
        let mut meter = super::meter::Meter::default();
        self.encode(&mut meter, text).expect("a meter has no output to fail");
        meter.bits()
    }

    /// Like `clone`, but the table, which is nearly all of the memory, can fail.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            table: self.table.try_clone()?,
            decisions: self.decisions.clone(),
            contexts: self.contexts.clone(),
            matches: self.matches.clone(),
            maps: self.maps.clone(),
            counters: self.counters.clone(),
            match_counters: self.match_counters.clone(),
            mixer: self.mixer.clone(),
            correction: self.correction.clone(),
            ..*self
        })
    }

    /// The probability of each byte coming next. The model learns nothing, not even between a byte's bits, as it does in
    /// [`score`](Self::score).
    pub fn distribution(&mut self) -> [f64; 256] {
        let byte = self.start_byte();
        core::array::from_fn(|value| {
            let mut node = self.decisions.root;
            let mut product = 1.0;
            while node.byte().is_none() {
                let slots = byte.hashes.map(|hash| self.table.find(group_hash(hash, node)));
                let mut path = 1;
                while path < 1 << GROUP && node.byte().is_none() {
                    let one =
                        f64::from(self.predict(&byte, &slots, node, path).probability) / 65_536.0;
                    let bit = node.decision_for(value as u8);
                    product *= if bit { one } else { 1.0 - one };
                    node = self.decisions.child(node, bit);
                    path = 2 * path + usize::from(bit);
                }
            }
            product
        })
    }

    pub(super) fn encode(&mut self, coder: &mut impl BitCoder, text: &[u8]) -> Result<()> {
        text.chunks(STRETCH_LEN).try_for_each(|stretch| {
            self.code_kind(coder, Kind::of(stretch))?;
            accelerated(
                #[inline(always)]
                || {
                    for &byte in stretch {
                        self.code::<true>(coder, byte)?;
                    }
                    Ok(())
                },
            )
        })
    }

    pub(super) fn decode(
        &mut self,
        coder: &mut impl BitCoder,
        len: usize,
        output: &mut crate::Output<'_>,
    ) -> Result<()> {
        (0..len).step_by(STRETCH_LEN).try_for_each(|start| {
            self.code_kind(coder, Kind::default())?;
            let stretch = output.claim(STRETCH_LEN.min(len - start))?;
            accelerated(
                #[inline(always)]
                || {
                    for byte in stretch {
                        *byte = self.code::<false>(coder, 0)?;
                    }
                    Ok(())
                },
            )
        })
    }

    fn code_kind(&mut self, coder: &mut impl BitCoder, kind: Kind) -> Result<()> {
        /// The probability of a change, out of 2¹⁶.
        const CHANGE: u16 = 1 << 11;

        let changes = coder.code(CHANGE, kind != self.kind)?;
        self.kind = if changes == (self.kind == Kind::Text) { Kind::Binary } else { Kind::Text };
        Ok(())
    }

    #[inline(always)]
    fn start_byte(&self) -> Byte {
        let [first, last] = RATES;
        Byte {
            hashes: self.contexts.hashes(self.kind, &self.matches),
            last: usize::from(self.contexts.recent as u8),
            nibbles: (self.contexts.recent >> 8 & 0xF0 | self.contexts.recent >> 20 & 0xF) as usize,
            expected: self.matches.expected(),
            grade: self.matches.grade(),
            rate: (last + (first - last) * HALFWAY / self.learnt.saturating_add(HALFWAY)) as u8,
        }
    }

    /// Codes one byte. If it `IS_KNOWN`, the lines for its second group are fetched with the first's.
    #[inline(always)]
    fn code<const IS_KNOWN: bool>(&mut self, coder: &mut impl BitCoder, value: u8) -> Result<u8> {
        let byte = self.start_byte();
        let mut node = self.decisions.root;
        self.prefetch(&byte, node);
        if IS_KNOWN {
            self.prefetch(
                &byte,
                (0..GROUP)
                    .fold(node, |node, _| self.decisions.child(node, node.decision_for(value))),
            );
        }
        let mut slots = Slots::default();
        let value = loop {
            if let Some(value) = node.byte() {
                break value;
            }
            for (slot, hash) in slots.iter_mut().zip(byte.hashes) {
                *slot = self.table.claim(group_hash(hash, node));
            }
            let mut path = 1;
            while path < 1 << GROUP && node.byte().is_none() {
                let prediction = self.predict(&byte, &slots, node, path);
                let bit = coder.code(prediction.probability, node.decision_for(value))?;
                let next = self.decisions.child(node, bit);
                if !IS_KNOWN && path >= 1 << (GROUP - 1) {
                    self.prefetch(&byte, next);
                }
                self.learn(&byte, &slots, node, path, &prediction, bit);
                node = next;
                path = 2 * path + usize::from(bit);
            }
        };
        self.contexts.push(value);
        self.matches.push(self.contexts.recent);
        self.learnt = self.learnt.saturating_add(1);
        Ok(value)
    }

    #[inline(always)]
    fn prefetch(&self, byte: &Byte, node: Node) {
        if node.byte().is_none() {
            for hash in byte.hashes {
                self.table.prefetch(group_hash(hash, node));
            }
        }
    }

    /// `path` is the group's decisions so far, below a leading one.
    #[inline(always)]
    fn predict(&self, byte: &Byte, slots: &Slots, place: Node, path: usize) -> Prediction {
        let node = usize::from(place.split);
        let mut by_context = [0; CONTEXTS];
        for index in 0..CONTEXTS {
            by_context[index] =
                self.maps[self.kind as usize][index].probability(slots[index].history(path));
        }
        let expected = byte.expected.unwrap_or(0);
        let is_matching = byte.expected.is_some() & place.holds(expected);
        let expected_bit = usize::from(place.decision_for(expected));
        let match_state = usize::from(is_matching) * (1 + 2 * byte.grade + expected_bit);
        let [order_0, order_1] = [self.counters[0][node], self.counters[1 + byte.last % 256][node]];
        let others = [
            order_0.0.probability(),
            order_0.1.probability(),
            order_1.0.probability(),
            order_1.1.probability(),
            self.match_counters[match_state].probability(),
            BIAS,
            HALF,
            HALF,
        ];
        let inputs = Inputs::new([
            logits(by_context),
            logits(others),
            leanings(by_context),
            leanings(others),
        ]);

        let unseen = slots
            .iter()
            .rfold(0usize, |mask, slot| 2 * mask + usize::from(slot.history(path).is_empty()));
        let known = (!unseen % (1 << TELLING)).count_ones() as usize;
        let trust = usize::from(is_matching) * (1 + byte.grade);
        let kind = self.kind as usize;
        let mut sets = [
            256 * kind + node,
            byte.last,
            byte.nibbles,
            (trust * (TELLING + 1) + known) * 2 + kind,
            unseen,
        ];
        (1..SETS.len()).for_each(|index| sets[index] += SETS[..index].iter().sum::<usize>());
        let logit = self.mixer.mix(&inputs, sets);
        let mixed = squash(logit);
        let curve = (256 * byte.last + node) & self.curve_mask;
        let corrected = self.correction.refine(curve, logit);
        // The correction cannot reach the certainty that long repeats need.
        let is_certain = logit.unsigned_abs() > CERTAIN;
        let probability =
            core::hint::select_unpredictable(is_certain, mixed, mixed.midpoint(corrected));
        Prediction { match_state, inputs, sets, logit, mixed, curve, probability }
    }

    #[inline(always)]
    fn learn(
        &mut self,
        byte: &Byte,
        slots: &Slots,
        node: Node,
        path: usize,
        prediction: &Prediction,
        bit: bool,
    ) {
        self.mixer.update(&prediction.inputs, prediction.sets, prediction.mixed, bit, byte.rate);
        self.correction.update(prediction.curve, prediction.logit, bit);
        for (map, slot) in self.maps[self.kind as usize].iter_mut().zip(slots) {
            map.update(slot.history(path), bit);
            self.table.update(slot, path, bit);
        }
        for order in [0, 1 + byte.last % 256] {
            let (fast, slow) = &mut self.counters[order][usize::from(node.split)];
            fast.update(bit);
            slow.update(bit);
        }
        self.match_counters[prediction.match_state].update(bit);
    }
}

/// A context's hash for the group of decisions that starts at `node`.
#[inline(always)]
fn group_hash(hash: u64, node: Node) -> u64 {
    hash.wrapping_add(HistoryTable::hash(0, node.split.into()))
}

#[inline(always)]
fn logits(probabilities: [u16; 8]) -> [i16; 8] {
    let mut logits = [0; 8];
    logits
        .iter_mut()
        .zip(probabilities)
        .for_each(|(logit, probability)| *logit = stretch(probability));
    logits
}

/// Each probability's distance from one half, which tells the unsure apart better than a logit does.
#[inline(always)]
fn leanings(probabilities: [u16; 8]) -> [i16; 8] {
    let mut leanings = [0; 8];
    leanings
        .iter_mut()
        .zip(probabilities)
        .for_each(|(leaning, probability)| *leaning = (probability ^ HALF) as i16 >> 3);
    leanings
}
