//! Worker threads that hand back jobs in the order of submission.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::{io, vec::Vec};

use crate::Threads;
use crate::container::BlockCoder;

/// A block's work, which holds its input and its result.
pub(super) trait Job: Send + 'static {
    /// Does the work, on up to `threads` threads.
    fn run(&mut self, coder: &mut BlockCoder, threads: Threads);

    fn ran_out_of_memory(&self) -> bool;

    /// Frees the result, so that the job can run again later.
    fn undo(&mut self);
}

/// Whether another block follows a job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    NotLast,
    Last,
}

enum Slot<J> {
    /// The caller's thread runs it, when its turn comes.
    Waiting(J),
    Running(Receiver<J>),
}

/// A job, and where to send it when it is done.
type Order<J> = (J, SyncSender<J>);

/// The workers, which end when this is dropped.
struct Crew<J> {
    orders: Sender<Order<J>>,
    queue: Arc<Mutex<Receiver<Order<J>>>>,
    workers: Vec<JoinHandle<()>>,
}

impl<J: Job> Crew<J> {
    fn new() -> Self {
        let (orders, queue) = mpsc::channel();
        Self { orders, queue: Arc::new(Mutex::new(queue)), workers: Vec::new() }
    }

    /// Adds a worker, if the system has one to give.
    fn hire(&mut self) {
        let queue = Arc::clone(&self.queue);
        let next_order = move || queue.lock().ok()?.recv().ok();
        let work = move || {
            let mut coder = BlockCoder::default();
            while let Some((mut job, reply)) = next_order() {
                job.run(&mut coder, Threads::ONE);
                if reply.send(job).is_err() {
                    return;
                }
            }
        };
        self.workers.extend(thread::Builder::new().name("pressworks".into()).spawn(work));
    }

    /// Waits until the workers have done their jobs, and have freed their memory.
    fn dismiss(self) {
        drop(self.orders);
        self.workers.into_iter().for_each(|worker| _ = worker.join());
    }
}

/// Threads start only as jobs pile up. If memory runs out, they stop, and the work goes on without them.
pub(super) struct Pool<J> {
    threads: Threads,
    crew: Crew<J>,
    slots: VecDeque<Slot<J>>,
    own_coder: BlockCoder,
}

impl<J: Job> Pool<J> {
    pub(super) fn new(threads: Threads) -> Self {
        Self {
            threads,
            crew: Crew::new(),
            slots: VecDeque::new(),
            own_coder: BlockCoder::default(),
        }
    }

    pub(super) fn threads(&self) -> Threads {
        self.threads
    }

    /// Whether a job must be taken before another comes. One job more than there are workers keeps
    /// them busy while the caller does I/O.
    pub(super) fn is_full(&self) -> bool {
        self.slots.len() > if self.threads == Threads::ONE { 0 } else { self.threads.get() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub(super) fn submit(&mut self, position: Position, job: J) {
        // A lone block stays here, and may spread its own work over all the threads.
        let alone = self.threads == Threads::ONE || (position == Position::Last && self.is_empty());
        if !alone && self.crew.workers.len() < self.threads.get().min(self.slots.len() + 1) {
            self.crew.hire();
        }
        if alone || self.crew.workers.is_empty() {
            return self.slots.push_back(Slot::Waiting(job));
        }
        let (reply, result) = mpsc::sync_channel(1);
        // This cannot fail, since the crew holds the receiver.
        _ = self.crew.orders.send((job, reply));
        self.slots.push_back(Slot::Running(result));
    }

    /// Waits for the oldest job, if there is one.
    pub(super) fn take(&mut self) -> io::Result<Option<J>> {
        let mut job = match self.slots.pop_front() {
            None => return Ok(None),
            Some(Slot::Running(result)) => {
                result.recv().map_err(|_| io::Error::other("a worker thread stopped"))?
            }
            Some(Slot::Waiting(mut job)) => {
                let threads = if self.is_empty() { self.threads } else { Threads::ONE };
                job.run(&mut self.own_coder, threads);
                job
            }
        };
        if job.ran_out_of_memory() && self.go_on_alone() {
            job.undo();
            job.run(&mut self.own_coder, Threads::ONE);
        }
        Ok(Some(job))
    }

    /// Gives up the threads and their results, to free memory. Says whether there were any.
    pub(super) fn go_on_alone(&mut self) -> bool {
        core::mem::replace(&mut self.crew, Crew::new()).dismiss();
        for slot in &mut self.slots {
            if let Slot::Running(result) = slot
                && let Ok(mut job) = result.recv()
            {
                job.undo();
                *slot = Slot::Waiting(job);
            }
        }
        core::mem::replace(&mut self.threads, Threads::ONE) > Threads::ONE
    }
}
