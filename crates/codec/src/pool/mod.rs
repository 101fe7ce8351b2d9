//! Worker threads that hand back jobs in the order of submission, for a coder that works on several blocks at once.
//!
//! Without `std`, or if no thread can be started, the calling thread runs each job when its turn comes.

#[cfg_attr(not(feature = "std"), path = "no_crew.rs")]
mod crew;

use alloc::collections::VecDeque;
use core::fmt;

use crate::parallel::Threads;
use crew::{Crew, Ticket};

/// A block's work, which holds its input and its result.
pub trait Job: Send + 'static {
    /// What a thread keeps from one job to the next.
    type Tools: Default;

    /// Does the work, on up to `threads` threads.
    fn run(&mut self, tools: &mut Self::Tools, threads: Threads);

    /// Whether the work failed for want of memory, and so may succeed once the other threads have stopped.
    fn ran_out_of_memory(&self) -> bool;

    /// Frees the result, so that the job can run again later.
    fn undo(&mut self);
}

/// Whether another block follows a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// One does, or may.
    NotLast,
    /// None does.
    Last,
}

/// A job panicked on a worker's thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a worker thread stopped")]
pub struct WorkerStopped;

enum Slot<J> {
    /// The caller's thread runs it, when its turn comes.
    Waiting(J),
    Running(Ticket<J>),
}

/// A queue of jobs. Threads start only as jobs pile up. If memory runs out, they stop, and the work goes on without them.
pub struct Pool<J: Job> {
    threads: Threads,
    crew: Crew<J>,
    slots: VecDeque<Slot<J>>,
    own_tools: J::Tools,
}

impl<J: Job> Pool<J> {
    /// An empty pool, which has started no thread.
    pub fn new(threads: Threads) -> Self {
        Self {
            threads,
            crew: Crew::default(),
            slots: VecDeque::new(),
            own_tools: J::Tools::default(),
        }
    }

    /// The most threads that work at once.
    pub fn threads(&self) -> Threads {
        self.threads
    }

    /// Sets that number, before the first job.
    pub fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }

    /// Whether a job must be taken before another comes. One job more than there are workers keeps
    /// them busy while the caller does I/O.
    pub fn is_full(&self) -> bool {
        self.slots.len() > if self.threads == Threads::ONE { 0 } else { self.threads.get() }
    }

    /// Whether every job has been taken.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// Adds a job.
    pub fn submit(&mut self, position: Position, job: J) {
        // A lone block stays here, and may spread its own work over all the threads.
        let alone = self.threads == Threads::ONE || (position == Position::Last && self.is_empty());
        let workers = self.threads.get().min(self.slots.len() + 1);
        let sent = if alone { Err(job) } else { self.crew.send(job, workers) };
        self.slots.push_back(sent.map_or_else(Slot::Waiting, Slot::Running));
    }

    /// Waits for the oldest job, if there is one.
    ///
    /// # Errors
    /// If that job panicked on another thread. The other jobs are not affected.
    pub fn take(&mut self) -> Result<Option<J>, WorkerStopped> {
        let mut job = match self.slots.pop_front() {
            None => return Ok(None),
            Some(Slot::Running(ticket)) => ticket.wait().ok_or(WorkerStopped)?,
            Some(Slot::Waiting(mut job)) => {
                let threads = if self.is_empty() { self.threads } else { Threads::ONE };
                job.run(&mut self.own_tools, threads);
                job
            }
        };
        if job.ran_out_of_memory() && self.go_on_alone() {
            job.undo();
            job.run(&mut self.own_tools, Threads::ONE);
        }
        Ok(Some(job))
    }

    /// Gives up the threads and their results, to free memory. Says whether there were any.
    pub fn go_on_alone(&mut self) -> bool {
        core::mem::take(&mut self.crew).dismiss();
        for slot in &mut self.slots {
            if let Slot::Running(ticket) = slot
                && let Some(mut job) = ticket.wait()
            {
                job.undo();
                *slot = Slot::Waiting(job);
            }
        }
        core::mem::replace(&mut self.threads, Threads::ONE) > Threads::ONE
    }
}

impl<J: Job> fmt::Debug for Pool<J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool")
            .field("threads", &self.threads)
            .field("jobs", &self.slots.len())
            .finish_non_exhaustive()
    }
}
