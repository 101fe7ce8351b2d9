//! A progressive frame. Each scan adds some coefficients, or a bit of them, so all are gathered before any is coded.

use alloc::vec::Vec;

use codec::cpu::accelerated;
use codec::memory::{collect, filled, try_collect};
use codec::varint;

use crate::file::{MAX_COMPONENTS, Scan};
use crate::model::{Canvas, Coder, Model};
use crate::record::{MISFIT, Notes};
use crate::scan::{Blocks, Fraction, Reader, State, Writer};
use crate::series::{self, MAX_PARTS, Series};
use crate::stripe::{AREA, Shape, Stripe, place};
use crate::{Output, Result};

/// The stripe that has this `row` of the MCUs of `scan`, and where that row starts in it.
fn locate(scan: &Scan, shape: &Shape, row: usize) -> (usize, usize) {
    // In a scan of one component, an MCU is one block.
    let [member] = &scan.members[..] else { return (row, 0) };
    let plane = &shape.planes[member.component];
    (row / plane.down, row % plane.down * shape.columns * plane.across)
}

/// For each coefficient of each component, the lowest bit that has been sent, if any has.
struct Progress([[Option<usize>; AREA]; MAX_COMPONENTS]);

impl Progress {
    /// Takes note of `scan`, if it has just the next bits of its coefficients.
    fn admits(&mut self, scan: &Scan) -> bool {
        let before = (scan.refined_bit > 0).then_some(scan.refined_bit);
        let mut is_next = before.is_none_or(|bit| bit == scan.low_bit + 1);
        for member in &scan.members {
            for sent in &mut self.0[member.component][scan.band.clone()] {
                is_next &= sent.replace(scan.low_bit) == before;
            }
        }
        is_next
    }
}

/// Adds what is sound of a scan's `data` to `stripes`.
fn read_scan<'a>(
    scan: &'a Scan,
    shape: &Shape,
    data: &'a [u8],
    stripes: &mut [Stripe],
) -> Notes<'a> {
    let mut quirks = Vec::new();
    let mut reader = Reader::new(scan, data);
    let mut sound = reader;
    accelerated(
        #[inline(always)]
        || {
            for row in 0..scan.rows {
                let (stripe, offset) = locate(scan, shape, row);
                for column in 0..scan.columns {
                    reader.start_mcu(&mut quirks)?;
                    for (index, member) in scan.members.iter().enumerate() {
                        for at in Blocks::new(member, column, shape.columns) {
                            reader.block(
                                index,
                                &mut stripes[stripe][member.component][offset + at],
                                &mut quirks,
                            )?;
                        }
                    }
                    reader.end_mcu();
                    if reader.can_end() {
                        sound = reader;
                    }
                }
            }
            Some(())
        },
    );
    Notes::up_to(&sound, quirks)
}

fn write_scan(
    scan: &Scan,
    shape: &Shape,
    notes: &Notes<'_>,
    stripes: &[Stripe],
    limit: usize,
) -> Result<Vec<u8>> {
    let mut writer = Writer::new(scan, State::default(), Fraction::default(), &notes.quirks, limit);
    accelerated(
        #[inline(always)]
        || {
            for (row, start) in (0..notes.mcus).step_by(scan.columns).enumerate() {
                let (stripe, offset) = locate(scan, shape, row);
                for column in 0..scan.columns.min(notes.mcus - start) {
                    writer.start_mcu()?;
                    for (index, member) in scan.members.iter().enumerate() {
                        for at in Blocks::new(member, column, shape.columns) {
                            writer.block(index, &stripes[stripe][member.component][offset + at])?;
                        }
                    }
                }
            }
            Ok::<_, crate::Error>(())
        },
    )?;
    writer.finish(Some(notes.padding))
}

/// For each component, how many low bits of each coefficient no scan has sent. A file that is cut short lacks some.
type Missing = [[u8; AREA]; MAX_COMPONENTS];

/// For each stripe, what it lacks after `scans`, of each of which so many MCUs are sound.
fn missing_bits<'a>(
    shape: &Shape,
    scans: impl Iterator<Item = (&'a Scan, usize)>,
) -> Result<Vec<Missing>> {
    let mut stripes = filled([[0; AREA]; MAX_COMPONENTS], shape.rows)?;
    for (scan, mcus) in scans {
        let Some(last) = mcus.checked_sub(1) else { continue };
        let (last_stripe, _) = locate(scan, shape, last / scan.columns);
        for missing in stripes.iter_mut().take(last_stripe + 1) {
            for member in &scan.members {
                for index in scan.band.clone() {
                    missing[member.component][place(index)] = scan.low_bit as u8;
                }
            }
        }
    }
    Ok(stripes)
}

/// Replaces each coefficient by `change` of its place, its value and its missing bits.
fn rescale(stripe: &mut Stripe, missing: &Missing, change: impl Fn(usize, i16, u8) -> i16) {
    for (blocks, missing) in stripe.iter_mut().zip(missing).filter(|(_, bits)| **bits != [0; AREA])
    {
        for block in blocks {
            for (place, value) in block.iter_mut().enumerate() {
                *value = change(place, *value, missing[place]);
            }
        }
    }
}

/// Some stripes, which one thread codes.
struct Part<'a, T> {
    stripes: &'a mut [Stripe],
    missing: &'a [Missing],
    stream: T,
}

