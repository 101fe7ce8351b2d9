//! A pool's threads. They share a mutex and not a channel, which would add 40 kB to a program for each type of job.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::vec::Vec;

use super::Job;
use crate::parallel::Threads;

/// A value that threads can wait on. No job runs under its lock, so a poisoned one is still sound.
struct Monitor<T> {
    value: Mutex<T>,
    changed: Condvar,
}

impl<T> Monitor<T> {
    fn new(value: T) -> Arc<Self> {
        Arc::new(Self { value: Mutex::new(value), changed: Condvar::new() })
    }

    fn change(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.value.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }

    /// Waits until `take` gives something.
    fn wait_for<U>(&self, mut take: impl FnMut(&mut T) -> Option<U>) -> U {
        let mut value = self.value.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if let Some(taken) = take(&mut value) {
                return taken;
            }
            value = self.changed.wait(value).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

enum Reply<J> {
    Pending,
    /// There is no job if it panicked, or has been taken.
    Done(Option<J>),
}

/// The claim to a job that was sent to the workers.
pub(super) struct Ticket<J>(Arc<Monitor<Reply<J>>>);

impl<J> Ticket<J> {
    /// The job, once it is done, unless it panicked.
    pub(super) fn wait(&self) -> Option<J> {
        self.0.wait_for(|reply| match reply {
            Reply::Pending => None,
            Reply::Done(job) => Some(job.take()),
        })
    }
}

struct Queue<J> {
    /// Each job, and the worker's copy of its ticket.
    orders: VecDeque<(J, Ticket<J>)>,
    is_closed: bool,
}

/// The pool's end of the queue, which closes it when it is dropped.
struct Line<J>(Arc<Monitor<Queue<J>>>);

impl<J> Drop for Line<J> {
    fn drop(&mut self) {
        self.0.change(|queue| queue.is_closed = true);
    }
}

/// The workers, which end when this is dropped.
pub(super) struct Crew<J> {
    /// Made for the first worker, so that work on one thread never pays for it.
    line: Option<Line<J>>,
    workers: Vec<JoinHandle<()>>,
}

impl<J> Default for Crew<J> {
    fn default() -> Self {
        Self { line: None, workers: Vec::new() }
    }
}

impl<J: Job> Crew<J> {
    /// Adds a worker if there are fewer than `wanted`, and passes `job` on. It comes back if the system gives no thread.
    pub(super) fn send(&mut self, job: J, wanted: usize) -> Result<Ticket<J>, J> {
        let Line(queue) = self.line.get_or_insert_with(|| {
            Line(Monitor::new(Queue { orders: VecDeque::new(), is_closed: false }))
        });
        if self.workers.len() < wanted {
            let queue = Arc::clone(queue);
            self.workers.extend(
                thread::Builder::new().name("pressworks".into()).spawn(move || work(&queue)),
            );
        }
        if self.workers.is_empty() {
            return Err(job);
        }
        let reply = Monitor::new(Reply::Pending);
        queue.change(|queue| queue.orders.push_back((job, Ticket(Arc::clone(&reply)))));
        Ok(Ticket(reply))
    }

    /// Waits until the workers have done their jobs, and have freed their memory.
    pub(super) fn dismiss(self) {
        drop(self.line);
        self.workers.into_iter().for_each(|worker| _ = worker.join());
    }
}

fn work<J: Job>(queue: &Monitor<Queue<J>>) {
    let next_order = || {
        queue.wait_for(|queue| {
            let order = queue.orders.pop_front();
            (order.is_some() || queue.is_closed).then_some(order)
        })
    };
    let mut kept_tools = None;
    while let Some((mut job, Ticket(reply))) = next_order() {
        let is_abandoned = Arc::strong_count(&reply) == 1;
        if is_abandoned {
            continue;
        }
        // A job that panics takes its tools with it. The thread stays, since other jobs may be waiting.
        let old_tools = kept_tools.take();
        let order = move || {
            let mut tools = old_tools.unwrap_or_default();
            job.run(&mut tools, Threads::ONE);
            (job, tools)
        };
        let (job, tools) = panic::catch_unwind(AssertUnwindSafe(order)).ok().unzip();
        kept_tools = tools;
        reply.change(|reply| *reply = Reply::Done(job));
    }
}
