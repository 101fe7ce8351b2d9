//! Coding the numbers that were cut out of a text, in the light of its skeleton.
//!
//! A number's *place* is its rank in its line with the text around it, and its *template* is the whole line so far. Most
//! numbers in a log are one of four guesses: the last in that place; the last in that template; the one that last
//! followed the number before it; or the one as far back as last time, where a line says something twice. Any other is
//! given by how far back it last came, by its difference from a guess, or as it is.

use alloc::vec::Vec;

use crate::numbers::{Notation, Number, PLACEHOLDER, Pieces};
use codec::cpu::accelerated;
use codec::memory::filled;
use mixing::additive::{FlagModel, NibbleModel, NumberModel, Precision, join};
use mixing::{BitCoder, BitEncoder, RangeDecoder, RangeEncoder};

use super::tuning::numbers as rates;
use super::{class_of, slot_of};
use crate::{Error, Output, Result};

/// The most entries of each table. Like every constant here, they are part of the format.
const MAX_SLOTS: usize = 1 << 14;
const MAX_HISTORY: usize = 1 << 16;
/// The most bytes before a number that its contexts see, and those that its place does.
const TEMPLATE_LEN: usize = 32;
const PLACE_LEN: usize = 3;
/// Ranks in a line are told apart up to this. Beyond it, the text around a number must say what it is.
const MAX_RANK: u64 = 24;

const GUESSES: usize = 4;
/// The ways to give a number, after the guesses.
const EARLIER: u32 = GUESSES as u32;
const FROM_PLACE: u32 = EARLIER + 1;
const FROM_TEMPLATE: u32 = EARLIER + 2;
const SPELT: u32 = EARLIER + 3;
const WAY_BITS: u32 = 3;

/// What is known of a place or a template.
#[derive(Clone, Copy, Default)]
struct Slot {
    last: Number,
    check: u32,
    /// How far back a number was last found.
    distance: u16,
    /// The ways of its last numbers, latest lowest.
    ways: u16,
}

struct Model {
    slots: Vec<Slot>,
    /// For a number in a place, what followed it.
    followers: Vec<Number>,
    /// A ring of the latest numbers.
    history: Vec<Number>,
    count: usize,
    /// For each number, the count when it last came. Only an encoder has it.
    latest: Vec<u32>,
    ways: NibbleModel<4>,
    flags: FlagModel<3>,
    numbers: NumberModel<4>,
    rank: u64,
    template: u64,
    /// The ways of the last numbers, latest lowest.
    recent_ways: u64,
}

fn identity(number: Number) -> u64 {
    join(number.value, u64::from(number.len) << 8 | u64::from(number.notation.index()))
}

fn hash(start: u64, bytes: &[u8]) -> u64 {
    bytes
        .rchunks(size_of::<u64>())
        .fold(start, |hash, chunk| join(hash, crate::ByteOrder::Big.read(chunk)))
}

/// The value of `base` with the places of `notation`.
fn rescaled(base: Number, notation: Notation) -> u64 {
    match (
        base.notation.is_hex() || notation.is_hex(),
        notation.index().checked_sub(base.notation.index()),
    ) {
        (true, _) => base.value,
        (_, Some(more)) => base.value.wrapping_mul(10u64.pow(more.into())),
        (_, None) => base.value / 10u64.pow((base.notation.index() - notation.index()).into()),
    }
}

impl Model {
    /// `len` is the skeleton's.
    fn new(len: usize, is_encoding: bool) -> Result<Self> {
        let entries = |most: usize| (len / 8).next_power_of_two().min(most);
        Ok(Self {
            slots: filled(Slot::default(), entries(MAX_SLOTS))?,
            followers: filled(Number::default(), entries(2 * MAX_SLOTS))?,
            history: filled(Number::default(), entries(MAX_HISTORY))?,
            count: 0,
            latest: filled(0, if is_encoding { entries(MAX_HISTORY) } else { 0 })?,
            ways: NibbleModel::new(entries(MAX_SLOTS), rates::WAYS)?,
            flags: FlagModel::new(entries(MAX_SLOTS), rates::FLAGS)?,
            numbers: NumberModel::new(entries(MAX_SLOTS), rates::NUMBERS)?,
            rank: 0,
            template: 0,
            recent_ways: 0,
        })
    }

    #[inline(always)]
    fn back(&self, distance: usize) -> Number {
        self.history[self.count.wrapping_sub(distance) & (self.history.len() - 1)]
    }

