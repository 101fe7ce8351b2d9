//! Allocation that fails with an error instead of aborting, for sizes that depend on the input.

use alloc::{boxed::Box, vec::Vec};

use crate::{Error, Result};

/// A pointer that is cheap to clone where the target has atomics, and copies its value elsewhere.
#[cfg(target_has_atomic = "ptr")]
pub type Shared<T> = alloc::sync::Arc<T>;
/// A pointer that is cheap to clone where the target has atomics, and copies its value elsewhere.
#[cfg(not(target_has_atomic = "ptr"))]
pub type Shared<T> = Box<T>;

/// The capacity that a growing vector starts with.
const FIRST_CAPACITY: usize = 8;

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

/// An array of copies of `value`, built on the heap.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn boxed<T: Clone, const N: usize>(value: T) -> Result<Box<[T; N]>> {
    Ok(filled(value, N)?.try_into().ok().expect("the vector has N items"))
}

/// Sets `items` to `len` copies of `value`, reusing its memory.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn refill<T: Clone>(items: &mut Vec<T>, value: T, len: usize) -> Result<()> {
    items.clear();
    lengthen(items, value, len)
}

/// Appends copies of `value` until there are at least `len` items.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn lengthen<T: Clone>(items: &mut Vec<T>, value: T, len: usize) -> Result<()> {
    if let Some(missing) = len.checked_sub(items.len()) {
        reserve(items, missing)?;
        items.resize(len, value);
    }
    Ok(())
}

/// Makes room for `additional` more items, doubling the capacity as needed.
///
/// # Errors
/// [`Error::OutOfMemory`].
#[inline]
pub fn grow<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    if items.capacity() - items.len() < additional {
        reserve(items, additional.max(items.len()).max(FIRST_CAPACITY))?;
    }
    Ok(())
}

/// Appends `item`, doubling the capacity as needed.
///
/// # Errors
/// [`Error::OutOfMemory`].
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    grow(items, 1).map(|()| items.push(item))
}

/// Appends `more`, doubling the capacity as needed.
///
/// # Errors
/// [`Error::OutOfMemory`].
#[inline]
pub fn extend<T: Clone>(items: &mut Vec<T>, more: &[T]) -> Result<()> {
    grow(items, more.len()).map(|()| items.extend_from_slice(more))
}

/// A vector of `items`.
///
/// # Errors
/// [`Error::OutOfMemory`].
pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let mut collected = with_capacity(items.size_hint().0)?;
    items.try_for_each(|item| push(&mut collected, item)).map(|()| collected)
}

/// A vector of `items`, unless one of them is an error.
///
/// # Errors
/// The first among `items`, and [`Error::OutOfMemory`].
pub fn try_collect<T>(items: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut collected = Vec::new();
    items.into_iter().try_for_each(|item| push(&mut collected, item?)).map(|()| collected)
}

/// The error for a hash table of `bytes` that could not double.
pub const fn doubling_error(bytes: usize) -> Error {
    Error::OutOfMemory { bytes: 2 * bytes as u64 }
}

/// Ends the process as `Vec` does when memory runs out, for a function that cannot return an error.
#[cold]
pub fn abort(error: Error) -> ! {
    let bytes = if let Error::OutOfMemory { bytes } = error { bytes } else { 0 };
    let layout = core::alloc::Layout::array::<u8>(bytes.try_into().unwrap_or(usize::MAX));
    alloc::alloc::handle_alloc_error(layout.unwrap_or(core::alloc::Layout::new::<u8>()))
}
