//! What the marker segments say about each scan.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::code::{Code, MAX_BITS};
use super::typical_codes::TYPICAL_CODES;
use super::{Outline, START_OF_SCAN, segment};
use crate::stripe::{AREA, Block, PlaneShape, SIDE, Shape, ZIGZAG};

pub(crate) const MAX_COMPONENTS: usize = 4;
/// There are so many tables of each kind.
const TABLES: usize = 4;

const BASELINE: u8 = 0xC0;
const PROGRESSIVE: u8 = 0xC2;
const HUFFMAN_TABLES: u8 = 0xC4;
const QUANTISERS: u8 = 0xDB;
const RESTART_INTERVAL: u8 = 0xDD;

fn nibbles(byte: u8) -> (usize, usize) {
    (usize::from(byte >> 4), usize::from(byte & 15))
}

#[derive(Clone, Copy, Debug)]
struct Component {
    id: u8,
    /// Its blocks in an MCU, the minimum coded unit.
    across: usize,
    down: usize,
    quantiser: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) is_progressive: bool,
    width: usize,
    height: usize,
    components: Vec<Component>,
}

impl Frame {
    /// From a segment, if it is the header of a frame with Huffman codes.
    pub(super) fn read(marker: u8, body: &[u8]) -> Option<Self> {
        const MAX_SAMPLING: usize = 4;

        let (&[_, height_high, height_low, width_high, width_low, count], rest) =
            body.split_first_chunk().filter(|_| (BASELINE..=PROGRESSIVE).contains(&marker))?;
        let component = |&[id, sampling, quantiser]: &[u8; 3]| {
            let (across, down) = nibbles(sampling);
            let is_valid = across.min(down) > 0 && across.max(down) <= MAX_SAMPLING;
            is_valid.then_some(Component {
                id,
                across,
                down,
                quantiser: usize::from(quantiser) % TABLES,
            })
        };
        let components = rest
            .as_chunks()
            .0
            .get(..count.into())?
            .iter()
            .map(component)
            .collect::<Option<Vec<_>>>()?;
        let width = u16::from_be_bytes([width_high, width_low]).into();
        // A height of 0 is given after the scan, which then seems to be cut short.
        let height = Some(u16::from_be_bytes([height_high, height_low]))
            .filter(|&height| height > 0)
            .unwrap_or(u16::MAX)
            .into();
        (width > 0 && (1..=MAX_COMPONENTS).contains(&components.len())).then_some(Self {
            is_progressive: marker == PROGRESSIVE,
            width,
            height,
            components,
        })
    }

    /// The columns and rows of the MCUs of a scan with several components, or of the blocks of one with this `component` alone.
    fn grid(&self, component: Option<usize>) -> (usize, usize) {
        let count = |pixels: usize, factor: fn(&Component) -> usize| {
            let most = self.components.iter().map(factor).fold(1, usize::max);
            (pixels * component.map_or(1, |index| factor(&self.components[index])))
                .div_ceil(most * SIDE)
        };
        (
            count(self.width, |component| component.across),
            count(self.height, |component| component.down),
        )
    }

    /// The blocks in a row of MCUs, and the number of rows that must be held at once beside the current one.
    fn held(&self) -> (usize, usize) {
        let (columns, rows) = self.grid(None);
        let blocks = self.components.iter().map(|component| component.across * component.down);
        (columns * blocks.sum::<usize>(), if self.is_progressive { rows } else { 0 })
    }

    pub(super) fn memory(&self) -> usize {
        /// The model keeps about as much again for each block of a row, and each of two threads has a row.
        const ROW_FACTOR: usize = 6;

        let (row_len, rows) = self.held();
        (row_len * size_of::<Block>()).saturating_mul(ROW_FACTOR + rows)
    }

    /// Whether `data_len` bytes of scans can fill the blocks that would be held, each of which takes at least a bit.
    pub(super) fn is_backed_by(&self, data_len: usize) -> bool {
        /// So many blocks cost too little to matter, and let a small file be cut anywhere.
        const FREE_BLOCKS: u64 = 2048;

        let (row_len, rows) = self.held();
        row_len as u64 * rows.max(1) as u64 <= FREE_BLOCKS + 8 * data_len as u64
    }
}

/// A component's part in a scan.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Its index in the frame.
    pub(crate) component: usize,
    pub(crate) across: usize,
    pub(crate) down: usize,
    pub(crate) dc: Option<Box<Code>>,
    pub(crate) ac: Option<Box<Code>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub(crate) members: Vec<Member>,
    /// Its MCUs across and down.
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    /// The MCUs between two restart markers, or 0.
    pub(crate) restart_interval: usize,
    pub(crate) is_progressive: bool,
    /// Its coefficients, in zigzag order.
    pub(crate) band: Range<usize>,
    /// The lowest bit of those that it has, and that of the scan that it refines, or 0.
    pub(crate) low_bit: usize,
    pub(crate) refined_bit: usize,
}

/// Goes through a skeleton, from scan to scan.
pub(crate) struct Headers<'a> {
    skeleton: &'a [u8],
    /// The end of the last segment that has been read.
    pub(crate) at: usize,
    frame: Option<Frame>,
    quantisers: [[u16; AREA]; TABLES],
    /// Those for DC, and those for AC.
    codes: [[Option<Box<Code>>; TABLES]; 2],
    restart_interval: usize,
}

