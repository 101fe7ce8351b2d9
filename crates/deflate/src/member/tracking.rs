//! Which member's header describes the data that a decoder's user has seen last.

use super::header::Header;

#[derive(Debug, Default)]
pub(crate) struct Members {
    /// The header of the member that gave the last bytes, or until one has, the last that was read.
    current: Option<Header>,
    /// A different one, whose member has given no bytes yet.
    next: Option<Header>,
    /// What `current` was before the step that is under way.
    previous: Option<Header>,
    has_given_bytes: bool,
    pub(crate) is_output_held: bool,
}

impl Members {
    pub(crate) fn header(&self) -> Option<&Header> {
        self.previous.as_ref().filter(|_| self.is_output_held).or(self.current.as_ref())
    }

    /// All the bytes of the steps before have been seen.
    pub(crate) fn start_step(&mut self) {
        self.previous = None;
    }

    pub(crate) fn start_member(&mut self, header: Header) {
        if self.has_given_bytes {
            self.next = Some(header).filter(|header| self.current.as_ref() != Some(header));
        } else {
            self.current = Some(header);
        }
    }

    /// Whether further bytes would have another header than those so far.
    pub(crate) fn is_about_to_change(&self) -> bool {
        self.next.is_some()
    }

    pub(crate) fn give_bytes(&mut self) {
        self.has_given_bytes = true;
        if let Some(next) = self.next.take() {
            self.previous = self.current.replace(next);
        }
    }
}
