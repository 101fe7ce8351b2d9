//! Samples of any type as *keys*: signed integers of 64 bits, on which close values are close.

use alloc::vec::Vec;

use byte_filters::floats::Float;
use codec::cpu::accelerated;
use codec::memory;

use crate::{ByteOrder, Layout, Result, Sample};

/// A float's magnitude with its sign, so that low zero bits stay zero. Negative zero is the least key. This undoes itself.
#[inline(always)]
pub(super) fn of_double(bits: i64) -> i64 {
    if bits < 0 && bits != i64::MIN { i64::MIN.wrapping_sub(bits) } else { bits }
}

#[inline(always)]
pub(super) fn of_single(bits: i32) -> i32 {
    if bits < 0 && bits != i32::MIN { i32::MIN.wrapping_sub(bits) } else { bits }
}

/// The value of a float's key.
pub(super) fn value(float: Float, key: i64) -> f64 {
    match float {
        Float::Single => f32::from_bits(of_single(key as i32) as u32).into(),
        Float::Double => f64::from_bits(of_double(key) as u64),
    }
}

/// The keys of one channel of `frames`.
pub(super) fn load(layout: Layout, frames: &[u8], channel: usize) -> Result<Vec<i64>> {
    let width = layout.sample.width();
    let spare = u64::BITS as usize - 8 * width;
    let key = |frame: &[u8]| {
        let bits = layout.order.read(&frame[channel * width..][..width]) as i64;
        match layout.sample {
            Sample::F32 => of_single(bits as i32).into(),
            Sample::F64 => of_double(bits),
            Sample::U8 | Sample::U16 | Sample::U24 | Sample::U32 => bits,
            _ => bits << spare >> spare,
        }
    };
    memory::collect(frames.chunks_exact(layout.frame_len()).map(key))
}

/// Undoes [`load`], for as many frames as there are `keys`.
pub(super) fn store(layout: Layout, keys: &[i64], frames: &mut [u8], channel: usize) {
    accelerated(
        #[inline(always)]
        || match (layout.sample, layout.sample.width()) {
            (Sample::F32, _) => {
                store_as::<4>(layout, keys, frames, channel, |key| of_single(key as i32).into());
            }
            (Sample::F64, _) => store_as::<8>(layout, keys, frames, channel, of_double),
            (_, 1) => store_as::<1>(layout, keys, frames, channel, |key| key),
            (_, 2) => store_as::<2>(layout, keys, frames, channel, |key| key),
            (_, 3) => store_as::<3>(layout, keys, frames, channel, |key| key),
            (_, 4) => store_as::<4>(layout, keys, frames, channel, |key| key),
            _ => store_as::<8>(layout, keys, frames, channel, |key| key),
        },
    );
}

#[inline(always)]
fn store_as<const WIDTH: usize>(
    layout: Layout,
    keys: &[i64],
    frames: &mut [u8],
    channel: usize,
    bits: impl Fn(i64) -> i64,
) {
    let (samples, _) = frames.as_chunks_mut::<WIDTH>();
    if layout.channels == 1 && layout.order == ByteOrder::Little {
        // This loop runs on vectors.
        for (sample, &key) in samples.iter_mut().zip(keys) {
            sample.copy_from_slice(&bits(key).to_le_bytes()[..WIDTH]);
        }
        return;
    }
    for (frame, &key) in samples.chunks_exact_mut(layout.channels).zip(keys) {
        layout.order.write(bits(key) as u64, &mut frame[channel]);
    }
}