impl<'a> Headers<'a> {
    pub(crate) fn new(skeleton: &'a [u8]) -> Self {
        Self {
            skeleton,
            at: Outline::SIGNATURE.len() - 1,
            frame: None,
            quantisers: [[1; _]; _],
            codes: Default::default(),
            restart_interval: 0,
        }
    }

    pub(crate) fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    pub(crate) fn memory(&self) -> usize {
        self.frame.as_ref().map_or(0, Frame::memory)
    }

    /// Moves past the next scan's header, if there is one. That gives the scan, unless it makes no sense.
    pub(crate) fn next_scan(&mut self) -> Option<Option<Scan>> {
        loop {
            let (marker, body) = segment(self.skeleton, &mut self.at)?;
            // What follows a fault in a table is passed over, as a scan may not need it.
            match marker {
                START_OF_SCAN => {
                    if self.codes.as_flattened().iter().all(Option::is_none) {
                        self.read_codes(&TYPICAL_CODES);
                    }
                    return Some(self.read_scan(body));
                }
                HUFFMAN_TABLES => _ = self.read_codes(body),
                QUANTISERS => _ = self.read_quantisers(body),
                RESTART_INTERVAL => {
                    self.restart_interval =
                        body.first_chunk().map_or(0, |&bytes| u16::from_be_bytes(bytes).into());
                }
                _ => self.frame = self.frame.take().or_else(|| Frame::read(marker, body)),
            }
        }
    }

    fn read_codes(&mut self, mut body: &[u8]) -> Option<()> {
        loop {
            let (class, index) = nibbles(*body.split_off_first()?);
            let counts: &[u8; MAX_BITS] = body.split_off(..MAX_BITS)?.first_chunk()?;
            let symbols =
                body.split_off(..counts.iter().map(|&count| usize::from(count)).sum::<usize>())?;
            *self.codes.get_mut(class)?.get_mut(index)? = Code::new(counts, symbols).map(Box::new);
        }
    }

    fn read_quantisers(&mut self, mut body: &[u8]) -> Option<()> {
        loop {
            let (precision, index) = nibbles(*body.split_off_first()?);
            let width = 1 + precision.min(1);
            for (&place, bytes) in
                ZIGZAG.iter().zip(body.split_off(..width * ZIGZAG.len())?.chunks(width))
            {
                let step = bytes.iter().fold(0, |step, &byte| step << 8 | u16::from(byte));
                self.quantisers.get_mut(index)?[usize::from(place)] = step.max(1);
            }
        }
    }

    fn read_scan(&self, body: &[u8]) -> Option<Scan> {
        /// A coefficient has no higher bit that a scan could start from.
        const MAX_BIT: usize = 13;

        let frame = self.frame.as_ref()?;
        let (&count, rest) = body
            .split_first()
            .filter(|(count, _)| (1..=frame.components.len()).contains(&usize::from(**count)))?;
        let (selectors, rest) = rest.split_at_checked(2 * usize::from(count))?;
        let &[first, last, bits] = rest.first_chunk()?;
        let mut members: Vec<Member> = Vec::new();
        for &[id, tables] in selectors.as_chunks().0 {
            // Some writers give several components one number.
            let is_free = |&index: &usize| members.iter().all(|member| member.component != index);
            let component = (0..frame.components.len())
                .filter(is_free)
                .find(|&index| frame.components[index].id == id)?;
            let Component { across, down, .. } = frame.components[component];
            let (across, down) = if count == 1 { (1, 1) } else { (across, down) };
            let (dc, ac) = nibbles(tables);
            let code = |class: usize, index: usize| self.codes[class].get(index).cloned().flatten();
            members.push(Member { component, across, down, dc: code(0, dc), ac: code(1, ac) });
        }
        let (columns, rows) = frame.grid((count == 1).then_some(members[0].component));
        let Frame { is_progressive, .. } = *frame;
        let band =
            if is_progressive { first.into()..usize::from(last) + 1 } else { 0..ZIGZAG.len() };
        let (refined_bit, low_bit) = if is_progressive { nibbles(bits) } else { (0, 0) };
        let is_valid = !is_progressive
            || (band == (0..1)
                || (band.start > 0 && !band.is_empty() && band.end <= ZIGZAG.len() && count == 1));
        (is_valid && low_bit <= MAX_BIT).then_some(Scan {
            members,
            columns,
            rows,
            restart_interval: self.restart_interval,
            is_progressive,
            band,
            low_bit,
            refined_bit,
        })
    }

    fn plane(&self, component: usize, across: usize, down: usize) -> Option<PlaneShape> {
        let quantiser = self.quantisers[self.frame.as_ref()?.components[component].quantiser];
        Some(PlaneShape { component, across, down, quantiser })
    }

    /// The blocks of a sequential `scan`.
    pub(crate) fn shape_of(&self, scan: &Scan) -> Shape {
        let planes = scan
            .members
            .iter()
            .filter_map(|member| self.plane(member.component, member.across, member.down));
        Shape { columns: scan.columns, rows: scan.rows, planes: planes.collect() }
    }

    /// The blocks of the whole frame.
    pub(crate) fn shape(&self) -> Option<Shape> {
        let frame = self.frame.as_ref()?;
        let (columns, rows) = frame.grid(None);
        let planes =
            frame.components.iter().enumerate().filter_map(|(index, component)| {
                self.plane(index, component.across, component.down)
            });
        Some(Shape { columns, rows, planes: planes.collect() })
    }
}
