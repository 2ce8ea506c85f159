//! Postcard, in the one way that frames and flash both use it, so that it is linked once.

use serde::{Deserialize, Serialize};

/// Writes a value at the start of `buffer`, and gives its length if it fits.
pub fn encode(value: &impl Serialize, buffer: &mut [u8]) -> Option<usize> {
    postcard::to_slice(value, buffer).ok().map(|written| written.len())
}

/// The value at the start of `bytes`. What follows it may be a later release's, and is passed over.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    take(bytes).map(|(value, _)| value)
}

/// The value at the start of `bytes`, and what follows it.
pub fn take<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<(T, &'a [u8])> {
    postcard::take_from_bytes(bytes).ok()
}

/// Copies as many bytes as both have.
#[inline(never)]
pub fn copy(to: &mut [u8], from: &[u8]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}
