//! Measuring time.

use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    #[default]
    Wall,
    /// Processor time of this process and its children, which a busy machine disturbs less.
    Cpu,
}

impl Clock {
    pub fn time<T>(self, work: impl FnOnce() -> T) -> (T, Duration) {
        let cpu = cpu_time();
        let wall = Instant::now();
        let result = std::hint::black_box(work());
        (result, if self == Self::Wall { wall.elapsed() } else { cpu_time() - cpu })
    }
}

fn cpu_time() -> Duration {
    let own = ClockId::CLOCK_PROCESS_CPUTIME_ID.now().expect("every process has this clock");
    let children = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the argument is valid");
    let theirs = (children.user_time() + children.system_time()).num_microseconds();
    Duration::from(own) + Duration::from_micros(theirs as u64)
}