    /// The slot of `context`, and what it holds if that is its own.
    #[inline(always)]
    fn find(&self, context: u64) -> (usize, u32, Option<Slot>) {
        let index = slot_of(context, self.slots.len());
        let check = (context >> u32::BITS) as u32 ^ context as u32;
        (index, check, Some(self.slots[index]).filter(|slot| slot.check == check))
    }

    /// The cheapest way to give `number`, by a rough price in bits, and its distance if it needs one.
    #[inline(always)]
    fn choose(
        &mut self,
        number: Number,
        guesses: &[Number; GUESSES],
        last_way: u32,
    ) -> (u32, usize) {
        let slot = slot_of(identity(number), self.latest.len());
        let distance = (self.count as u32)
            .wrapping_sub(core::mem::replace(&mut self.latest[slot], self.count as u32))
            as usize;
        if let Some(rank) = guesses.iter().position(|&guess| guess == number) {
            return (rank as u32, 0);
        }
        let difference = |base: Number| {
            class_of(number.value.wrapping_sub(rescaled(base, number.notation)) as i64) + 2
        };
        let is_in_reach =
            (1..self.history.len()).contains(&distance) && self.back(distance) == number;
        let prices = [
            (SPELT, class_of(number.value as i64)),
            (FROM_PLACE, difference(guesses[0])),
            (FROM_TEMPLATE, difference(guesses[1])),
            (EARLIER, if is_in_reach { class_of(distance as i64) + 3 } else { u32::MAX / 2 }),
        ];
        // The way that was taken last time is the one that the models know.
        let way = prices
            .into_iter()
            .min_by_key(|&(way, price)| price + 2 * u32::from(way != last_way))
            .map_or(SPELT, |(way, _)| way);
        (way, distance)
    }

