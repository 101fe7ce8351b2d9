//! `press` as a user runs it.
#![cfg(unix)]

mod archives;
mod bare;
mod coding;
mod dictionaries;
mod faults;
mod files;
mod formats;
mod gzip_flags;
mod habits;
#[cfg(target_os = "linux")]
mod limits;
mod long;
mod ranges;
mod readings;
mod sandbox;
mod study;
