//! A pool's threads.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::vec::Vec;

use super::Job;
use crate::parallel::Threads;

/// A job, and where to send it when it is done.
type Order<J> = (J, SyncSender<J>);

/// The claim to a job that was sent to the workers.
pub(super) struct Ticket<J>(Receiver<J>);

impl<J> Ticket<J> {
    /// The job, once it is done, unless it panicked.
    pub(super) fn wait(&self) -> Option<J> {
        self.0.recv().ok()
    }
}

/// The workers, which end when this is dropped.
pub(super) struct Crew<J> {
    /// Made for the first worker, so that work on one thread never pays for it.
    line: Option<Line<J>>,
    workers: Vec<JoinHandle<()>>,
}

struct Line<J> {
    orders: Sender<Order<J>>,
    queue: Arc<Mutex<Receiver<Order<J>>>>,
}

impl<J> Default for Crew<J> {
    fn default() -> Self {
        Self { line: None, workers: Vec::new() }
    }
}

impl<J: Job> Crew<J> {
    /// Adds a worker if there are fewer than `wanted`, and passes `job` on. It comes back if the system gives no thread.
    pub(super) fn send(&mut self, job: J, wanted: usize) -> Result<Ticket<J>, J> {
        let line = self.line.get_or_insert_with(|| {
            let (orders, queue) = mpsc::channel();
            Line { orders, queue: Arc::new(Mutex::new(queue)) }
        });
        if self.workers.len() < wanted {
            let queue = Arc::clone(&line.queue);
            self.workers.extend(
                thread::Builder::new().name("pressworks".into()).spawn(move || work(&queue)),
            );
        }
        if self.workers.is_empty() {
            return Err(job);
        }
        let (reply, result) = mpsc::sync_channel(1);
        line.orders.send((job, reply)).map(|()| Ticket(result)).map_err(|refused| refused.0.0)
    }

    /// Waits until the workers have done their jobs, and have freed their memory.
    pub(super) fn dismiss(self) {
        drop(self.line);
        self.workers.into_iter().for_each(|worker| _ = worker.join());
    }
}

fn work<J: Job>(queue: &Mutex<Receiver<Order<J>>>) {
    let next_order = || queue.lock().ok()?.recv().ok();
    let mut kept_tools = None;
    while let Some((mut job, reply)) = next_order() {
        // A job that panics takes its tools and its reply with it. The thread stays, since other jobs may be waiting.
        let old_tools = kept_tools.take();
        let order = move || {
            let mut tools = old_tools.unwrap_or_default();
            job.run(&mut tools, Threads::ONE);
            reply.send(job).ok().map(|()| tools)
        };
        match panic::catch_unwind(AssertUnwindSafe(order)) {
            Ok(None) => return,
            outcome => kept_tools = outcome.ok().flatten(),
        }
    }
}
