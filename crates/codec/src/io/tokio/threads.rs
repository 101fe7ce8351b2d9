//! The threads that run the long steps of all adapters. They start as they are needed, and end when they are idle.
//!
//! A step cannot be interrupted, and a runtime that is dropped waits for its own blocking threads. So these are apart from it.

use std::boxed::Box;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use tokio::sync::oneshot;

/// As for Tokio's blocking threads. With only one for each core, a few slow blocks would hold up every other stream.
const MAX_THREADS: usize = 512;
const MAX_IDLE_TIME: Duration = Duration::from_secs(10);

struct Queue {
    jobs: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
    idle_threads: usize,
}

static QUEUE: Mutex<Queue> =
    Mutex::new(Queue { jobs: VecDeque::new(), threads: 0, idle_threads: 0 });
static JOB_ADDED: Condvar = Condvar::new();

/// No job runs under the lock, so a poisoned one is still sound.
fn queue() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `job`, unless the receiver is dropped before its turn. If it panics, the receiver gets an error.
pub(super) fn spawn<T: Send + 'static>(
    job: impl FnOnce() -> T + Send + 'static,
) -> io::Result<oneshot::Receiver<T>> {
    let mut queue = queue();
    if queue.jobs.len() >= queue.idle_threads && queue.threads < MAX_THREADS {
        match thread::Builder::new().name("pressworks".into()).spawn(work) {
            Ok(_) => queue.threads += 1,
            Err(error) if queue.threads == 0 => return Err(error),
            Err(_) => {}
        }
    }
    let (sender, receiver) = oneshot::channel();
    queue.jobs.push_back(Box::new(move || {
        if !sender.is_closed() {
            _ = sender.send(job());
        }
    }));
    drop(queue);
    JOB_ADDED.notify_one();
    Ok(receiver)
}

fn work() {
    loop {
        let mut queue = queue();
        queue.idle_threads += 1;
        let waited =
            JOB_ADDED.wait_timeout_while(queue, MAX_IDLE_TIME, |queue| queue.jobs.is_empty());
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.idle_threads -= 1;
        let Some(job) = queue.jobs.pop_front() else {
            queue.threads -= 1;
            return;
        };
        drop(queue);
        _ = panic::catch_unwind(AssertUnwindSafe(job));
    }
}