impl<T> Part<'_, T> {
    /// The model sees the coefficients without their missing bits, as if their steps were coarser.
    fn code(&mut self, model: &mut Model, coder: &mut impl Coder, shape: &Shape) -> Result<()> {
        let mut stripes = self.stripes.iter_mut();
        for run in self.missing.chunk_by(|first, second| first == second) {
            let mut coarse = shape.clone();
            for (plane, missing) in coarse.planes.iter_mut().zip(&run[0]) {
                for (step, bits) in plane.quantiser.iter_mut().zip(missing) {
                    *step = step.saturating_mul(1 << bits);
                }
            }
            let mut canvas = Canvas::new(&coarse)?;
            for (missing, stripe) in run.iter().zip(&mut stripes) {
                // A scan has the high bits of a DC, and those of the magnitude of any other coefficient.
                rescale(stripe, missing, |place, value, bits| {
                    if place == 0 { value >> bits } else { value / (1 << bits) }
                });
                model.code_stripe(coder, &mut canvas, stripe, shape.columns)?;
                rescale(stripe, missing, |_, value, bits| value << bits);
            }
        }
        Ok(())
    }
}

/// Takes the next part, of so many `rows`, from the `stripes` that are left. `missing` is of all the image.
fn take_part<'a, T>(
    stripes: &mut &'a mut [Stripe],
    missing: &'a [Missing],
    rows: usize,
    stream: T,
) -> Part<'a, T> {
    let missing = &missing[missing.len() - stripes.len()..][..rows];
    Part { stripes: stripes.split_off_mut(..rows).unwrap_or_default(), missing, stream }
}

fn empty_stripes(shape: &Shape) -> Result<Vec<Stripe>> {
    try_collect((0..shape.rows).map(|_| shape.stripe()))
}

/// Appends the notes of each scan, and then the coefficients. After a scan that is not all sound, the others stay as they are.
pub(crate) fn encode(
    series: &mut Series,
    shape: &Shape,
    scans: &[(Option<Scan>, &[u8])],
    output: &mut Output<'_>,
) -> Result<()> {
    let mut stripes = empty_stripes(shape)?;
    let mut progress = Progress([[None; _]; _]);
    let mut is_sound = true;
    let mut sent = Vec::new();
    for (scan, data) in scans {
        let scan = scan.as_ref().filter(|scan| is_sound && progress.admits(scan));
        let notes =
            scan.map_or(Notes::raw(data), |scan| read_scan(scan, shape, data, &mut stripes));
        is_sound = scan.is_some_and(|scan| notes.mcus == scan.columns * scan.rows);
        sent.extend(scan.map(|scan| (scan, notes.mcus)));
        notes.write(output)?;
    }
    let missing = missing_bits(shape, sent.into_iter())?;
    // The parts have about equal numbers of coefficients, which is what takes the time.
    let weight = |stripe: &Stripe| {
        stripe
            .iter()
            .map(|plane| {
                plane.len() + plane.as_flattened().iter().filter(|&&value| value != 0).count()
            })
            .sum::<usize>()
    };
    let weights = collect(stripes.iter().map(weight))?;
    let share = weights
        .iter()
        .sum::<usize>()
        .div_ceil(series::part_count(scans.iter().map(|(_, data)| data.len()).sum()));
    let mut parts = Vec::new();
    let mut rest = &mut stripes[..];
    while !rest.is_empty() {
        let mut sum = 0;
        let count = weights[weights.len() - rest.len()..].iter().take_while(|&&weight| {
            sum += weight;
            sum - weight < share
        });
        let rows = count.count();
        parts.push(take_part(&mut rest, &missing, rows, Vec::new()));
    }
    series.share(&mut parts, |model, part| {
        part.stream = series::encode_stream(|coder| part.code(model, coder, shape))?;
        Ok(())
    })?;
    parts.iter().try_for_each(|part| {
        varint::write(output, part.stripes.len() as u64)?;
        varint::write_sized(output, &part.stream)
    })
}

/// The data of the sound MCUs of each scan, of at most `limit` bytes in all.
pub(crate) fn decode(
    series: &mut Series,
    shape: &Shape,
    scans: &[(Option<Scan>, Notes<'_>)],
    input: &[u8],
    at: &mut usize,
    mut limit: usize,
) -> Result<Vec<Vec<u8>>> {
    let sent = scans.iter().filter_map(|(scan, notes)| Some((scan.as_ref()?, notes.mcus)));
    let missing = missing_bits(shape, sent)?;
    let mut stripes = empty_stripes(shape)?;
    let mut parts = Vec::new();
    let mut rest = &mut stripes[..];
    while !rest.is_empty() {
        let rows = varint::read_at_most(input, at, rest.len())?;
        parts.push(take_part(&mut rest, &missing, rows, varint::read_sized(input, at)?));
        if parts.len() > MAX_PARTS {
            return Err(MISFIT);
        }
    }
    series.share(&mut parts, |model, part| {
        series::decode_stream(part.stream, |coder| part.code(model, coder, shape))
    })?;
    let mut data = alloc::vec![Vec::new(); scans.len()];
    // Each scan of a batch may use all that is left, so a batch is no larger than evens out the threads' work.
    let batch_len = 3 * series.threads().get().min(MAX_PARTS) - 2;
    for (scans, data) in scans.chunks(batch_len).zip(data.chunks_mut(batch_len)) {
        let jobs = scans.iter().zip(&mut *data);
        series.threads().try_for_each(jobs, |((scan, notes), bytes)| {
            scan.as_ref().map_or(Ok(()), |scan| {
                write_scan(scan, shape, notes, &stripes, limit).map(|written| *bytes = written)
            })
        })?;
        limit = limit.checked_sub(data.iter().map(Vec::len).sum()).ok_or(MISFIT)?;
    }
    Ok(data)
}
