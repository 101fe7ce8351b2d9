//! One block's coefficients, with what each costs in the file and under the model.

use alloc::vec::Vec;

use codec::cost;
use entropy_arith::binary::Metered;
use mixing::BitCoder;

use crate::file::{self, Headers, Member, Outline};
use crate::model::{Canvas, Coder, Item, Model};
use crate::scan::{Reader, spelling};
use crate::sequential::read_row;
use crate::stripe::{AREA, Block, SIDE, place};
use crate::{Rejpeg, Result, method};

/// A block of the first component, from the middle of an image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockSteps {
    /// Its column and its row, in blocks.
    pub position: (usize, usize),
    /// Its coefficients in zigzag order, as far as any costs anything.
    pub steps: Vec<Step>,
    /// The bits of the symbol that ends it in the file.
    pub end_bits: u32,
    /// The bits of its three counts of coefficients under the model.
    pub count_bits: f64,
}

/// A quantised coefficient.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Its frequency across, and down.
    pub frequencies: (usize, usize),
    /// Its value.
    pub value: i16,
    /// Its bits in the file. Those of a zero are counted with the next value.
    pub huffman_bits: u32,
    /// Its bits under the model.
    pub model_bits: f64,
}

/// Gives back each decision, and codes none.
struct Echo;

impl BitCoder for Echo {
    fn code(&mut self, _: u16, bit: bool) -> Result<bool> {
        Ok(bit)
    }
}

/// Keeps the prices of the items of one block.
struct Meter {
    inner: Metered<Echo>,
    /// How many blocks come before that one.
    blocks_left: isize,
    prices: [u32; AREA],
    count_price: u32,
}

impl BitCoder for Meter {
    fn code(&mut self, one: u16, bit: bool) -> Result<bool> {
        self.inner.code(one, bit)
    }
}

impl Coder for Meter {
    fn note(&mut self, item: Item) {
        let price = core::mem::take(&mut self.inner.price);
        match item {
            Item::Count if self.blocks_left == 0 => self.count_price += price,
            Item::Coefficient(place) if self.blocks_left == 0 => self.prices[place] = price,
            Item::Count | Item::Coefficient(_) => {}
        }
        self.blocks_left -= isize::from(matches!(item, Item::Coefficient(0)));
    }
}

/// The bits of each coefficient of `block` in the file, in zigzag order, and those of its end.
fn huffman_bits(member: &Member, block: &Block, last_dc: i16) -> Option<([u32; AREA], u32)> {
    let ac_bits = |symbol: u32| Some(u32::from(member.ac.as_deref()?.word(symbol as u8).1));
    let (len, _) = spelling(i32::from(block[0]) - i32::from(last_dc));
    let mut bits = [0; _];
    bits[0] = u32::from(member.dc.as_deref()?.word(len as u8).1) + len;
    let mut zeros = 0;
    for (index, bits) in bits.iter_mut().enumerate().skip(1) {
        let (len, _) = spelling(block[place(index)].into());
        if len > 0 {
            *bits = zeros / 16 * ac_bits(0xF0)? + ac_bits(zeros % 16 * 16 + len)? + len;
        }
        zeros = if len > 0 { 0 } else { zeros + 1 };
    }
    Some((bits, if zeros > 0 { ac_bits(0)? } else { 0 }))
}

impl Rejpeg {
    /// Codes the first JPEG file in `input` up to its middle, and describes the block there. It is `None` unless the file starts
    /// with a sequential scan that has a sound row of blocks.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn steps(&self, input: &[u8]) -> Result<Option<BlockSteps>> {
        let file = &input[file::find(input, 0).unwrap_or(0)..];
        let Some(outline) =
            Outline::of(file)?.filter(|outline| outline.memory <= method::max_memory(input.len()))
        else {
            return Ok(None);
        };
        let mut headers = Headers::new(&outline.skeleton);
        let Some(scan) = headers.next_scan().flatten().filter(|scan| !scan.is_progressive) else {
            return Ok(None);
        };
        let shape = headers.shape_of(&scan);
        let member = &scan.members[0];
        let data = &file[outline.data[0].clone()];
        let mut reader = Reader::new(&scan, data);
        let mut model = Model::new(self.effort)?;
        let mut canvas = Canvas::new(&shape)?;
        let mut stripe = shape.stripe()?;
        let mut found = None;
        // It is the first block of its MCU, so the last DC is that of the last block of the MCU before.
        let column = scan.columns / 2 * member.across;
        for row in 0..scan.rows {
            let first_dc = reader.state.dc[0];
            if (found.is_some() && reader.rest().1.len() < data.len() / 2)
                || read_row(&mut reader, &scan, scan.columns, &mut stripe, &mut Vec::new())
                    < scan.columns
            {
                break;
            }
            let mut meter = Meter {
                inner: Metered { inner: Echo, price: 0 },
                blocks_left: column as isize,
                prices: [0; _],
                count_price: 0,
            };
            model.code_stripe(&mut meter, &mut canvas, &mut stripe, scan.columns)?;
            let is_after_restart = (row * scan.columns + scan.columns / 2)
                .checked_rem(scan.restart_interval)
                == Some(0);
            let last_dc = column.checked_sub(1).map_or(first_dc, |last| {
                stripe[0][(member.down - 1) * scan.columns * member.across + last][0]
            });
            found = Some((
                row * member.down,
                stripe[0][column],
                if is_after_restart { 0 } else { last_dc },
                meter,
            ));
        }
        Ok(found.and_then(|(row, block, last_dc, meter)| {
            let (huffman_bits, end_bits) = huffman_bits(member, &block, last_dc)?;
            let bits = |price: u32| f64::from(price) / f64::from(cost::BIT);
            let step = |(index, huffman_bits)| {
                let place = place(index);
                Step {
                    frequencies: (place % SIDE, place / SIDE),
                    value: block[place],
                    huffman_bits,
                    model_bits: bits(meter.prices[place]),
                }
            };
            let mut steps: Vec<_> = huffman_bits.into_iter().enumerate().map(step).collect();
            steps.truncate(
                1 + steps
                    .iter()
                    .rposition(|step| step.huffman_bits > 0 || step.model_bits > 0.0)
                    .unwrap_or(0),
            );
            Some(BlockSteps {
                position: (column, row),
                steps,
                end_bits,
                count_bits: bits(meter.count_price),
            })
        }))
    }
}
