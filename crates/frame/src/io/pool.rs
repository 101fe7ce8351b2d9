//! Worker threads that hand back results in the order of submission.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::{boxed::Box, io, thread};

use crate::Threads;
use crate::container::BlockCoder;

/// A block's work. It is told how many threads it may use itself.
type Job<T> = Box<dyn FnOnce(&mut BlockCoder, Threads) -> T + Send>;
type Order<T> = (Job<T>, SyncSender<T>);

/// Whether another block follows a job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    NotLast,
    Last,
}

/// Threads start only as jobs pile up, and end when the pool is dropped.
pub(super) struct Pool<T> {
    threads: Threads,
    workers: usize,
    orders: Sender<Order<T>>,
    queue: Arc<Mutex<Receiver<Order<T>>>>,
    results: VecDeque<Receiver<T>>,
    own_coder: BlockCoder,
}

impl<T: Send + 'static> Pool<T> {
    pub(super) fn new(threads: Threads) -> Self {
        let (orders, queue) = mpsc::channel();
        let queue = Arc::new(Mutex::new(queue));
        let (results, own_coder) = Default::default();
        Self { threads, workers: 0, orders, queue, results, own_coder }
    }

    /// Whether a result must be taken before another job comes. One job more than there are
    /// workers keeps them busy while the caller does I/O.
    pub(super) fn is_full(&self) -> bool {
        self.results.len() > if self.threads == Threads::ONE { 0 } else { self.threads.get() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    pub(super) fn submit(
        &mut self,
        position: Position,
        job: impl FnOnce(&mut BlockCoder, Threads) -> T + Send + 'static,
    ) {
        let (reply, result) = mpsc::sync_channel(1);
        // A lone block runs here, and may spread its own work over all the threads.
        let alone = self.threads == Threads::ONE || (position == Position::Last && self.is_empty());
        self.results.push_back(result);
        if !alone && self.workers < self.results.len().min(self.threads.get()) {
            self.workers += usize::from(self.spawn().is_ok());
        }
        // Neither send can fail: the pool holds both receivers.
        if alone || self.workers == 0 {
            _ = reply.send(job(&mut self.own_coder, self.threads));
        } else {
            _ = self.orders.send((Box::new(job), reply));
        }
    }

    fn spawn(&self) -> io::Result<()> {
        let queue = Arc::clone(&self.queue);
        let next_order = move || queue.lock().ok()?.recv().ok();
        let work = move || {
            let mut coder = BlockCoder::default();
            while let Some((job, reply)) = next_order() {
                if reply.send(job(&mut coder, Threads::ONE)).is_err() {
                    return;
                }
            }
        };
        thread::Builder::new().name("pressworks".into()).spawn(work).map(drop)
    }

    /// Waits for the oldest job's result, if there is a job.
    pub(super) fn take(&mut self) -> io::Result<Option<T>> {
        let result = self.results.pop_front().map(|result| result.recv());
        result.transpose().map_err(|_| io::Error::other("a worker thread stopped"))
    }
}
