//! Prints the bytes of stack that encoding a packet takes, then decoding it, and then encoding with the fast effort.
//!
//! The stack below the caller is painted, and afterwards searched for the deepest change.

use std::hint::black_box;

use lzrw1::{Codec, Effort, Lzrw1, Options};

const PAINT: u8 = 0xA5;
const PAINTED: usize = 128 << 10;

/// Returns the lowest address painted.
#[inline(never)]
fn paint() -> usize {
    let mut area = [PAINT; PAINTED];
    black_box(&mut area).as_ptr().expose_provenance()
}

#[inline(never)]
fn depth_of(work: &mut dyn FnMut()) -> usize {
    let bottom = paint();
    black_box(work)();
    // SAFETY: the pages are this thread's own, and still mapped. Rust gives such a read no meaning,
    // so it is volatile, and only this measurement depends on it.
    let byte = |at| unsafe { std::ptr::with_exposed_provenance::<u8>(bottom + at).read_volatile() };
    let mut untouched = 0;
    while untouched < PAINTED && byte(untouched) == PAINT {
        untouched += 1;
    }
    PAINTED - untouched
}

/// The depths of encoding and of decoding a packet of `LEN` bytes.
fn depths<const LEN: usize>(effort: Effort) -> (usize, usize) {
    let packet: [u8; LEN] = std::array::from_fn(|at| (at * at % 23) as u8);
    let mut codec = black_box(Lzrw1::new(Options::default().with_effort(effort)));
    let mut coded = [0; LEN];
    let mut plain = [0; LEN];
    let mut len = 0;
    let encoding = depth_of(&mut || len = codec.compress_into(&packet, &mut coded).unwrap());
    let decoding = depth_of(&mut || _ = codec.decompress_into(&coded[..len], &mut plain).unwrap());
    assert_eq!(plain, packet);
    (encoding, decoding)
}

fn main() {
    // The encoder has a path of its own for short packets.
    let short = depths::<200>(Effort::Exact);
    let long = depths::<1500>(Effort::Exact);
    let fast = depths::<5000>(Effort::Fast);
    println!("{}\n{}\n{}", short.0.max(long.0), short.1.max(long.1), fast.0);
}
