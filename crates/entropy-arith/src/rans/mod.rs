//! The range variant of asymmetric numeral systems (rANS), from Duda, "Asymmetric Numeral Systems"
//! (2013), with the word-wise renormalisation and the reciprocals of Giesen's `ryg_rans`.
//!
//! The whole message is one number, the *state* x. A symbol with frequency f and cumulative frequency
//! c, out of a total M, turns it into ⌊x / f⌋ · M + c + x mod f, which is about M / f times as large.
//! The decoder reads the symbol from the *slot* x mod M, and undoes that. So decoding pops what
//! encoding pushed, and an encoder goes through its input backwards.
//!
//! *Renormalisation* keeps the state within 2¹⁶ to 2³², by moving its low 16 bits to and from the
//! stream.
//!
//! # Push and pop one symbol
//!
//! ```
//! use entropy_arith::rans::{State, Symbol};
//!
//! // Out of a total of 2³, the symbol has the slots 5, 6 and 7.
//! let mut state = State::<3>::INITIAL;
//! assert!(!state.encode(&Symbol::new(5, 3)).is_emitted);
//! assert_eq!(state.0, 65_536 / 3 * 8 + 5 + 65_536 % 3);
//!
//! assert_eq!(state.slot(), 6);
//! assert!(!state.decode(5, 3, 0));
//! assert_eq!(state, State::INITIAL);
//! ```
//!
//! # Code a slice under a table of your own
//!
//! [`Encoder`] and [`Decoder`] run 32 states side by side in vector registers. The coded bytes hold neither the table nor
//! the slice's length: those are yours to store.
//!
//! ```
//! use entropy_arith::rans::{Decoder, Encoder, Frequencies};
//!
//! let frequencies = Frequencies::from_probabilities(&[0.9, 0.05, 0.05])?;
//! let record = [0, 0, 0, 0, 0, 0, 0, 0, 0, 2].repeat(1000);
//! let mut coded = vec![0; Encoder::max_len(record.len())];
//! let len = Encoder::new(&frequencies).encode_into(&record, &mut coded)?;
//! assert!(len < 850);
//!
//! let mut plain = vec![0; record.len()];
//! assert_eq!(Decoder::new(&frequencies).decode_into(&coded, &mut plain)?, len);
//! assert_eq!(plain, record);
//! # Ok::<(), entropy_arith::Error>(())
//! ```

mod decode;
mod encode;
mod frequencies;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[path = "avx2.rs"]
mod kernel;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[path = "neon.rs"]
mod kernel;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
#[path = "no_kernel.rs"]
mod kernel;
mod method;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod shuffles;
mod state;

pub use decode::Decoder;
pub use encode::Encoder;
pub use frequencies::Frequencies;
pub use method::Rans;
pub use state::{Reciprocal, Renormalisation, State, Symbol};

codec::one_liners!(Rans);

/// The precision of a [`Frequencies`]: the most at which a slot's byte, frequency and offset share one 32-bit load.
const BITS: u32 = 12;
/// The states that take the bytes in turn, as in Giesen, "Interleaved Entropy Coders" (2014). A step waits for a load and
/// a multiplication, and four vectors of eight fill that time.
const LANES: usize = 32;
/// The most that a byte for each lane can add to the stream.
const ROUND_LEN: usize = LANES * size_of::<u16>();

type States = [u32; LANES];

#[test]
fn the_kernels_agree_with_their_twins() {
    use codec::contract::samples;

    for sample in samples::standard() {
        let frequencies = Frequencies::from_counts(&codec::histogram(&sample.data));
        let (rounds, _) = sample.data.as_chunks::<LANES>();
        let start: States = core::array::from_fn(|lane| u32::MAX >> (lane / 2));

        let encoder = Encoder::new(&frequencies);
        let encode = |uses_kernel: bool| {
            let mut states = start;
            let mut words = alloc::vec![0; 2 * sample.data.len() + ROUND_LEN];
            let mut free = words.len();
            let mut rounds = rounds;
            if uses_kernel {
                kernel::encode(&encoder.entries, &mut states, &mut rounds, &mut words, &mut free);
            }
            encoder.push(&mut states, rounds.as_flattened(), &mut words, &mut free);
            (states, words.split_off(free))
        };
        assert!(encode(true) == encode(false), "{}", sample.name);

        // Any words decode.
        let decoder = Decoder::new(&frequencies);
        let decode = |uses_kernel: bool| {
            let mut states = start;
            let mut plain = alloc::vec![[0; LANES]; 300];
            let mut at = 0;
            let mut rounds = &mut plain[..];
            if uses_kernel {
                kernel::decode(&decoder.slots, &mut states, &sample.data, &mut at, &mut rounds);
            }
            decoder.pop(&mut states, &sample.data, &mut at, rounds.as_flattened_mut());
            (states, at, plain)
        };
        assert!(decode(true) == decode(false), "{}", sample.name);
    }
}
