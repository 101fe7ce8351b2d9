//! Mistakes in the command line, which have an exit status of their own.

use std::fmt::Display;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(String);

impl Usage {
    pub(crate) fn error(message: impl Display) -> anyhow::Error {
        Self(message.to_string()).into()
    }
}
