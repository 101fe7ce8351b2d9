//! Varints, limits and threads.

use codec::{Error, Output, memory, parallel::Threads, varint};
use quickcheck::{Gen, QuickCheck};

#[test]
fn varints_match_the_dwarf_examples() {
    for (value, bytes) in [(2, &[2][..]), (127, &[127]), (128, &[0x80, 1]), (12_857, &[0xB9, 100])]
    {
        assert_eq!(varint::bytes(value).collect::<Vec<_>>(), bytes);
    }
}

#[test]
fn varints_round_trip() {
    fn holds(value: u64, shift: u8) -> bool {
        let value = value >> (shift % 64);
        let bytes = varint::bytes(value).collect::<Vec<_>>();
        let mut position = 0;
        varint::read(&bytes, &mut position) == Ok(value) && position == varint::len(value)
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(9, 1)).quickcheck(holds as fn(u64, u8) -> bool);
}

#[test]
fn malformed_varints_are_refused() {
    assert_eq!(varint::read(&[0x80], &mut 0), Err(Error::truncated(1)));
    let overflowing = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 3];
    for bytes in [&[0x80, 0][..], &[0xFF; 11], &overflowing] {
        assert_eq!(varint::read(bytes, &mut 0), Err(Error::corrupt(0, "malformed integer")));
    }
}

#[test]
fn a_vector_never_outgrows_its_limit() {
    let mut buffer = Vec::new();
    let mut output = Output::growing(&mut buffer, 10);
    assert_eq!(output.window(1000).map(|window| window.len()), Ok(10));
    assert_eq!(output.extend(&[1; 10]), Ok(()));
    assert_eq!(output.push(1), Err(Error::OutputLimit { limit: 10 }));
}

#[test]
fn an_impossible_allocation_is_an_error() {
    let bytes = (usize::MAX as u64).saturating_mul(8);
    assert_eq!(memory::filled(0u64, usize::MAX), Err(Error::OutOfMemory { bytes }));
}

#[test]
fn threads_visit_every_part_and_report_the_first_failure() {
    for threads in [1, 2, 7].map(Threads::new) {
        let mut parts = [1; 50];
        let double = |part: &mut i32| {
            *part *= 2;
            Ok(())
        };
        assert_eq!(threads.try_for_each(parts.iter_mut(), double), Ok(()));
        assert_eq!(parts, [2; 50]);
        let fail_late = |index| if index < 20 { Ok(()) } else { Err(Error::truncated(index)) };
        assert_eq!(threads.try_for_each(0..50, fail_late), Err(Error::truncated(20)));
    }
}

#[test]
fn repeats_are_measured_and_replayed() {
    use codec::matching::{common_prefix, repeat};

    let mut buffer = *b"abc.................";
    repeat(&mut buffer, 3, 3, 16);
    assert_eq!(&buffer, b"abcabcabcabcabcabca.");
    assert_eq!([3, 1, 20].map(|at| common_prefix(&buffer, &buffer[at..])), [16, 0, 0]);
    for (at, distance, len) in [(3, 0, 1), (3, 4, 1), (19, 1, 2), (usize::MAX, 1, 1)] {
        repeat(&mut buffer, at, distance, len);
        assert_eq!(&buffer, b"abcabcabcabcabcabca.");
    }
}

#[test]
fn an_alphabet_numbers_its_letters() {
    use codec::{Alphabet, Error};

    let alphabet = Alphabet::new(b"cab").unwrap();
    assert_eq!(b"abc\0".map(|byte| alphabet.number(byte)), [Some(1), Some(2), Some(0), None]);
    assert!(matches!(alphabet.check(b"abd"), Err(Error::InvalidInput { offset: 2, .. })));
    assert_eq!(Alphabet::new(&[0, 1, 2]), Ok(Alphabet::up_to(2)));
    let too_many: Vec<u8> = (0..=255).chain([9]).collect();
    assert!([&b""[..], b"aba", &too_many].iter().all(|letters| Alphabet::new(letters).is_err()));
}

#[test]
fn a_pool_goes_on_after_its_jobs_panic() {
    use codec::pool::{Job, Pool, Position, WorkerStopped};

    struct Division(u32);

    impl Job for Division {
        type Tools = ();

        fn run(&mut self, (): &mut (), _: Threads) {
            self.0 = 60 / self.0;
        }

        fn ran_out_of_memory(&self) -> bool {
            false
        }

        fn undo(&mut self) {}
    }

    let mut pool = Pool::new(Threads::new(2));
    for divisor in [0, 5, 0, 0, 0, 4] {
        pool.submit(Position::NotLast, Division(divisor));
        let quotient = pool.take().map(|job| job.map(|job| job.0));
        assert_eq!(quotient, 60u32.checked_div(divisor).map(Some).ok_or(WorkerStopped));
    }
}

#[test]
fn information_agrees_with_the_standard_logarithm() {
    for probability in [1.0, 0.999_999, 0.75, 0.5, 0.3, 1e-9, 1e-300] {
        assert!(
            (codec::cost::information(probability) + f64::log2(probability)).abs() < 1e-12,
            "{probability}"
        );
    }
    assert_eq!(codec::cost::information(0.0), f64::INFINITY);
}
