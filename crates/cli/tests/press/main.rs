//! `press` as a user runs it.
#![cfg(unix)]

mod coding;
mod faults;
mod files;
#[cfg(target_os = "linux")]
mod limits;
mod sandbox;
mod study;
