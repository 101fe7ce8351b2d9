//! Replaying a repeat in whole vectors, with one check for all of them. Its safe twin is [`super::repeat`].
#![allow(unsafe_code)]

/// The bytes that one instruction moves on every processor with vectors.
const VECTOR: usize = 16;
/// The bytes beyond a copy that [`repeat_with_slack`] may overwrite.
pub const SLACK: usize = 3 * VECTOR;

/// Like [`repeat`](super::repeat), for a decoder's fast loop.
///
/// # Panics
/// Unless `distance` is 1 to `at`, and the buffer has [`SLACK`] bytes after the copy.
#[inline(always)]
pub fn repeat_with_slack(buffer: &mut [u8], at: usize, distance: usize, len: u32) {
    let len = len as usize;
    assert!(distance.wrapping_sub(1) < at);
    let room = &buffer[at..];
    assert!(room.len() as u64 >= len as u64 + SLACK as u64);
    if !crate::cpu::kernels_are_on() {
        return super::repeat(buffer, at, distance, len);
    }
    let start = buffer.as_mut_ptr();
    let copy = |offset: usize, back: usize| {
        debug_assert!(back <= distance + offset);
        debug_assert!(offset + VECTOR <= len + SLACK);
        // SAFETY: by these two conditions, which each call below keeps, both vectors lie between the start of the source
        // and the end of the slack. The assertions above put those inside the buffer.
        unsafe {
            let target = start.add(at + offset);
            target.cast::<[u8; VECTOR]>().write(target.sub(back).cast::<[u8; VECTOR]>().read());
        }
    };
    let copy_slack = |start: usize, back: usize| {
        (0..SLACK / VECTOR).for_each(|vector| copy(start + vector * VECTOR, back));
    };
    let mut period = distance;
    let mut done = 0;
    if distance >= VECTOR {
        copy_slack(0, distance);
        if len <= SLACK {
            return;
        }
        done = SLACK;
    }
    // A vector is right as far as the period goes, so the period doubles until it fills one.
    while period < VECTOR && done < len {
        copy(done, period);
        done += period;
        period *= 2;
    }
    while done < len {
        copy_slack(done, period);
        done += SLACK;
    }
}

#[test]
fn slack_changes_no_byte_of_the_copy() {
    for distance in 1..80 {
        for len in 0..200 {
            let mut plain: [u8; 330] = core::array::from_fn(|at| at as u8);
            let mut fast = plain;
            (80..80 + len).for_each(|at| plain[at] = plain[at - distance]);
            repeat_with_slack(&mut fast[..80 + len + SLACK], 80, distance, len as u32);
            assert_eq!(fast[..80 + len], plain[..80 + len], "{distance} back, {len} long");
        }
    }
}