    /// Codes the number between the skeleton's `before` and `after`. Only an encoder has it.
    #[inline(always)]
    fn code(
        &mut self,
        coder: &mut impl BitCoder,
        before: &[u8],
        after: u8,
        number: Option<Number>,
    ) -> Result<Number> {
        if before.contains(&b'\n') {
            self.rank = 0;
            self.template = 0;
        }
        let last_of = |len: usize| &before[before.len().saturating_sub(len)..];
        let near = hash(after.into(), last_of(TEMPLATE_LEN));
        self.template =
            if self.rank < MAX_RANK { join(self.template, near) } else { join(near, 0) };
        let place = hash(self.rank << 8 | u64::from(after), last_of(PLACE_LEN));
        self.rank = (self.rank + 1).min(MAX_RANK);

        let (place_index, place_check, by_place) = self.find(place);
        let (template_index, template_check, by_template) = self.find(self.template);
        let by_place = by_place.unwrap_or_default();
        let is_new = by_template.is_none();
        let by_template = by_template.unwrap_or(by_place);
        let previous = identity(self.back(1));
        let follower = slot_of(join(previous, hash(0, last_of(PLACE_LEN))), self.followers.len());
        let guesses = [
            by_place.last,
            by_template.last,
            self.followers[follower],
            self.back(by_template.distance.into()),
        ];
        let pairs = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)];
        let likeness = pairs.into_iter().fold(u64::from(is_new), |bits, (a, b)| {
            bits << 1 | u64::from(guesses[a] == guesses[b])
        });

        let last_way = u32::from(by_template.ways) % (1 << WAY_BITS);
        let (way, distance) =
            number.map_or((0, 0), |number| self.choose(number, &guesses, last_way));
        let last_ways = |count: u32| self.recent_ways % (1 << (WAY_BITS * count));
        let contexts = [
            (likeness << 6 | u64::from(by_template.ways % 64)) << 3 | last_ways(1),
            join(place, likeness << 3 | last_ways(1)),
            join(self.template, likeness),
            join(place, last_ways(4)),
        ];
        let way = self.ways.code(coder, &contexts, 0, way, WAY_BITS)?;

        let kind = u64::from(way);
        let contexts =
            [kind, join(place, kind), join(self.template, kind), join(join(near, kind), previous)];
        let mut distance_now = by_template.distance;
        let number = match way {
            ..EARLIER => guesses[way as usize],
            EARLIER => {
                distance_now = self.numbers.code(
                    coder,
                    &contexts,
                    Precision { least_class: 1, nibbles: 2 },
                    distance as i64,
                )? as u16;
                self.back(distance_now.into())
            }
            _ => self.spell(
                coder,
                &contexts,
                guesses[usize::from(way != FROM_PLACE)],
                way != SPELT,
                number.unwrap_or_default(),
            )?,
        };

        let updated = |slot: Slot, check| Slot {
            last: number,
            check,
            distance: distance_now,
            ways: slot.ways << WAY_BITS | way as u16,
        };
        self.slots[place_index] = updated(by_place, place_check);
        self.slots[template_index] = updated(by_template, template_check);
        self.followers[follower] = number;
        let newest = self.count & (self.history.len() - 1);
        self.history[newest] = number;
        self.count += 1;
        self.recent_ways = self.recent_ways << WAY_BITS | kind;
        Ok(number)
    }

    /// Codes a number that is likely to be written like `model`, and perhaps to be close to it.
    #[inline(always)]
    fn spell(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; 4],
        model: Number,
        is_close: bool,
        number: Number,
    ) -> Result<Number> {
        const SMALL: Precision = Precision { least_class: 0, nibbles: 2 };
        const NOTATION: u32 = 0;
        const LEN: u32 = 1;

        let mut field = |coder: &mut _, salt: u32, expected: u8, actual: u8, detail: u8| {
            let [kind, place, template, _] = contexts.map(|context| {
                join(context, u64::from(salt) << 16 | u64::from(expected) << 8 | u64::from(detail))
            });
            if self.flags.code(coder, &[kind, place, template], salt, actual == expected)? {
                return Ok(expected);
            }
            self.numbers
                .code(coder, &[kind, place, template, 0], SMALL, actual.into())
                .map(|coded| coded as u8)
        };
        let index = field(coder, NOTATION, model.notation.index(), number.notation.index(), 0)?;
        let notation = Notation::from_index(index).ok_or(Error::corrupt(0, "no such notation"))?;
        if notation.is_hex() && !is_close {
            // Identifiers are random, and have one length.
            let len = field(coder, LEN, model.len, number.len, u8::MAX)?;
            return Ok(Number {
                value: coder.code_raw(number.value, 4 * u32::from(len))?,
                len,
                notation,
            });
        }
        let base = if is_close { rescaled(model, notation) } else { 0 };
        // The classes are shifted to suit long values, by what is known of this one.
        let least_class = if is_close {
            0
        } else {
            /// The classes that stay below the last value's, and the steps in which they move.
            const BELOW: u8 = 12;
            const STEP: u8 = 4;

            (class_of(model.value as i64) as u8).saturating_sub(BELOW) / STEP * STEP
        };
        let precision = Precision { least_class, nibbles: 2 };
        let contexts = contexts.map(|context| context.wrapping_add(u64::from(least_class) << 8));
        let value = base.wrapping_add_signed(self.numbers.code(
            coder,
            &contexts,
            precision,
            number.value.wrapping_sub(base) as i64,
        )?);
        let unpadded = Number { value, len: 0, notation }.min_len();
        let [kind, place, template, _] = contexts.map(|context| {
            join(context, u64::from(unpadded) << 1 | u64::from(unpadded < model.len))
        });
        let mut len = unpadded;
        while len < u8::MAX
            && self.flags.code(
                coder,
                &[kind, place, template],
                LEN + u32::from(len),
                len < number.len,
            )?
        {
            len += 1;
        }
        Ok(Number { value, len, notation })
    }
}

/// The skeleton's byte after a number, given the text before the next one, or the last of the text.
fn following(next: &[u8]) -> u8 {
    next.first().copied().unwrap_or(PLACEHOLDER)
}

/// Codes the numbers of `text`, whose skeleton has `skeleton_len` bytes.
pub(super) fn encode(text: &[u8], skeleton_len: usize, output: &mut Output<'_>) -> Result<()> {
    let mut model = Model::new(skeleton_len, true)?;
    accelerated(
        #[inline(always)]
        || {
            let mut coder = BitEncoder::new(RangeEncoder::default(), output);
            let mut pieces = Pieces::new(text);
            let mut piece = pieces.next();
            while let Some((before, number)) = piece {
                piece = pieces.next();
                model.code(
                    &mut coder,
                    before,
                    following(piece.map_or(pieces.rest(), |(next, _)| next)),
                    Some(number),
                )?;
            }
            coder.finish()
        },
    )
}

pub(super) fn decode(coded: &[u8], skeleton: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut model = Model::new(skeleton.len(), false)?;
    accelerated(
        #[inline(always)]
        || {
            let mut coder = RangeDecoder::new(coded, 0)?;
            let mut pieces = skeleton.split(|&byte| byte == PLACEHOLDER);
            let mut before = pieces.next().unwrap_or_default();
            for next in pieces {
                output.extend(before)?;
                model.code(&mut coder, before, following(next), None)?.write(output)?;
                before = next;
            }
            output.extend(before)?;
            super::check_spent(coded, coder.position())
        },
    )
}
