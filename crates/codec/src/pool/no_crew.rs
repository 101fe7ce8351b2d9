//! A pool's threads where there is no `std`: none.

use core::{convert::Infallible, marker::PhantomData};

pub(super) struct Ticket<J>(Infallible, PhantomData<J>);

impl<J> Ticket<J> {
    pub(super) fn wait(&self) -> Option<J> {
        match self.0 {}
    }
}

pub(super) struct Crew<J>(PhantomData<J>);

impl<J> Default for Crew<J> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<J> Crew<J> {
    pub(super) fn send(&mut self, job: J, _: usize) -> Result<Ticket<J>, J> {
        Err(job)
    }

    pub(super) fn dismiss(self) {}
}
