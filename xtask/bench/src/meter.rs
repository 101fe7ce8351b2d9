//! Measuring time.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    #[default]
    Wall,
    /// Processor time of this process and its children, which a busy machine disturbs less.
    Cpu,
}

impl Clock {
    pub fn time<T>(self, work: impl FnOnce() -> T) -> (T, Duration) {
        let (cpu, wall) = (cpu_time(), Instant::now());
        let result = std::hint::black_box(work());
        (result, if self == Self::Wall { wall.elapsed() } else { cpu_time() - cpu })
    }
}

fn cpu_time() -> Duration {
    // SAFETY: both structs are plain integers, and each call only writes to the one it is given.
    let (own, children) = unsafe {
        let (mut own, mut children): (libc::timespec, libc::rusage) = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut own);
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut children);
        (own, children)
    };
    let span = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Duration::new(own.tv_sec as u64, own.tv_nsec as u32)
        + span(children.ru_utime)
        + span(children.ru_stime)
}
