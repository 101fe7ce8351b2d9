//! `press` as a user runs it.
#![cfg(unix)]

mod coding;
mod faults;
mod files;
mod sandbox;
mod study;
