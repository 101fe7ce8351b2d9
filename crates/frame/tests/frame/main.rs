//! The container and its adapters. The tests of memory and of a small build need programs of their own.

mod asynchronous;
mod container;
mod dictionaries;
mod embedding;
mod logs;
mod methods;
mod own_methods;
mod packed;
mod recover;
mod windows;
