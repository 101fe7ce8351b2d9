//! What a reader does about the input in its coder, when its source has no more for now.

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Idling {
    pub(super) flushes: bool,
    /// Whether input has come since the last flush.
    pub(super) has_new_input: bool,
}

impl Idling {
    /// Whether to flush now. That is so only once for each pause, since a flush adds bytes to the stream.
    pub(super) fn take_flush(&mut self) -> bool {
        self.flushes && core::mem::take(&mut self.has_new_input)
    }
}
