//! Allocation that fails with an error instead of aborting, for sizes that depend on the input.

use alloc::vec::Vec;

use crate::{Error, Result};

/// Makes room for exactly `additional` more items.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    items.try_reserve_exact(additional).map_err(|_| Error::OutOfMemory {
        bytes: (items.len().saturating_add(additional) as u64)
            .saturating_mul(size_of::<T>() as u64),
    })
}

/// An empty vector with room for `capacity` items.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}

/// A vector of `len` copies of `value`.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// Appends `item`, doubling the capacity as needed.
///
/// # Errors
/// [`Error::OutOfMemory`].
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        reserve(items, items.len().max(8))?;
    }
    items.push(item);
    Ok(())
}
