//! The array that a script runs in.

use bytemuck::{Pod, Zeroable};

/// The cells that a machine needs after the script's own, so that a frame at the very top of STORE
/// can be indexed with no check. No address of the script reaches them.
///
#[doc = example!()]
/// assert_eq!(Machine::new(program, vec![0; 5000 + STORE_MARGIN])?.store().len(), 5000);
/// # Ok::<(), RunError>(())
/// ```
pub const STORE_MARGIN: usize = crate::isa::WINDOW;

/// The largest STORE.
///
#[doc = example!()]
/// assert!(program.store_bound() < Some(MAX_STORE_CELLS));
/// # Ok::<(), RunError>(())
/// ```
pub const MAX_STORE_CELLS: usize = 1 << 28;

/// A STORE of `CELLS` cells for the script, and the [margin](STORE_MARGIN).
///
/// It is all zeros, so as a `static` it costs no flash. Where the size is known only at run time,
/// a machine also takes a slice or `Vec` of `i32`, whose last [`STORE_MARGIN`] cells are the margin.
///
/// ```
/// use pmachine_core::Store;
/// assert_eq!(size_of::<Store<512>>(), 512 * 4 + 1024);
/// ```
#[repr(C, align(4))]
pub struct Store<const CELLS: usize>(Cells<CELLS>);

/// Packed, so that `bytemuck` can tell that the two arrays are one run of cells.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Cells<const CELLS: usize>([i32; CELLS], [i32; STORE_MARGIN]);

impl<const CELLS: usize> Store<CELLS> {
    /// A STORE of zeros.
    pub const fn new() -> Self {
        Self(Cells([0; CELLS], [0; STORE_MARGIN]))
    }
}

impl<const CELLS: usize> Default for Store<CELLS> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const CELLS: usize> AsRef<[i32]> for Store<CELLS> {
    fn as_ref(&self) -> &[i32] {
        bytemuck::try_cast_slice(core::slice::from_ref(&self.0)).unwrap_or_default()
    }
}

impl<const CELLS: usize> AsMut<[i32]> for Store<CELLS> {
    fn as_mut(&mut self) -> &mut [i32] {
        bytemuck::try_cast_slice_mut(core::slice::from_mut(&mut self.0)).unwrap_or_default()
    }
}

/// Zeroes cells. Writing only where it is needed leaves the untouched pages of a large STORE unmapped.
pub(crate) fn clear(cells: &mut [i32]) {
    // A chip has no pages.
    if cfg!(target_os = "none") {
        return cells.fill(0);
    }
    for page in cells.chunks_mut(1024) {
        if page.iter().fold(0, |any, cell| any | cell) != 0 {
            page.fill(0);
        }
    }
}
